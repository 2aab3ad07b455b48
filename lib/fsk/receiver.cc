// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/receiver.h>

#include "base/require.h"
#include "fsk/channel_receiver.h"
#include "receiver/input_check.h"
#include "settings/table.h"

namespace gr::chirphop::fsk {
namespace {

/// Below, the tones are too close for the search. Above, they leave the channel's filter.
constexpr double min_index = 0.5;
constexpr double max_index = 1.5;

/// Overlapping channels and a second pass may each hear a frame.
bool is_duplicate(const Frame& frame, const Frame& other)
{
    const double bit_rate = frame.own_keys.number("bit_rate");
    const double apart_hz = frame.freq_hz + frame.cfo_hz - other.freq_hz - other.cfo_hz;
    return std::abs(frame.time_s - other.time_s) * bit_rate < 2 && std::abs(apart_hz) < bit_rate &&
           (frame.crc == Crc::bad || (other.crc != Crc::bad && frame.payload == other.payload));
}

std::vector<Subband> subbands_of(const ReceiverConfig& config)
{
    // FSK's tones look like carriers, which must therefore stay.
    const WantedSignal wanted{config.format.bw_hz(), airtime_s(config.format, 0), true};
    std::vector<Subband> subbands;
    subbands.reserve(config.channels.size());
    for (const Channel& channel : config.channels)
        subbands.push_back(
            {channel.freq_hz - config.center_hz,
             static_cast<double>(oversampling * config.format.bit_rate), config.antennas,
             config.air.interference_removal ? std::optional(wanted) : std::nullopt});
    return subbands;
}

} // namespace

void ReceiverConfig::check() const
{
    check_input(rate_hz, channels.size(), threads);
    air.check();
    format.check();
    require(format.index() >= min_index && format.index() <= max_index,
            "at {} bit/s, the FSK receiver takes a deviation of {} to {}, not {}", format.bit_rate,
            hertz(min_index * format.bit_rate / 2), hertz(max_index * format.bit_rate / 2),
            hertz(format.deviation_hz));
    table::row("antennas", "antennas").check(antennas);
    for (const Channel& channel : channels)
        check_channel(rate_hz, center_hz, channel.freq_hz, format.bw_hz());
}

ModemConfig modem_config(const ReceiverConfig& config)
{
    const auto requests = [config](const ModemConfig& modem, const Listening& listening) {
        ReceiverConfig own = with_input_of(listening, config);
        own.antennas = listening.antennas;
        own.channels.clear();
        for (const ChannelSpec& channel : modem.channels) {
            require(channel.bw_hz == own.format.bw_hz(),
                    "a plan's FSK channel is for 50 kbit/s with a deviation of 25 kHz: for other "
                    "values, give the channel's frequency instead of a plan");
            own.channels.push_back({channel.freq_hz});
        }
        own.check();
        return requests_for<ChannelReceiver>(own, subbands_of(own));
    };
    ModemConfig modem{"fsk", {}, {}, requests, is_duplicate};
    for (const Channel& channel : config.channels)
        modem.channels.push_back({channel.freq_hz, config.format.bw_hz()});
    return modem;
}

MultiReceiver make_receiver(const ReceiverConfig& config)
{
    config.check();
    return MultiReceiver(listening_for(config, config.antennas));
}

} // namespace gr::chirphop::fsk
