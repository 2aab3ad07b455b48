// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/format.h>

#include "base/require.h"
#include "lr_fhss/coding/coding.h"
#include "lr_fhss/coding/hopping.h"
#include "settings/table.h"

namespace gr::chirphop::lr_fhss {

namespace {

struct DataRate {
    const char* region;
    int number;
    CodingRate cr;
    double bw_hz;
};
constexpr std::array<DataRate, 7> data_rates{{{"eu868", 8, CodingRate::cr1_3, 137e3},
                                              {"eu868", 9, CodingRate::cr2_3, 137e3},
                                              {"eu868", 10, CodingRate::cr1_3, 336e3},
                                              {"eu868", 11, CodingRate::cr2_3, 336e3},
                                              {"us915", 5, CodingRate::cr1_3, 1523e3},
                                              {"us915", 6, CodingRate::cr2_3, 1523e3},
                                              {"au915", 7, CodingRate::cr1_3, 1523e3}}};

[[noreturn]] void refuse_data_rate(const std::string& name)
{
    throw std::invalid_argument("unknown LR-FHSS data rate '" + name +
                                "': choose from 8 to 11 (EU868), 5 and 6 (US915), 7 (AU915)");
}

} // namespace

void Format::check() const
{
    constexpr int first_code_for_wide_grid = 6;
    require(width_code(bw_hz) >= first_code_for_wide_grid || grid == Grid::narrow,
            "the 25.4 kHz grid needs a channel of 723 kHz or more");
    require(hop_sequence_id >= 0 && hop_sequence_id < hop_sequences(),
            "hop sequence {} does not exist: give 0 to {}", hop_sequence_id, hop_sequences() - 1);
    const int reach = grid_step(grid) / 2;
    require(device_offset >= -reach && device_offset < reach,
            "a device offset of {} is out of range: give {} to {}", device_offset, -reach,
            reach - 1);
    table::check("lr-fhss format", *this);
}

int Format::max_payload_bytes() const
{
    constexpr int max_frame_bits = 2040; // the SX126x's buffer
    int length = 255;
    while (frame_bits(*this, length) > max_frame_bits)
        --length;
    return length;
}

Format data_rate(const std::string& name)
{
    std::string word = lower_case(name);
    word.erase(std::remove_if(word.begin(), word.end(),
                              [](unsigned char letter) { return std::isalnum(letter) == 0; }),
               word.end());
    for (const DataRate& rate : data_rates)
        if (const std::string number = std::to_string(rate.number);
            word == number || word == "dr" + number || word == rate.region + ("dr" + number))
            return data_rate_numbered(rate.number);
    refuse_data_rate(name);
}

Format data_rate_numbered(int number)
{
    for (const DataRate& rate : data_rates)
        if (rate.number == number)
            return {rate.cr, rate.cr == CodingRate::cr1_3 ? 3 : 2,
                    rate.bw_hz > 1e6 ? Grid::wide : Grid::narrow, exact_width_hz(rate.bw_hz)};
    refuse_data_rate(std::to_string(number));
}

double exact_width_hz(double bw_hz) { return width_channels[width_code(bw_hz)] * bit_rate; }

double airtime_s(const Format& format, std::size_t payload_bytes)
{
    return frame_bits(format, static_cast<int>(payload_bytes)) / bit_rate;
}

} // namespace gr::chirphop::lr_fhss
