// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/receiver.h>

#include "base/require.h"
#include "lr_fhss/channel_receiver.h"
#include "lr_fhss/coding/copy_code.h"
#include "lr_fhss/published/bukhari.h"
#include "lr_fhss/rebuild.h"
#include "receiver/input_check.h"
#include "settings/table.h"

namespace gr::chirphop::lr_fhss {

namespace {

/// A channel hears the narrower frames on its centre too, which must not come twice.
ReceiverConfig with_widest_channels(ReceiverConfig config)
{
    std::vector<Channel> widest;
    for (const Channel& channel : config.channels) {
        const auto same = std::find_if(widest.begin(), widest.end(), [&](const Channel& other) {
            return other.freq_hz == channel.freq_hz;
        });
        if (same == widest.end())
            widest.push_back(channel);
        else
            same->bw_hz = std::max(same->bw_hz, channel.bw_hz);
    }
    config.channels = widest;
    return config;
}

/// Channels whose search ranges overlap may both hear a frame.
bool is_duplicate(const Frame& frame, const Frame& other)
{
    const double apart_s = frame.time_s + frame.duration_s - other.time_s - other.duration_s;
    const double apart_hz = frame.freq_hz + frame.cfo_hz - other.freq_hz - other.cfo_hz;
    return frame.freq_hz != other.freq_hz && std::abs(apart_s) * bit_rate < same_start_bits &&
           std::abs(apart_hz) < bit_rate &&
           (frame.crc == Crc::bad || (other.crc == Crc::ok && frame.payload == other.payload));
}

} // namespace

void ReceiverConfig::check() const
{
    // The band's history takes up to 70 bytes for each hertz and antenna.
    constexpr double max_total_hz = 16e6;
    check_input(rate_hz, channels.size(), threads);
    check_reception(*this);
    table::check("lr-fhss strategy", *this);
    double total_hz = 0;
    for (const Channel& channel : channels) {
        check_channel(rate_hz, center_hz, channel.freq_hz, exact_width_hz(channel.bw_hz));
        total_hz += antennas * (channel.bw_hz + 2 * air.max_offset_hz.value_or(0));
    }
    require(total_hz <= max_total_hz,
            "the LR-FHSS channels add up to {}, with the largest offset to each side: listen to at "
            "most {}",
            hertz(total_hz), hertz(max_total_hz));
}

ReceiverConfig config_for(const ReceiverConfig& config, const ModemConfig& modem,
                          const Listening& listening)
{
    ReceiverConfig own = with_input_of(listening, config);
    own.antennas = listening.antennas;
    own.channels.clear();
    for (const ChannelSpec& channel : modem.channels)
        own.channels.push_back({channel.freq_hz, channel.bw_hz});
    return own;
}

ModemConfig modem_config(const ReceiverConfig& config)
{
    const auto requests = [config](const ModemConfig& modem, const Listening& listening) {
        ReceiverConfig own = config_for(config, modem, listening);
        own.check();
        own = with_widest_channels(own);
        return own.design == Design::own ? requests_for<ChannelReceiver>(own, subbands_of(own))
                                         : bukhari::requests(own);
    };
    ModemConfig modem{"lr-fhss", {}, {}, requests, is_duplicate, rebuild};
    modem.copy_code = copy_code();
    for (const Channel& channel : config.channels)
        modem.channels.push_back({channel.freq_hz, channel.bw_hz});
    return modem;
}

struct Receiver::Impl : MultiReceiver {
    using MultiReceiver::MultiReceiver;
};

Receiver::Receiver(const ReceiverConfig& config)
    : impl_(std::make_unique<Impl>(listening_for(config, config.antennas)))
{
}

Receiver::Receiver(Receiver&&) noexcept = default;
Receiver& Receiver::operator=(Receiver&&) noexcept = default;
Receiver::~Receiver() = default;

std::vector<Frame> Receiver::push(const std::vector<const Sample*>& antennas, std::size_t count)
{
    return impl_->push(antennas, count);
}

std::vector<Frame> Receiver::finish() { return impl_->finish(); }

void Receiver::shed_load(bool is_on) { impl_->shed_load(is_on); }

Counters Receiver::counters() const { return impl_->counters(); }

} // namespace gr::chirphop::lr_fhss
