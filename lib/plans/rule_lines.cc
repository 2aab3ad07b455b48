// SPDX-License-Identifier: GPL-3.0-or-later

#include "plans/rule_lines.h"

#include "base/require.h"
#include "plans/limits.h"
#include "plans/words.h"
#include "text/text.h"

#include <charconv>

namespace gr::chirphop {
namespace {

constexpr std::size_t max_sub_bands = 64;
constexpr std::size_t max_beacon_channels = 64;
/// Time and CRC; and descriptor, coordinates and CRC.
constexpr int beacon_time_bytes = 6;
constexpr int beacon_gateway_bytes = 9;

/// Nothing unless the word is a number with this unit.
std::optional<double> quantity_in(const std::string& word, const std::string& unit)
{
    double value = 0;
    const char* end = word.data() + word.size();
    const auto [rest, error] = std::from_chars(word.data(), end, value);
    return error == std::errc{} && lower_case({rest, end}) == unit ? std::optional(value)
                                                                   : std::nullopt;
}

SubBand sub_band_in(const std::vector<std::string>& words)
{
    constexpr auto form =
        "write sub-band = LOWEST HIGHEST [POWER] [DUTY-CYCLE], as in 869.4M 869.65M 27dBm 10%";
    require(words.size() >= 2, form);
    SubBand sub_band{{hertz_in(words[0], min_carrier_hz), hertz_in(words[1], min_carrier_hz)}};
    for (auto word = words.begin() + 2; word != words.end(); ++word) {
        if (const std::optional<double> dbm = quantity_in(*word, "dbm"))
            sub_band.max_eirp_dbm = dbm;
        else if (const std::optional<double> percent = quantity_in(*word, "%"))
            sub_band.duty_cycle = *percent / 100;
        else
            require(sub_band.is_per_channel = lower_case(*word) == "per-channel", form);
    }
    return sub_band;
}

/// The zeros before each part make a beacon fill its last symbols (LoRaWAN L2 1.0.4, section 13.2).
BeaconFormat beacon_in(const std::vector<std::string>& words)
{
    const std::map<int, std::pair<int, int>> zeros{
        {8, {1, 3}}, {9, {2, 0}}, {10, {3, 1}}, {12, {5, 3}}};
    const auto found = zeros.find(words.size() > 2 ? parse_integer(words[1]).value_or(0) : 0);
    require(found != zeros.end(),
            "write beacon = WIDTH SF FREQUENCY..., as in 125k 9 869.525M, with SF 8, 9, 10 or 12");
    const auto [first, second] = found->second;
    BeaconFormat beacon{found->first,
                        hertz_in(words[0], min_width_hz),
                        {},
                        first,
                        first + beacon_time_bytes,
                        first + beacon_time_bytes + second + beacon_gateway_bytes};
    for (auto word = words.begin() + 2; word != words.end(); ++word)
        beacon.freqs_hz.push_back(hertz_in(*word, min_carrier_hz));
    check_beacon(beacon);
    return beacon;
}

std::string mega(double hz) { return fmt::format("{:.10g}M", hz / 1e6); }

} // namespace

void apply_rule(const std::string& key, const std::vector<std::string>& words, ChannelPlan& plan)
{
    const std::string only = words.size() == 1 ? lower_case(words.front()) : "";
    if (key == "beacon") {
        plan.beacon = beacon_in(words);
    } else if (key == "sub-band") {
        plan.rules.sub_bands.push_back(sub_band_in(words));
    } else if (key == "longest-transmission") {
        const std::optional<double> milliseconds = quantity_in(only, "ms");
        plan.rules.max_airtime_s =
            milliseconds ? *milliseconds / 1e3 : quantity_in(only, "s").value_or(0);
    } else {
        require(only == "yes" || only == "no", "write listen-before-talk = yes, or no");
        plan.rules.demands_listening = only == "yes";
    }
    check_rules(plan.rules);
}

std::vector<std::string> rule_lines_of(const ChannelPlan& plan)
{
    std::vector<std::string> lines;
    for (const SubBand& each : plan.rules.sub_bands)
        lines.push_back(
            fmt::format("sub-band = {} {}{}{}{}", mega(each.range.low_hz), mega(each.range.high_hz),
                        each.max_eirp_dbm ? fmt::format(" {:g}dBm", *each.max_eirp_dbm) : "",
                        each.duty_cycle ? fmt::format(" {:g}%", 100 * *each.duty_cycle) : "",
                        each.is_per_channel ? " per-channel" : ""));
    if (plan.rules.max_airtime_s)
        lines.push_back(fmt::format("longest-transmission = {:g}s", *plan.rules.max_airtime_s));
    if (plan.rules.demands_listening)
        lines.emplace_back("listen-before-talk = yes");
    if (plan.beacon) {
        lines.push_back(
            fmt::format("beacon = {:g}k {}", plan.beacon->bw_hz / 1e3, plan.beacon->sf));
        for (const double freq_hz : plan.beacon->freqs_hz)
            lines.back() += " " + mega(freq_hz);
    }
    return lines;
}

BandRules joined_rules(BandRules first, const BandRules& second)
{
    for (const SubBand& each : second.sub_bands)
        if (std::count(first.sub_bands.begin(), first.sub_bands.end(), each) == 0)
            first.sub_bands.push_back(each);
    if (second.max_airtime_s)
        first.max_airtime_s =
            std::min(*second.max_airtime_s, first.max_airtime_s.value_or(HUGE_VAL));
    first.demands_listening |= second.demands_listening;
    return first;
}

void check_rules(const BandRules& rules)
{
    constexpr double max_dbm = 100;
    require(rules.sub_bands.size() <= max_sub_bands, "a plan has at most {} sub-bands",
            max_sub_bands);
    for (const SubBand& each : rules.sub_bands) {
        require(each.range.low_hz < each.range.high_hz,
                "a sub-band must go from a lower to a higher frequency");
        require(std::abs(each.max_eirp_dbm.value_or(0)) <= max_dbm, "a power must be within {} dBm",
                max_dbm);
        require(each.duty_cycle.value_or(1) > 0 && each.duty_cycle.value_or(1) <= 1,
                "a duty cycle must be above 0 and at most 100 %");
    }
    require(rules.max_airtime_s.value_or(1) > 0,
            "the longest transmission must be a positive time with its unit, as in 4s or 400ms");
}

void check_beacon(const BeaconFormat& beacon)
{
    require(!beacon.freqs_hz.empty() && beacon.freqs_hz.size() <= max_beacon_channels,
            "a beacon has 1 to {} frequencies", max_beacon_channels);
    require(beacon.time_offset >= 0 &&
                beacon.time_offset + beacon_time_bytes <= beacon.gateway_offset &&
                beacon.gateway_offset + beacon_gateway_bytes <= beacon.length &&
                beacon.length <= lora::max_payload_bytes,
            "a beacon's layout has no room for its fields");
    lora::Format{beacon.sf, beacon.bw_hz}.check();
}

} // namespace gr::chirphop
