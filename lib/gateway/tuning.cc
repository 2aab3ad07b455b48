// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/tuning.h"

#include "base/require.h"

#include <cmath>
#include <tuple>

namespace gr::chirphop::gateway {
namespace {

/// The share of its rate that a radio's filter passes flat.
constexpr double flat_share = 0.8;
/// DC stays this far from a channel's edge, for the transmitters' crystals.
constexpr double dc_guard_hz = 20e3;
constexpr double center_step_hz = 12.5e3;
/// No rate above this is worth its CPU time only to move DC.
constexpr double max_rate_for_dc_hz = 5e6;

bool covers(const Tuning& tuning, const Span& span, double share)
{
    return std::abs(span.freq_hz - tuning.center_hz) + span.bw_hz / 2 <=
           share * tuning.rate_hz / 2 + 1;
}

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

struct Coverage {
    int missed = 0;
    int with_dc = 0;
};

/// The greater, the better.
auto merit_of(const Tuning& tuning, const std::vector<Span>& spans)
{
    Coverage needed;
    Coverage optional;
    double furthest_hz = 0;
    double clearance_hz = 2 * dc_guard_hz;
    const auto add = [&](const Span& span, Coverage& coverage) {
        if (!covers(tuning, span, flat_share)) {
            ++coverage.missed;
            return;
        }
        const double offset_hz = std::abs(span.freq_hz - tuning.center_hz);
        furthest_hz = std::max(furthest_hz, offset_hz + span.bw_hz / 2);
        if (tuning.has_dc_on(span))
            ++coverage.with_dc;
        else
            clearance_hz = std::min(clearance_hz, offset_hz - span.bw_hz / 2);
    };
    for (const Span& span : spans)
        if (!span.is_optional)
            add(span, needed);
    for (const Span& span : spans)
        if (span.is_optional && needed.missed == 0)
            add(span, optional);
    return std::tuple(-needed.missed, -std::max(tuning.rate_hz, max_rate_for_dc_hz),
                      -needed.with_dc, -optional.missed, -optional.with_dc, -tuning.rate_hz,
                      clearance_hz > 1.5 * dc_guard_hz, -furthest_hz);
}

} // namespace

bool Tuning::has_dc_on(const Span& span) const
{
    return std::abs(span.freq_hz - center_hz) < span.bw_hz / 2 + dc_guard_hz;
}

std::vector<Span> spans_of(const Listening& listening)
{
    std::vector<Span> spans;
    for (const ModemConfig& modem : listening.modems)
        for (const ChannelSpec& channel : modem.channels)
            if (!is_second_direction(channel, modem.channels))
                spans.push_back({channel.freq_hz, channel.bw_hz, is_optional(modem, listening)});
    return spans;
}

Tuning choose_tuning(const std::vector<Span>& spans, std::vector<double> rates_hz,
                     std::optional<double> center_hz)
{
    std::sort(rates_hz.begin(), rates_hz.end());
    Tuning best{rates_hz.back(), center_hz.value_or(spans.front().freq_hz)};
    auto best_merit = merit_of(best, spans);
    for (const double rate_hz : rates_hz) {
        const auto reach = static_cast<int>(
            std::min(flat_share * rate_hz / 2, max_rate_for_dc_hz * 4) / center_step_hz);
        for (const Span& near : spans)
            for (int step = -reach; step <= reach; ++step) {
                const Tuning tuning{rate_hz,
                                    center_hz.value_or(near.freq_hz + step * center_step_hz)};
                if (const auto merit = merit_of(tuning, spans); merit > best_merit)
                    std::tie(best, best_merit) = std::pair(tuning, merit);
            }
    }
    return best;
}

std::vector<Span> remove_uncovered(Listening& listening, const Tuning& tuning)
{
    std::vector<Span> removed;
    for (auto modem = listening.modems.begin(); modem != listening.modems.end();) {
        std::vector<ChannelSpec>& channels = modem->channels;
        const auto end = std::stable_partition(channels.begin(), channels.end(), [&](auto& each) {
            return covers(tuning, {each.freq_hz, each.bw_hz}, 1);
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

std::string names_of(const std::vector<Span>& spans)
{
    std::string text;
    for (const Span& span : spans)
        text += fmt::format("{}{} ({:.4g} kHz)", text.empty() ? "" : ", ", hertz(span.freq_hz),
                            span.bw_hz / 1e3);
    return text;
}

} // namespace gr::chirphop::gateway
