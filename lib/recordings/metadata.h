// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/recording.h>

#include "recordings/dataset.h"

namespace gr::chirphop {

// The parsers of each kind of recording. They throw std::invalid_argument for what they cannot use.

/// What a recording's headers say of its samples, and where those lie.
struct Layout {
    Metadata metadata; ///< but for the centre and the places, which the segments give
    std::vector<Segment> segments{Segment{}};
    std::uint64_t trailing_bytes = 0;
};

/// Ends the message about a header that cannot be used.
constexpr const char* read_as_raw = "give --format and --rate to read the file as raw samples";

/// From the extension, and from names as gqrx, SDR#, SDR++ and rtl_433 make them.
Metadata metadata_in_name(const std::string& path);

/// Whether the first bytes are those of a WAV or RF64 file.
bool is_wav(const Bytes& head);

/// From the first bytes of such a file.
Metadata metadata_in_wav(const Bytes& head);

/// From the `auxi` chunk among these chunks of a WAV file, if there is one.
std::optional<double> center_in_auxi(const Bytes& chunks);

/// Whether the first bytes are a header of SDRangel's, with the right CRC.
bool is_sdriq(const Bytes& head);

Layout layout_of_sdriq(const Bytes& head);

/// Whether the first bytes are a header of GNU Radio's File Meta Sink.
bool is_file_meta(const Bytes& head);

/// From all its headers. They are inline if `headers` is the same object as `data`.
Layout layout_of_file_meta(const File& headers, const File& data, const Metadata& given);

/// From the text of a .sigmf-meta file. `data_path` is a file's name without a folder, or empty.
Layout layout_of_sigmf(const std::string& text, const Metadata& given);

/// The text of a .sigmf-meta file.
std::string sigmf_text(const Metadata& metadata);

} // namespace gr::chirphop
