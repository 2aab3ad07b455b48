// SPDX-License-Identifier: GPL-3.0-or-later

#include "devices.h"

#include "core/require.h"

#include <gnuradio/uhd/usrp_sink.h>
#include <gnuradio/uhd/usrp_source.h>

namespace gr::chirphop::radio {
namespace {

/// Of the gain's range, unless the user gives one.
constexpr double rx_gain_share = 0.6;
constexpr double tx_gain_share = 0.5;
/// The N210's converters run at this fixed rate.
constexpr double fixed_clock_hz = 100e6;

void set_references(gr::uhd::usrp_block& usrp, const gateway::RadioRequest& request)
{
    if (!request.clock_source.empty() &&
        is_chosen(request.clock_source, usrp.get_clock_sources(0), "clock source"))
        usrp.set_clock_source(request.clock_source);
    if (!request.time_source.empty() &&
        is_chosen(request.time_source, usrp.get_time_sources(0), "time source")) {
        usrp.set_time_source(request.time_source);
        if (request.time_source != "none" && request.time_source != "internal")
            usrp.set_time_unknown_pps(::uhd::time_spec_t(0.0));
    }
}

/// The rate nearest to `wanted_hz` that the radio makes well.
double nearest_rate(gr::uhd::usrp_block& usrp, double wanted_hz)
{
    // With a fixed clock, an odd ratio leaves only the CIC filter, whose pass band droops.
    if (usrp.get_clock_rate() == fixed_clock_hz)
        wanted_hz = fixed_clock_hz / (2 * std::floor(fixed_clock_hz / wanted_hz / 2));
    return usrp.get_samp_rates().clip(wanted_hz, true);
}

void set_front_end(gr::uhd::usrp_block& usrp, std::size_t channel, double freq_hz,
                   std::optional<double> gain_db, double gain_share, const std::string& antenna)
{
    const ::uhd::freq_range_t range = usrp.get_freq_range(channel);
    check_frequency(freq_hz, range.start(), range.stop());
    usrp.set_center_freq(freq_hz, channel);
    const ::uhd::gain_range_t gains = usrp.get_gain_range(channel);
    usrp.set_gain(gain_within(gain_db, gains.start(), gains.stop(), gain_share), channel);
    if (is_chosen(antenna, usrp.get_antennas(channel), "antenna"))
        usrp.set_antenna(antenna, channel);
}

} // namespace

Device uhd_source(const gateway::RadioRequest& request)
{
    ::uhd::stream_args_t stream("fc32");
    for (int input = 0; input < request.inputs; ++input)
        stream.channels.push_back(input);
    const auto usrp = gr::uhd::usrp_source::make(request.arguments(), stream);
    set_references(*usrp, request);
    const std::vector<double> rates =
        rates_to_try(request, [&](double hz) { return nearest_rate(*usrp, hz); });
    usrp->set_samp_rate(gateway::choose_tuning(request.spans, rates, request.center_hz).rate_hz);
    const gateway::Tuning tuning =
        gateway::choose_tuning(request.spans, {usrp->get_samp_rate()}, request.center_hz);
    for (int input = 0; input < request.inputs; ++input)
        set_front_end(*usrp, input, tuning.center_hz, request.gain_db, rx_gain_share,
                      request.antenna);
    return {usrp, {tuning.rate_hz, std::round(usrp->get_center_freq(0))}};
}

Device uhd_sink(const gateway::RadioRequest& request)
{
    ::uhd::stream_args_t stream("fc32");
    stream.channels = {0};
    // With a length tag, it sends nothing until a burst comes.
    const auto usrp = gr::uhd::usrp_sink::make(request.arguments(), stream, "packet_len");
    if (request.inputs == 0)
        set_references(*usrp, request);
    usrp->set_samp_rate(nearest_rate(*usrp, request.tx_rate_hz));
    set_front_end(*usrp, 0, request.tx_freq_hz, request.tx_gain_db, tx_gain_share,
                  request.tx_antenna);
    return {usrp, {usrp->get_samp_rate(), request.tx_freq_hz}};
}

} // namespace gr::chirphop::radio
