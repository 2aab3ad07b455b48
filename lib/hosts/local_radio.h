// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/source.h>
#include <gnuradio/chirphop/gateway/transceiver.h>
#include <gnuradio/chirphop/listening.h>

#include "hosts/power_sense.h"

#include <mutex>

namespace gr::chirphop::hosts {

/// The one that the settings or the plan name; empty if none does.
std::string protocol_of(const ListeningRequest& listening);

struct LocalConfig {
    const ListeningRequest& listening;
    std::map<std::string, std::string> tx_format; ///< as in GatewayConfig, and so are the rest
    gateway::ChannelAccess access;
    bool transmit;
    std::optional<double> full_power_dbm;
    double rssi_offset_db;
    Report report;
    std::string protocol = protocol_of(listening); ///< whose habits it sends with
};

/// A gateway's radio as local programs see it: one channel to send on, within what the user allows.
/// It outlasts changes of the gateway's channels. Any thread may call it, but where it says
/// otherwise.
class LocalRadio
{
public:
    struct Lora {
        double freq_hz;
        double bw_hz;
        int sf;
        lora::CodingRate cr;
    };

    struct State {
        double power_dbm = 0; ///< in the channel, by the RSSI offset
        double noise_dbm = 0;
        std::int64_t received = 0;
        std::int64_t sent = 0;
        std::int64_t failed = 0;
    };

    /// Throws std::invalid_argument.
    explicit LocalRadio(const LocalConfig& config);

    /// The plan's band, or else the channel that it starts on.
    FrequencyRange band() const { return band_; }
    std::string description() const;
    double rssi_offset_db() const { return rssi_offset_db_; }

    /// As Transceiver::offer(). A failure is also reported.
    bool offer(Bytes payload, const gateway::Transceiver::Done& done);
    gateway::Transceiver& transceiver() { return transceiver_; }
    bool may_transmit() const { return may_transmit_; }
    bool must_listen() const { return must_listen_; }
    State state() const;
    void count_received();

    /// Nothing for another modem.
    std::optional<Lora> lora() const;
    /// Throws std::invalid_argument for what the user has not allowed.
    void set_lora(const Lora& lora);
    /// It never sends with more than the user and the rules allow.
    void set_power_dbm(double power_dbm);
    /// With which it sends. Nothing if the user has not measured the radio's.
    std::optional<double> power_dbm() const;

    // For the gateway's thread.

    /// For a new transmit queue. That knows nothing of the last frame, whose duty cycle must still
    /// be kept.
    void restart();

    /// A channel that the gateway must now hear too, if there is a new one.
    std::optional<ChannelSpec> take_wanted_channel();
    void push(const gateway::Chunk& chunk, const Tuning& tuning);
    /// `busy` are the receiver's busy channels, up to `look_s`.
    void look(double now_s, double look_s, const std::vector<ChannelBand>& busy,
              const gateway::Transceiver::Queue& queue);

private:
    const bool may_transmit_;
    const double rssi_offset_db_;
    const std::optional<double> full_power_dbm_;
    const BandRules rules_;
    const bool must_listen_;
    const Report report_;
    gateway::Transceiver transceiver_;
    const FrequencyRange band_;

    mutable std::mutex mutex_; ///< for the rest
    std::optional<gateway::PowerSense> power_;
    double sensed_center_hz_ = 0;
    std::optional<ChannelSpec> wanted_;
    State state_;
    gateway::Clock::time_point opening_; ///< of the sub-band, after the last frame
    gateway::Clock::time_point held_until_;
};

} // namespace gr::chirphop::hosts
