// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/names.h>

#include <array>
#include <cstdint>

namespace gr::chirphop::lr_fhss {

/// In bit/s; also the spacing of the narrow channels, in Hz.
constexpr double bit_rate = 488.28125;
constexpr std::uint32_t lorawan_sync_word = 0x2C0F7995;
constexpr int max_headers = 4;

enum class CodingRate { cr5_6, cr2_3, cr1_2, cr1_3 };

/// The spacing of one frame's hops: 25.4 kHz or 3.9 kHz.
enum class Grid { wide, narrow };

/// The settings of an LR-FHSS radio. The defaults are EU868's DR8.
struct CHIRPHOP_API Format {
    CodingRate cr = CodingRate::cr1_3;
    int headers = 3;
    Grid grid = Grid::narrow;
    double bw_hz = 136718.75; ///< the operating channel's width: one of exact_width_hz()'s
    bool hopping = true;
    int hop_sequence_id = 0;
    int device_offset = 0; ///< in narrow channels; positive lowers the frequency
    std::uint32_t sync_word = lorawan_sync_word;

    /// Throws std::invalid_argument, naming the setting and its range.
    void check() const;

    /// How many hop sequences there are: 384 or 512.
    int hop_sequences() const;
    int max_payload_bytes() const;
};

/// A LoRaWAN data rate: "EU868 DR8", "US915-DR5", or just "8", since no two regions share a number.
CHIRPHOP_API Format data_rate(const std::string& name);
CHIRPHOP_API Format data_rate_numbered(int number);

/// The exact width for its label in Hz (39, 86, 137, 184, 336, 387, 723, 773, 1523 or 1574 kHz).
/// Throws std::invalid_argument for any other.
CHIRPHOP_API double exact_width_hz(double bw_hz);

CHIRPHOP_API double airtime_s(const Format& format, std::size_t payload_bytes);

} // namespace gr::chirphop::lr_fhss

namespace gr::chirphop {

template <>
struct Names<lr_fhss::CodingRate> {
    static constexpr auto what = "LR-FHSS coding rate";
    static constexpr std::array list{"5/6", "2/3", "1/2", "1/3"};
};

template <>
struct Names<lr_fhss::Grid> {
    static constexpr auto what = "grid";
    static constexpr std::array list{"25.4k", "3.9k"};
};

} // namespace gr::chirphop
