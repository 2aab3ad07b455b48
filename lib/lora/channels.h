// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>
#include <gnuradio/chirphop/multi_receiver.h>

#include "front_end/spectra.h"

namespace gr::chirphop::lora {

/// Between LoRa's own type for channels and the one that all modems share.
template <typename To, typename From>
std::vector<To> converted(const std::vector<From>& channels)
{
    std::vector<To> others;
    others.reserve(channels.size());
    for (const From& each : channels)
        others.push_back({each.freq_hz, each.bw_hz, each.sfs, each.invert_iq});
    return others;
}

/// What the front end must deliver for these channels. A frame has `down_chirps` in a row.
std::vector<Subband> subbands_of(const std::vector<Channel>& channels, double center_hz,
                                 const AirConfig& air, int antennas = 1, double down_chirps = 2.25);

} // namespace gr::chirphop::lora
