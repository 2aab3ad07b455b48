// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/channels.h"

#include "lora/chirp.h"
#include "lora/coding/coding.h"

namespace gr::chirphop::lora {
namespace {

WantedSignal wanted_on(const Channel& channel, double down_chirps)
{
    // The shortest preamble, the sync word, the SFD and the first block.
    constexpr double shortest_symbols =
        min_preamble + sync_chirps + sfd_symbols + first_block_symbols;
    const auto [lowest, highest] = std::minmax_element(channel.sfs.begin(), channel.sfs.end());
    const auto symbol_s = [&](int sf) { return Format{sf, channel.bw_hz}.symbol_s(); };
    const double sweep_hz = channel.invert_iq ? -channel.bw_hz : channel.bw_hz;
    return {channel.bw_hz,
            shortest_symbols * symbol_s(*lowest),
            false,
            sweep_hz / symbol_s(*highest),
            sweep_hz / symbol_s(*lowest),
            down_chirps};
}

} // namespace

std::vector<Subband> subbands_of(const std::vector<Channel>& channels, double center_hz,
                                 const AirConfig& air, int antennas, double down_chirps)
{
    std::vector<Subband> subbands;
    for (const Channel& channel : channels) {
        subbands.push_back({channel.freq_hz - center_hz, oversampling * channel.bw_hz, antennas});
        if (air.interference_removal)
            subbands.back().wanted = wanted_on(channel, down_chirps);
    }
    return subbands;
}

} // namespace gr::chirphop::lora
