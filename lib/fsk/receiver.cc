// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/receiver.h>

#include "base/require.h"
#include "fsk/channel_receiver.h"
#include "receiver/input_check.h"
#include "settings/table.h"

namespace gr::chirphop::fsk {
namespace {

/// Below, the tones are too close for the search. Above, the pulse shapes that
/// are tried no longer fit every transmitter's.
constexpr double min_index = 0.5;
constexpr double max_index = 8;
/// The interference removal takes a frame of fewer samples for a burst. LoRaWAN's shortest has
/// these.
constexpr int min_samples_for_removal = 320;

/// Overlapping channels and a second pass may each hear a frame.
bool is_duplicate(const Frame& frame, const Frame& other)
{
    const double bit_rate = frame.own_keys.number("bit_rate");
    const double apart_hz = frame.freq_hz + frame.cfo_hz - other.freq_hz - other.cfo_hz;
    return std::abs(frame.time_s - other.time_s) * bit_rate < 2 && std::abs(apart_hz) < bit_rate &&
           (frame.crc == Crc::bad || (other.crc != Crc::bad && frame.payload == other.payload));
}

/// What the interference removal must leave. Nothing if it must not run.
std::optional<WantedSignal> wanted_signal(const ReceiverConfig& config, const SignalModel& model)
{
    const Format& format = config.format;
    const int min_bits =
        model.marker_bits + 8 * body_bytes(format, format.fixed_length.value_or(0));
    if (!config.air.interference_removal || min_bits * model.oversampling < min_samples_for_removal)
        return std::nullopt;
    // FSK's tones look like carriers, which must therefore stay.
    WantedSignal wanted{format.bw_hz(), (min_bits + 0.5) / format.bit_rate, true};
    // With some deviations its bits can also feign a chirp, whose removal damages them. So chirps
    // of every slope stay, except on LoRaWAN's channel, which lies among LoRa's.
    if (format.bit_rate != Format{}.bit_rate || format.deviation_hz != Format{}.deviation_hz) {
        wanted.fastest_hz_s = model.rate_hz * model.rate_hz;
        wanted.slowest_hz_s = -wanted.fastest_hz_s;
    }
    return wanted;
}

std::vector<Subband> subbands_of(const ReceiverConfig& config)
{
    const SignalModel model(config);
    std::vector<Subband> subbands;
    subbands.reserve(config.channels.size());
    for (const Channel& channel : config.channels)
        subbands.push_back({channel.freq_hz - config.center_hz, model.rate_hz, config.antennas,
                            wanted_signal(config, model)});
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
