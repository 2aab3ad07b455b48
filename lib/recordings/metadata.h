// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/recording.h>

namespace gr::chirphop {

/// From the extension, and from names as gqrx, SDR#, SDR++ and rtl_433 make them.
Metadata metadata_in_name(const std::string& path);

bool is_wav(const Bytes& head);

/// From the first bytes of a WAV or RF64 file. Throws std::invalid_argument unless it holds IQ.
Metadata metadata_in_wav(const Bytes& head);

/// From the text of a .sigmf-meta file. Throws std::invalid_argument.
Metadata metadata_in_sigmf(const std::string& text);

/// The text of a .sigmf-meta file.
std::string sigmf_text(const Metadata& metadata);

} // namespace gr::chirphop
