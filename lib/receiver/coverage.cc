// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/coverage.h"

#include "base/require.h"

#include <algorithm>

namespace gr::chirphop {
namespace {

/// Whether this is the inverted half of a channel that is heard in both directions.
bool is_second_direction(const ChannelSpec& channel, const std::vector<ChannelSpec>& all)
{
    return channel.invert_iq && std::any_of(all.begin(), all.end(), [&](const ChannelSpec& other) {
               return !other.invert_iq && other.freq_hz == channel.freq_hz &&
                      other.bw_hz == channel.bw_hz;
           });
}

/// Few nodes use LoRaWAN's FSK channel, and it lies beyond the others.
bool is_optional(const ModemConfig& modem, const Listening& listening)
{
    return modem.name == "fsk" && listening.modems.size() > 1;
}

} // namespace

bool Tuning::covers(const ChannelBand& band, double share) const
{
    return std::abs(band.freq_hz - center_hz) + band.bw_hz / 2 <= share * rate_hz / 2 + 1;
}

bool Tuning::has_dc_on(const ChannelBand& band) const
{
    return std::abs(band.freq_hz - center_hz) < band.bw_hz / 2 + dc_guard_hz;
}

std::vector<ChannelBand> bands_of(const Listening& listening)
{
    std::vector<ChannelBand> bands;
    for (const ModemConfig& modem : listening.modems)
        for (const ChannelSpec& channel : modem.channels)
            if (!is_second_direction(channel, modem.channels))
                bands.push_back({channel.freq_hz, channel.bw_hz, is_optional(modem, listening)});
    return bands;
}

std::vector<ChannelBand> remove_uncovered(Listening& listening)
{
    const Tuning tuning{listening.rate_hz, listening.center_hz};
    std::vector<ChannelBand> removed;
    for (auto modem = listening.modems.begin(); modem != listening.modems.end();) {
        std::vector<ChannelSpec>& channels = modem->channels;
        const auto end = std::stable_partition(channels.begin(), channels.end(), [&](auto& each) {
            return tuning.covers({each.freq_hz, each.bw_hz});
        });
        std::for_each(end, channels.end(), [&](auto& each) {
            if (!is_second_direction(each, channels))
                removed.push_back({each.freq_hz, each.bw_hz});
        });
        const bool loses_all = !channels.empty() && end == channels.begin();
        channels.erase(end, channels.end());
        modem = loses_all ? listening.modems.erase(modem) : modem + 1;
    }
    return removed;
}

std::string names_of(const std::vector<ChannelBand>& bands)
{
    std::string text;
    for (const ChannelBand& band : bands)
        text += fmt::format("{}{} ({:.4g} kHz)", text.empty() ? "" : ", ", hertz(band.freq_hz),
                            band.bw_hz / 1e3);
    return text;
}

} // namespace gr::chirphop
