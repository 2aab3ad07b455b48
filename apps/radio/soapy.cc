// SPDX-License-Identifier: GPL-3.0-or-later

#include "devices.h"

#include <gnuradio/soapy/source.h>

namespace gr::chirphop::radio {
namespace {

constexpr double gain_share = 0.6;

double nearest_in(const gr::soapy::range_list_t& ranges, double wanted)
{
    double best = INFINITY;
    for (const gr::soapy::range_t& range : ranges) {
        const double own = std::clamp(wanted, range.minimum(), range.maximum());
        best = std::abs(own - wanted) < std::abs(best - wanted) ? own : best;
    }
    return ranges.empty() ? wanted : best;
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
    // An RTL-SDR offers more than it delivers without loss.
    const double max_hz =
        request.arguments().find("rtlsdr") != std::string::npos ? 2.4e6 : INFINITY;
    const gr::soapy::range_list_t ranges = radio->get_sample_rate_range(0);
    const gateway::Tuning tuning = gateway::choose_tuning(
        request.spans,
        rates_to_try(request, [&](double hz) { return nearest_in(ranges, std::min(hz, max_hz)); }),
        request.center_hz);
    for (int input = 0; input < request.inputs; ++input) {
        radio->set_sample_rate(input, tuning.rate_hz);
        if (const gr::soapy::range_list_t bands = radio->get_frequency_range(input); !bands.empty())
            check_frequency(tuning.center_hz, bands.front().minimum(), bands.back().maximum());
        radio->set_frequency(input, tuning.center_hz);
        if (radio->has_gain_mode(input))
            radio->set_gain_mode(input, false);
        const gr::soapy::range_t gains = radio->get_gain_range(input);
        radio->set_gain(input,
                        gain_within(request.gain_db, gains.minimum(), gains.maximum(), gain_share));
        if (is_chosen(request.antenna, radio->list_antennas(input), "antenna"))
            radio->set_antenna(input, request.antenna);
    }
    return {radio, {radio->get_sample_rate(0), std::round(radio->get_frequency(0))}};
}

} // namespace gr::chirphop::radio
