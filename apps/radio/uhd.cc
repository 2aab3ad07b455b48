// SPDX-License-Identifier: GPL-3.0-or-later

#include "devices.h"

#include "base/require.h"
#include "gps_watch.h"

#include <gnuradio/uhd/usrp_sink.h>
#include <gnuradio/uhd/usrp_source.h>

#include <numeric>

namespace gr::chirphop::radio {
namespace {

using gateway::RadioRequest;
using gr::uhd::usrp_block;

/// The N210's converters run at this fixed rate.
constexpr double fixed_clock_hz = 100e6;
/// The most that a B200's FPGA decimates by.
constexpr double max_decimation = 512;
/// The share of the digital tuning range that the transmit filters pass flat.
constexpr double flat_share = 0.8;
/// Two channels start on the same sample if they are told a time this far ahead.
constexpr double start_delay_s = 0.1;

::uhd::stream_args_t stream_of(int channels)
{
    ::uhd::stream_args_t stream("fc32");
    stream.channels.resize(channels);
    std::iota(stream.channels.begin(), stream.channels.end(), 0);
    return stream;
}

RadioProfile profile_of(usrp_block& usrp)
{
    return radio::profile_of(usrp.get_device()->get_tree()->access<std::string>("/name").get());
}

/// The rate nearest to `wanted_hz` that the radio makes well with its present master clock.
double nearest_rate(usrp_block& usrp, double wanted_hz)
{
    // With a fixed clock, an odd ratio leaves only the CIC filter, whose pass band droops.
    if (usrp.get_clock_rate() == fixed_clock_hz)
        wanted_hz = fixed_clock_hz / (2 * std::floor(fixed_clock_hz / wanted_hz / 2));
    return usrp.get_samp_rates().clip(wanted_hz, true);
}

/// The fastest that the radio's master clock may be set to; 0 if it is fixed, or the user's.
double max_clock_hz(const RadioRequest& request, const RadioProfile& profile)
{
    const bool is_given = ::uhd::device_addr_t(request.arguments()).has_key("master_clock_rate");
    return is_given ? 0 : profile.max_clock_hz / std::max(request.inputs, 1);
}

/// Sets the rate, and first a master clock that is a power of two times that, which uses the
/// half-band filters. Left to itself, UHD changes the clock with every rate and stream.
void set_clock_and_rate(usrp_block& usrp, double rate_hz, double max_clock_hz)
{
    if (max_clock_hz > 0) {
        require(rate_hz <= max_clock_hz, "this radio cannot run at {}: give up to {}",
                hertz(rate_hz), hertz(max_clock_hz));
        const double ratio = std::exp2(std::floor(std::log2(max_clock_hz / rate_hz)));
        usrp.set_clock_rate(rate_hz * std::min(ratio, max_decimation));
    }
    usrp.set_samp_rate(rate_hz);
}

void set_rx_rate(usrp_block& usrp, const RadioRequest& request, const RadioProfile& profile)
{
    const double max_hz = max_clock_hz(request, profile);
    const std::vector<double> rates = rates_to_try(
        request, profile, [&](double hz) { return max_hz > 0 ? hz : nearest_rate(usrp, hz); });
    set_clock_and_rate(
        usrp, gateway::choose_tuning(request.bands, rates, request.center_hz).rate_hz, max_hz);
}

void set_tx_rate(usrp_block& usrp, const RadioRequest& request, const RadioProfile& profile)
{
    const double max_hz = request.inputs == 0 ? max_clock_hz(request, profile) : 0;
    set_clock_and_rate(
        usrp, max_hz > 0 ? request.tx_rate_hz : nearest_rate(usrp, request.tx_rate_hz), max_hz);
}

GainControl gain_control(usrp_block& usrp, std::size_t channel)
{
    // UHD, too, takes an empty name for all stages.
    return {usrp.get_gain_names(channel),
            [&usrp, channel](const std::string& stage) {
                const ::uhd::gain_range_t range = usrp.get_gain_range(stage, channel);
                return std::pair(range.start(), range.stop());
            },
            [&usrp, channel](const std::string& stage, double gain_db) {
                usrp.set_gain(gain_db, stage, channel);
            }};
}

void tune(usrp_block& usrp, std::size_t channel, double freq_hz, const std::string& antenna)
{
    const ::uhd::freq_range_t range = usrp.get_freq_range(channel);
    check_frequency(freq_hz, range.start(), range.stop());
    usrp.set_center_freq(freq_hz, channel);
    if (is_chosen(antenna, usrp.get_antennas(channel), "antenna"))
        usrp.set_antenna(antenna, channel);
}

Device set_up_receivers(const gr::uhd::usrp_source::sptr& usrp, const RadioRequest& request,
                        const RadioProfile& profile)
{
    const Tuning tuning =
        gateway::choose_tuning(request.bands, {usrp->get_samp_rate()}, request.center_hz);
    for (int input = 0; input < request.inputs; ++input) {
        tune(*usrp, input, tuning.center_hz, request.antenna);
        set_rx_gain(gain_control(*usrp, input), request, profile);
        // A B200's filter is otherwise as wide as its master clock.
        const ::uhd::freq_range_t widths = usrp->get_bandwidth_range(input);
        if (widths.stop() > widths.start() && (request.analog_bw_hz || !profile.sets_own_filter))
            usrp->set_bandwidth(widths.clip(request.analog_bw_hz.value_or(tuning.rate_hz)), input);
    }
    const auto start_stream = [usrp, inputs = request.inputs] {
        ::uhd::stream_cmd_t command(::uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS);
        command.stream_now = inputs == 1;
        command.time_spec = usrp->get_time_now() + start_delay_s;
        usrp->issue_stream_cmd(command);
    };
    return {usrp, {tuning.rate_hz, std::round(usrp->get_center_freq(0))}, start_stream};
}

Sink set_up_transmitters(const gr::uhd::usrp_sink::sptr& usrp, int channels,
                         const RadioRequest& request, const Tell& tell)
{
    for (int channel = 0; channel < channels; ++channel)
        tune(*usrp, channel, request.tx_freq_hz, request.tx_antenna);
    set_tx_gain(gain_control(*usrp, 0), request);
    for (int unused = 1; unused < channels; ++unused)
        usrp->set_gain(usrp->get_gain_range(unused).start(), unused);
    if (!request.tx_gain_db && request.tx_stage_gains.empty()) {
        const double gain_db = usrp->get_gain(0);
        const double max_db = usrp->get_gain_range(0).stop();
        tell({{gateway::Message::Kind::note},
              fmt::format("the transmit gain is {:.0f} dB, which is {:.0f} dB below this radio's "
                          "full power: for more range, give a --tx-gain of up to {:g}",
                          gain_db, max_db - gain_db, max_db)});
    }
    const double rate_hz = usrp->get_samp_rate();
    const double digital_hz =
        usrp->get_freq_range(0).stop() - usrp->get_device()->get_fe_tx_freq_range(0).stop();
    return {usrp,
            channels,
            {rate_hz, request.tx_freq_hz},
            std::max(0.0, flat_share * digital_hz - rate_hz / 2)};
}

void set_time(usrp_block& usrp, const std::string& source)
{
    if (source.empty() || !is_chosen(source, usrp.get_time_sources(0), "time source"))
        return;
    usrp.set_time_source(source);
    if (source != "none" && source != "internal")
        usrp.set_time_unknown_pps(::uhd::time_spec_t(0.0));
}

} // namespace

// The order matters. On a B200, a new master clock resets the analog filters, and both a new clock
// and a new streamer reload the time. So the time is set last, and only then do samples flow.
Devices open_usrp(const RadioRequest& request, const Tell& tell)
{
    gr::uhd::usrp_source::sptr source;
    if (request.inputs > 0)
        source = gr::uhd::usrp_source::make(request.arguments(), stream_of(request.inputs),
                                            /*issue_stream_cmd_on_start=*/false);
    gr::uhd::usrp_sink::sptr sink;
    const int tx_channels = source && profile_of(*source).pairs_channels ? request.inputs : 1;
    if (request.tx_freq_hz > 0) {
        ::uhd::stream_args_t stream = stream_of(tx_channels);
        stream.args["underflow_policy"] = "next_burst"; // the rest of a broken frame is of no use
        // With a length tag, it sends nothing until a burst comes.
        sink = gr::uhd::usrp_sink::make(request.arguments(), stream, "packet_len");
    }
    usrp_block& usrp = source ? static_cast<usrp_block&>(*source) : *sink;
    const RadioProfile profile = profile_of(usrp);

    if (!request.clock_source.empty() &&
        is_chosen(request.clock_source, usrp.get_clock_sources(0), "clock source"))
        usrp.set_clock_source(request.clock_source);
    if (source)
        set_rx_rate(*source, request, profile);
    if (sink)
        set_tx_rate(*sink, request, profile);

    // A block makes its streamer when it is first started.
    Devices devices;
    if (source) {
        devices.source = set_up_receivers(source, request, profile);
        source->start();
    }
    if (sink) {
        devices.sink = set_up_transmitters(sink, tx_channels, request, tell);
        sink->start();
    }
    set_time(usrp, request.time_source);
    if (source && request.has_gps())
        devices.watch_gps = GpsWatch(source, !request.gps_pps, tell);
    return devices;
}

} // namespace gr::chirphop::radio
