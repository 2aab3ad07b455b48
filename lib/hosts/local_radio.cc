// SPDX-License-Identifier: GPL-3.0-or-later

#include "hosts/local_radio.h"

#include "base/require.h"
#include "modems/lora.h"
#include "protocols/meshtastic/reader.h"
#include "text/text.h"

#include <utility>

namespace gr::chirphop::hosts {
namespace {

using gateway::SendResult;
using gateway::Transceiver;

/// The meshes' preambles are longer than LoRa's usual one, so that nodes may sleep between looks.
std::optional<int> preamble_for(const std::string& protocol, int sf)
{
    constexpr int max_fast_sf = 8;
    if (protocol == "meshcore")
        return sf <= max_fast_sf ? 32 : 16;
    return protocol == "meshtastic" ? std::optional(16) : std::nullopt;
}

/// The user's format, and where that is silent the first channel's.
Transceiver::Channel first_channel(const LocalConfig& config)
{
    const Settings& settings = config.listening.settings();
    require(config.listening.names_channels() || !config.transmit,
            "local programs need a channel to send on: give {} or {}", settings.spelled("plan"),
            settings.spelled("freq_hz"));
    const ModemConfig listened = config.listening.at({}).modems.front();
    require(!listened.channels.empty() || !config.transmit,
            "a search has no channel to send on: name a {}", settings.spelled("plan"));
    const ChannelSpec channel = listened.channels.empty() ? ChannelSpec{0, lora::Format{}.bw_hz}
                                                          : listened.channels.front();

    TextSettings format({});
    for (const auto& [key, value] : config.tx_format)
        format.assume(key, value);
    const Modem& modem = modem_named(format.text("modem").value_or(listened.name));
    const double freq_hz = format.hertz("freq_hz").value_or(channel.freq_hz);
    if (modem.name == listened.name) {
        if (!format.has("dr"))
            format.assume("bw", fmt::format("{}", channel.bw_hz));
        // Meshtastic's plans end with the usual preset's spreading factor.
        const bool is_meshtastic = config.protocol == "meshtastic";
        if (!channel.sfs.empty())
            format.assume("sf",
                          std::to_string(is_meshtastic ? channel.sfs.back() : channel.sfs.front()));
        if (!channel.sfs.empty() && (listened.sync_word || is_meshtastic)) // FSK has its own
            format.assume("sync-word", fmt::format("{:#x}", listened.sync_word.value_or(
                                                                protocols::meshtastic::sync_word)));
        if (const std::optional<int> preamble =
                preamble_for(config.protocol, format.integer("sf").value_or(0)))
            format.assume("preamble", std::to_string(*preamble));
    }
    Transceiver::Channel first{modem.transmitter(format), freq_hz};
    for (const std::string& key : format.unread())
        require(config.tx_format.count(key) == 0,
                "{}: {} has no '{}': see 'chirphop encode --help-all'",
                settings.spelled("tx_format"), modem.name, key);
    return first;
}

FrequencyRange band_for(const LocalConfig& config, const Transceiver::Channel& channel)
{
    const double half_hz = channel.transmitter.bw_hz / 2;
    const FrequencyRange band = config.listening.plan()
                                    .value_or(ChannelPlan{})
                                    .transmit.value_or(FrequencyRange{channel.freq_hz - half_hz,
                                                                      channel.freq_hz + half_hz});
    require(!config.transmit || band.holds(channel.freq_hz, channel.transmitter.bw_hz),
            "the channel on {} lies outside the plan's band for sending", hertz(channel.freq_hz));
    return band;
}

} // namespace

std::string protocol_of(const ListeningRequest& listening)
{
    return lower_case(listening.settings()
                          .text("protocol")
                          .value_or(listening.plan().value_or(ChannelPlan{}).protocol));
}

LocalRadio::LocalRadio(const LocalConfig& config)
    : may_transmit_(config.transmit), rssi_offset_db_(config.rssi_offset_db),
      full_power_dbm_(config.full_power_dbm),
      rules_(config.listening.plan().value_or(ChannelPlan{}).rules),
      must_listen_(rules_.demands_listening), report_(config.report),
      transceiver_(first_channel(config), config.access),
      band_(band_for(config, transceiver_.channel()))
{
}

std::string LocalRadio::description() const
{
    const Transceiver::Channel channel = transceiver_.channel();
    return fmt::format("{} on {}", channel.transmitter.mode, hertz(channel.freq_hz));
}

bool LocalRadio::offer(Bytes payload, const Transceiver::Done& done)
{
    const auto count = [this, done](const SendResult& result) {
        const bool is_sent = result.error == SendResult::Error::none;
        {
            const std::lock_guard lock(mutex_);
            ++(is_sent ? state_.sent : state_.failed);
        }
        if (!is_sent)
            report_("a payload was not sent: " + result.reason);
        if (done)
            done(result);
    };
    if (may_transmit_)
        return transceiver_.offer(std::move(payload), count);
    count({std::move(payload), SendResult::Error::off, "transmitting is off"});
    return true;
}

LocalRadio::State LocalRadio::state() const
{
    const std::lock_guard lock(mutex_);
    return state_;
}

std::optional<LocalRadio::Lora> LocalRadio::lora() const
{
    const Transceiver::Channel channel = transceiver_.channel();
    const auto* details = channel.transmitter.frame.details_if<LoraDetails>();
    return details ? std::optional(Lora{channel.freq_hz, details->format.bw_hz, details->format.sf,
                                        details->format.cr})
                   : std::nullopt;
}

void LocalRadio::set_lora(const Lora& lora)
{
    Transceiver::Channel channel = transceiver_.channel();
    const auto* details = channel.transmitter.frame.details_if<LoraDetails>();
    require(details != nullptr, "the modem is not LoRa");
    lora::Format format = details->format;
    format.sf = lora.sf;
    format.bw_hz = lora::exact_bandwidth_hz(lora.bw_hz);
    format.cr = lora.cr;
    format.check();
    require(band_.holds(lora.freq_hz, format.bw_hz), "the channel lies outside the band");
    transceiver_.set_channel({lora::transmitter_for(format), lora.freq_hz, channel.power_dbm});
    const std::lock_guard lock(mutex_);
    wanted_ = {lora.freq_hz, format.bw_hz, {format.sf}, format.invert_iq};
    power_.reset();
}

void LocalRadio::set_power_dbm(double power_dbm)
{
    Transceiver::Channel channel = transceiver_.channel();
    channel.power_dbm = power_dbm;
    transceiver_.set_channel(std::move(channel));
}

std::optional<double> LocalRadio::power_dbm() const
{
    if (!full_power_dbm_)
        return std::nullopt;
    const Transceiver::Channel channel = transceiver_.channel();
    const SubBand* sub_band = rules_.sub_band_at(channel.freq_hz);
    return std::min({*full_power_dbm_, channel.power_dbm.value_or(HUGE_VAL),
                     sub_band ? sub_band->max_eirp_dbm.value_or(HUGE_VAL) : HUGE_VAL});
}

void LocalRadio::restart()
{
    transceiver_.abandon(false);
    const std::lock_guard lock(mutex_);
    held_until_ = opening_;
}

std::optional<ChannelSpec> LocalRadio::take_wanted_channel()
{
    const std::lock_guard lock(mutex_);
    return std::exchange(wanted_, std::nullopt);
}

void LocalRadio::push(const gateway::Chunk& chunk, const Tuning& tuning)
{
    const std::lock_guard lock(mutex_);
    if (std::exchange(sensed_center_hz_, tuning.center_hz) != tuning.center_hz || !power_) {
        const Transceiver::Channel channel = transceiver_.channel();
        power_.emplace(tuning, ChannelBand{channel.freq_hz, channel.transmitter.bw_hz});
    }
    power_->push(chunk.inputs.front().data(), chunk.size());
    state_.power_dbm = power_->power_dbfs() + rssi_offset_db_;
    state_.noise_dbm = power_->noise_dbfs() + rssi_offset_db_;
}

void LocalRadio::look(double now_s, double look_s, const std::vector<ChannelBand>& busy,
                      const Transceiver::Queue& queue)
{
    const Transceiver::Channel channel = transceiver_.channel();
    std::unique_lock lock(mutex_);
    if (gateway::Clock::now() < held_until_)
        return;
    const bool has_power = !power_ || power_->is_busy();
    lock.unlock();
    transceiver_.look(
        now_s, look_s,
        has_power || gateway::overlaps_any({channel.freq_hz, channel.transmitter.bw_hz}, busy),
        [&](gateway::DownlinkRequest request) {
            const SubBand* sub_band = rules_.sub_band_at(request.freq_hz);
            const std::chrono::duration<double> closure(
                request.transmitter.airtime_s(request.payload.size()) /
                (sub_band ? sub_band->duty_cycle.value_or(1) : 1));
            const gateway::DownlinkVerdict verdict = queue(std::move(request));
            const std::lock_guard again(mutex_);
            if (verdict.refusal == gateway::Refusal::none)
                opening_ =
                    std::max(opening_, gateway::Clock::now() +
                                           std::chrono::ceil<gateway::Clock::duration>(closure));
            return verdict;
        });
}

void LocalRadio::count_received()
{
    const std::lock_guard lock(mutex_);
    ++state_.received;
}

} // namespace gr::chirphop::hosts
