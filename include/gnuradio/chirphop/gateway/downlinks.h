// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/channel_plan.h>
#include <gnuradio/chirphop/modem.h>
#include <gnuradio/chirphop/timestamp.h>

namespace gr::chirphop::gateway {

/// What a network server asks to be sent, whatever its protocol. Times are on the radio's clock.
struct DownlinkRequest {
    enum class When { now, radio_time, gps_time };
    When when = When::now;
    double time_s = 0;
    double freq_hz = 0;
    std::optional<double> power_dbm{};
    Transmitter transmitter{};
    Bytes payload{};
    /// Is told the frame's start, on the scheduler's thread, once its time is over and the radio
    /// has reported no failure. May be null.
    std::function<void(double time_s)> when_sent{};
    std::optional<Timestamp> time{}; ///< `time_s` without its rounding, if the server has that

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
};

enum class Refusal { none, frequency, no_gps, too_late, too_early, collision };

struct DownlinkVerdict {
    Refusal refusal = Refusal::none;
    std::optional<double> power_dbm{}; ///< if it is sent with less than was asked for
};

/// What the user allows to be sent. No server can change it.
struct DownlinkPolicy {
    FrequencyRange band{}; ///< by default none: every downlink is refused
    /// What the radio sends at full amplitude. If it is unknown, requests for a power are ignored.
    std::optional<double> full_power_dbm{};
    double delay_s = 0; ///< the radio's, in and out, by which downlinks leave earlier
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
    };

    DownlinkScheduler(const DownlinkPolicy& policy, Radio radio, Report report);
    ~DownlinkScheduler();

    std::optional<double> now_s() const;
    bool may_transmit() const;

    DownlinkVerdict request(DownlinkRequest request);
    /// Takes the first of these that it can, as for RX1 and RX2. A refusal is that of the last.
    DownlinkVerdict request_any(std::vector<DownlinkRequest> choices);
    /// Counts a request that its server could not read.
    void count_malformed();

    /// Since the start.
    struct Status {
        std::int64_t sent = 0;
        std::int64_t refused = 0; ///< or accepted, and then missed
        std::int64_t failed = 0;  ///< of the refused: they counted as sent until the radio's report
    };
    Status status() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop::gateway
