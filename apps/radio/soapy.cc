// SPDX-License-Identifier: GPL-3.0-or-later

#include "devices.h"

#include <gnuradio/soapy/source.h>

namespace gr::chirphop::radio {
namespace {

double nearest_in(const gr::soapy::range_list_t& ranges, double wanted)
{
    double best = INFINITY;
    for (const gr::soapy::range_t& range : ranges) {
        const double own = std::clamp(wanted, range.minimum(), range.maximum());
        best = std::abs(own - wanted) < std::abs(best - wanted) ? own : best;
    }
    return ranges.empty() ? wanted : best;
}

/// The narrowest analog filter that is at least this wide, or else the widest.
double filter_for(const gr::soapy::range_list_t& widths, double wanted_hz)
{
    gr::soapy::range_list_t wide_enough;
    std::copy_if(widths.begin(), widths.end(), std::back_inserter(wide_enough),
                 [&](const gr::soapy::range_t& range) { return range.maximum() >= wanted_hz; });
    return nearest_in(wide_enough.empty() ? widths : wide_enough, wanted_hz);
}

GainControl gain_control(gr::soapy::source& radio, std::size_t input)
{
    return {radio.list_gains(input),
            [&radio, input](const std::string& stage) {
                const gr::soapy::range_t range = stage.empty() ? radio.get_gain_range(input)
                                                               : radio.get_gain_range(input, stage);
                return std::pair(range.minimum(), range.maximum());
            },
            [&radio, input](const std::string& stage, double gain_db) {
                stage.empty() ? radio.set_gain(input, gain_db)
                              : radio.set_gain(input, stage, gain_db);
            }};
}

/// A driver has settings for the whole radio, and others for each channel.
void write_settings(gr::soapy::source& radio, const gateway::RadioRequest& request)
{
    std::vector<std::string> keys;
    std::map<std::string, bool> is_for_channel;
    for (const bool for_channel : {false, true})
        for (const gr::soapy::arginfo_t& setting :
             for_channel ? radio.get_setting_info(0) : radio.get_setting_info()) {
            keys.push_back(setting.key);
            is_for_channel[setting.key] = for_channel;
        }
    for (const auto& [key, value] : request.driver_settings) {
        is_chosen(key, keys, "setting");
        if (!is_for_channel[key])
            radio.write_setting(key, value);
        for (int input = 0; is_for_channel[key] && input < request.inputs; ++input)
            radio.write_setting(input, key, value);
    }
}

} // namespace

Device soapy_source(const gateway::RadioRequest& request)
{
    const std::vector<std::string> defaults(request.inputs);
    const auto radio = gr::soapy::source::make(request.arguments(), "fc32", request.inputs, "", "",
                                               defaults, defaults);
    if (is_chosen(request.clock_source, radio->list_clock_sources(), "clock source"))
        radio->set_clock_source(request.clock_source);
    if (is_chosen(request.time_source, radio->list_time_sources(), "time source"))
        radio->set_time_source(request.time_source);
    write_settings(*radio, request);
    const RadioProfile profile = profile_of(radio->get_driver_key());
    const gr::soapy::range_list_t ranges = radio->get_sample_rate_range(0);
    const Tuning tuning = gateway::choose_tuning(
        request.bands,
        rates_to_try(request, profile, [&](double hz) { return nearest_in(ranges, hz); }),
        request.center_hz);
    for (int input = 0; input < request.inputs; ++input) {
        radio->set_sample_rate(input, tuning.rate_hz);
        if (const gr::soapy::range_list_t bands = radio->get_frequency_range(input); !bands.empty())
            check_frequency(tuning.center_hz, bands.front().minimum(), bands.back().maximum());
        radio->set_frequency(input, tuning.center_hz);
        if (radio->has_gain_mode(input))
            radio->set_gain_mode(input, false);
        set_rx_gain(gain_control(*radio, input), request, profile);
        const gr::soapy::range_list_t widths = radio->get_bandwidth_range(input);
        if (!widths.empty() && (request.analog_bw_hz || !profile.sets_own_filter))
            radio->set_bandwidth(input,
                                 filter_for(widths, request.analog_bw_hz.value_or(tuning.rate_hz)));
        if (is_chosen(request.antenna, radio->list_antennas(input), "antenna"))
            radio->set_antenna(input, request.antenna);
    }
    // gr-soapy tags the time after any tuning, and ignores 0 Hz for a part that the radio lacks.
    const auto ask_for_stamp = [radio] { radio->set_frequency(0, "no such part", 0); };
    return {
        radio, {radio->get_sample_rate(0), std::round(radio->get_frequency(0))}, {}, ask_for_stamp};
}

} // namespace gr::chirphop::radio
