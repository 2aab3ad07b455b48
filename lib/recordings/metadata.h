// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

#include "recordings/sample_format.h"

namespace gr::chirphop {

/// What one source says about a recording.
struct Metadata {
    std::optional<SampleFormat> format;
    std::optional<double> rate_hz;
    std::optional<double> center_hz;
    std::uint64_t header_bytes = 0;
    std::optional<std::uint64_t> data_bytes; ///< as declared, which may be wrong
    std::string data_path;                   ///< if the samples are in another file
    Record frame{}; ///< of the one frame that a FrameRecorder has saved in it
};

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
