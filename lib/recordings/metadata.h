// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/recording.h>

#include "recordings/dataset.h"

namespace gr::chirphop {

// The parsers of each kind of recording. They throw std::invalid_argument for what they cannot use.

/// Whether a time's zone is known, or else what was assumed.
enum class Zone { known, taken_as_utc, taken_as_local };

struct StatedTime {
    Timestamp time;
    Zone zone = Zone::known;
};

/// Nothing unless it lies from 2000 to 2200. A clock that was never set counts from 1970.
std::optional<Timestamp> if_time_of_day(const std::optional<Timestamp>& time);

/// What a recording's headers say of its samples, and where those lie.
struct Layout {
    Metadata metadata; ///< but for the centre, the time and the places, which the segments give
    std::vector<Segment> segments{Segment{}};
    std::uint64_t trailing_bytes = 0;
    Zone zone = Zone::known; ///< of the segments' times
    std::vector<std::string> notes{};
};

/// Ends the message about a header that cannot be used.
constexpr const char* read_as_raw = "give --format and --rate to read the file as raw samples";

/// From the extension, and from names as gqrx, SDR#, SDR++ and rtl_433 make them.
Metadata metadata_in_name(const std::string& path);

/// As recorders and scripts write it there. Local time is that of this computer's zone.
std::optional<StatedTime> time_in_name(const std::string& path);

/// From the text file that a PortaPack writes beside its samples. Nothing if it is some other text.
std::optional<Layout> layout_of_portapack(const std::string& text, const Metadata& given);

/// Whether the first bytes are those of a WAV or RF64 file.
bool is_wav(const Bytes& head);

/// From the first bytes of such a file.
Metadata metadata_in_wav(const Bytes& head);

/// What SDR programs add to a WAV file.
struct Auxi {
    std::optional<double> center_hz;
    std::optional<StatedTime> start;
};

/// From the `auxi` chunk among these chunks of a WAV file, if there is one.
std::optional<Auxi> auxi_in(const Bytes& chunks);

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
