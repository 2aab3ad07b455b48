// SPDX-License-Identifier: GPL-3.0-or-later

#include "plans/input_notes.h"

#include "base/require.h"
#include "receiver/coverage.h"

#include <utility>

namespace gr::chirphop {
namespace {

bool is_lorawan_at_2400_mhz(const std::optional<ChannelPlan>& plan)
{
    return plan && plan->protocol == "lorawan" && plan->channels.count("lora") > 0 &&
           plan->channels.at("lora").front().freq_hz >= 2400e6;
}

} // namespace

double center_of(const Recording& recording, const ListeningRequest& request, const Report& report)
{
    if (const std::optional<double> known = recording.center_hz())
        return *known;
    if (request.is_search())
        report("the recording's centre is unknown, so the frequencies are offsets from it");
    if (request.is_search() || !request.names_channels())
        return 0;
    const std::string center = request.settings().spelled("center_hz");
    const std::vector<ChannelBand> bands = bands_of(request.at({}));
    const auto all_are = [&](auto test) {
        return std::all_of(bands.begin(), bands.end(),
                           [&](auto& band) { return test(band.freq_hz); });
    };
    if (all_are([&](double hz) { return std::abs(hz) < recording.rate_hz(); })) {
        report("the recording's centre is unknown: taking " +
               request.settings().spelled("freq_hz") + " as offsets from it");
        return 0;
    }
    const double first_hz = bands.front().freq_hz;
    require(all_are([&](double hz) { return hz == first_hz; }),
            "the recording's centre is unknown, so the channels cannot be placed: give {}", center);
    report(fmt::format("the recording's centre is unknown: taking it as {}. Give {} if it is not",
                       hertz(first_hz), center));
    return first_hz;
}

Listening listening_on(const Tuning& tuning, int antennas, bool is_radio,
                       const ListeningRequest& request, const Report& report)
{
    const Settings& settings = request.settings();
    const std::string center = settings.spelled("center_hz");
    Listening listening = request.at(tuning, antennas);
    // No radio tunes this low, so the unit must have been left out.
    constexpr double min_center_hz = 10e3;
    if (tuning.center_hz > 0 && tuning.center_hz < min_center_hz)
        report(fmt::format("the centre is only {0:g} Hz: for megahertz, give {1} {0:g}M",
                           tuning.center_hz, center));
    if (listening.air.ppm != 0 && tuning.center_hz == 0)
        report(fmt::format(
            "the centre is unknown, so {} corrects the rate but not the tuning: give {}",
            settings.spelled("ppm"), center));
    if (request.is_search())
        report("searching for " + search_scope(listening));
    else if (request.plan() || is_radio)
        if (const std::string note = leave_out_uncovered(listening, settings); !note.empty())
            report(note);
    if (is_lorawan_at_2400_mhz(request.plan()))
        report("LoRaWAN's frames at 2.4 GHz have the long interleaver, which cannot be read: their "
               "headers are only counted");
    return listening;
}

RecordingReceiver::ListeningFor listening_on(const RecordingSet& recordings,
                                             const ListeningRequest& request, const Report& report)
{
    const int antennas = recordings.size();
    if (recordings.captures().size() == 1)
        return
            [=, center_hz = center_of(recordings.first(), request, report)](const Tuning& tuning) {
                return listening_on({tuning.rate_hz, center_hz}, antennas, false, request, report);
            };
    // The receiver itself leaves out what a capture does not hold.
    return [=, is_first = true](const Tuning& tuning) mutable {
        Listening listening = request.at(tuning, antennas);
        if (request.is_search() && std::exchange(is_first, false))
            report("searching for " + search_scope(listening));
        return listening;
    };
}

} // namespace gr::chirphop
