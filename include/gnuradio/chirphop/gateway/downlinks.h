// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/channel_plan.h>
#include <gnuradio/chirphop/gps.h>
#include <gnuradio/chirphop/modem.h>
#include <gnuradio/chirphop/timestamp.h>

namespace gr::chirphop::gateway {

/// What a network server asks to be sent, whatever its protocol. Times are on the radio's clock.
struct DownlinkRequest {
    /// `now` waits for its turn. `without_delay` leaves as soon as the radio can take it, or is
    /// refused.
    enum class When { now, radio_time, gps_time, without_delay };
    When when = When::now;
    double time_s = 0;
    double freq_hz = 0;
    std::optional<double> power_dbm{};
    Transmitter transmitter{};
    Bytes payload{};
    /// Is told the frame's start, on the scheduler's thread, once its time is over and the radio
    /// has reported no failure. May be null.
    std::function<void(double time_s)> when_sent{};
    std::optional<Timestamp> time{};     ///< `time_s` without its rounding, if the server has that
    std::optional<Timestamp> gps_time{}; ///< the start, for When::gps_time
    /// Keeps the band's rules, also if the policy leaves that to the servers.
    bool keeps_rules = false;
    /// The server's own limits: the rules that count if the policy has none, and the range of
    /// centres.
    std::shared_ptr<const BandRules> server_rules{};
    std::optional<FrequencyRange> server_range{};
    /// Is called in place of `when_sent` if it was accepted and has not left. May be null.
    std::function<void()> when_lost{};

    void set_time(const Timestamp& start)
    {
        time = start;
        time_s = start.seconds();
    }
};

/// A request that has been accepted.
struct Downlink {
    DownlinkRequest request;
    double time_s;
    double end_s;
    double amplitude;  ///< 1 is the radio's full power
    Timestamp start{}; ///< `time_s` without its rounding
    bool is_beacon = false;
};

enum class Refusal {
    none,
    frequency,
    no_gps,
    too_late,
    too_early,
    collision,
    beacon,
    duty_cycle,
    too_long,
    modem
};

struct DownlinkVerdict {
    Refusal refusal = Refusal::none;
    std::optional<double> power_dbm{}; ///< if it is sent with less than was asked for
    double wait_s = 0; ///< for Refusal::duty_cycle: until its sub-band is open again
};

/// What may be sent. A scheduler keeps to it, whatever is requested. A Gateway takes it from the
/// user's plan, and only if there is none from that of a Basics Station server.
struct DownlinkPolicy {
    FrequencyRange band{}; ///< by default none: every downlink is refused
    /// What the radio sends at full amplitude. If it is unknown, requests for a power are ignored.
    std::optional<double> full_power_dbm{};
    double delay_s = 0; ///< the radio's, in and out, by which downlinks leave earlier
    BandRules rules{};
    bool enforces_rules = false;          ///< also on the requests that do not ask for it
    std::optional<BeaconFormat> beacon{}; ///< none: only if a server asks for beacons
    std::optional<Location> location{};   ///< none: that of the radio's GPS receiver
};

/// Takes the requests of all servers, and hands each frame to the radio shortly before its time. It
/// has a thread of its own, so that making a frame's samples holds up no uplink. Any thread may
/// call it.
class CHIRPHOP_API DownlinkScheduler
{
public:
    struct Radio {
        std::function<std::optional<double>()> now_s; ///< on the radio's clock, if that runs
        std::function<void(const Downlink&)> send;    ///< throws if it cannot
        std::function<std::int64_t()> failed{}; ///< how many it took, and then did not send whole
        std::function<std::optional<GpsReference>()> gps{};
        std::function<bool(const Transmitter&)> can_send{}; ///< null: every modem
        /// Is told of each downlink whose time is over, unless it has failed.
        std::function<void(const Downlink&)> has_sent{};
    };

    DownlinkScheduler(const DownlinkPolicy& policy, Radio radio, Report report);
    ~DownlinkScheduler();

    std::optional<double> now_s() const;
    bool may_transmit() const;

    DownlinkVerdict request(DownlinkRequest request);
    /// Takes the first of these that it can, as for RX1 and RX2. A refusal is that of the last.
    DownlinkVerdict request_any(std::vector<DownlinkRequest> choices);
    /// Sends a beacon every 128 s while there is GPS time. None goes back to the policy's.
    void set_beacon(std::optional<BeaconFormat> format);

    /// Where the gateway is, if that is known.
    std::optional<Location> location() const;

    /// Counts a request that its server could not read.
    void count_malformed();

    /// What has been sent in a sub-band, or where there is none in the whole band.
    struct Usage {
        FrequencyRange range;
        double share = 0; ///< of the last hour
        std::optional<double> duty_cycle{};
    };

    /// Since the start.
    struct Status {
        std::int64_t sent = 0;
        std::int64_t refused = 0; ///< or accepted, and then missed
        std::int64_t failed = 0;  ///< of the refused: they counted as sent until the radio's report
        std::int64_t beacons = 0; ///< of the sent
        double airtime_s = 0;
        std::vector<Usage> usage{};
    };
    Status status() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop::gateway
