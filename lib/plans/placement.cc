// SPDX-License-Identifier: GPL-3.0-or-later

#include "plans/placement.h"

#include "base/require.h"
#include "plans/doppler_settings.h"
#include "receiver/coverage.h"
#include "settings/table.h"

#include <fmt/format.h>

#include <utility>

namespace gr::chirphop {

void read_reception_settings(Listening& listening, const Settings& settings)
{
    table::read("threads", settings, listening);
    table::read("air", settings, listening.air);
}

void read_frame_settings(Listening& listening, const Settings& settings)
{
    table::read("crystal", settings, listening.air);
    read_doppler_settings(listening.air, settings);
    table::read("bad frames", settings, listening);
}

void place_channels(Listening& listening, std::vector<double> freqs_hz, double old_center_hz)
{
    const std::vector<ChannelBand> bands = bands_of(listening);
    const bool is_at_center = std::all_of(bands.begin(), bands.end(), [&](const ChannelBand& band) {
        return band.freq_hz == old_center_hz;
    });
    if (freqs_hz.empty() && !is_at_center)
        return;
    if (freqs_hz.empty())
        freqs_hz.push_back(listening.center_hz);
    for (ModemConfig& modem : listening.modems) {
        const std::vector<ChannelSpec> before = std::exchange(modem.channels, {});
        for (const ChannelSpec& channel : before)
            for (const double freq_hz : freqs_hz)
                if (channel.freq_hz == before.front().freq_hz)
                    modem.channels.emplace_back(channel).freq_hz = freq_hz;
    }
}

std::string leave_out_uncovered(Listening& listening, const Settings& settings)
{
    const std::vector<ModemConfig> asked = listening.modems;
    const std::vector<ChannelBand> left_out = remove_uncovered(listening);
    const std::string covered = hertz(listening.center_hz - listening.rate_hz / 2) + " to " +
                                hertz(listening.center_hz + listening.rate_hz / 2);
    require(!listening.modems.empty(),
            "no channel lies within the input, which covers {}: check the channels, {} and {}",
            covered, settings.spelled("center_hz"), settings.spelled("rate_hz"));
    if (left_out.empty())
        return "";
    std::vector<std::string> lost;
    for (const ModemConfig& modem : asked)
        if (std::none_of(listening.modems.begin(), listening.modems.end(),
                         [&](const ModemConfig& kept) { return kept.name == modem.name; }))
            lost.push_back(modem.name);
    return fmt::format("the input covers only {}, so these are not heard: {}{}{}", covered,
                       names_of(left_out), lost.empty() ? "" : ". That leaves no channel for ",
                       fmt::join(lost, " or "));
}

std::string leave_out_uncovered(Listening& listening)
{
    return leave_out_uncovered(listening, KeywordSettings{});
}

} // namespace gr::chirphop
