// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/downlinks.h>

namespace gr::chirphop::gateway {

/// When a transceiver sends: by p-persistent carrier sense multiple access (CSMA), as KISS has it.
/// A channel that has been clear for some slots is taken at once.
struct ChannelAccess {
    bool listens_first = true;
    double persistence = 0.25; ///< the probability of sending in a clear slot
    /// None: the time that others need to notice a frame, which suits the format.
    std::optional<double> slot_s{};
    double max_wait_s = 60;    ///< for a channel that stays busy
    int max_waiting = 32;      ///< payloads
    std::optional<int> seed{}; ///< of the back-off; none: a random one
};

/// What has become of a payload.
struct CHIRPHOP_API SendResult {
    enum class Error { none, off, too_long, full, busy, forbidden, radio, stopped };

    Bytes payload;
    Error error = Error::none;
    std::string reason{}; ///< for people: the cause and the fix
    double time_s = 0;    ///< at which it left, on the radio's clock
    double look_s = 0;    ///< until which the channel had been looked at before that
};

/// The keys `payload` and `sent`; and `rx_time_s` and `look_s`, or else `error` and `reason`.
CHIRPHOP_API Record record_of(const SendResult& result);

/// Sends payloads in turn on one channel, each when that is clear and the band's rules allow it. It
/// has no thread or clock: look() moves it on. Any thread may call it.
class CHIRPHOP_API Transceiver
{
public:
    struct Channel {
        Transmitter transmitter;
        double freq_hz = 0;
        std::optional<double> power_dbm{};
    };

    /// A transmit queue's way in, such as DownlinkScheduler::request().
    using Queue = std::function<DownlinkVerdict(DownlinkRequest)>;
    /// Is called once for each payload, on the thread of offer(), look() or abandon().
    using Done = std::function<void(const SendResult&)>;

    /// Throws std::invalid_argument.
    Transceiver(Channel channel, const ChannelAccess& access);
    ~Transceiver();

    /// Returns false, and does not call `done`, if too many wait: offer it again later.
    bool offer(Bytes payload, Done done);

    /// Tells whether the channel was busy at `look_s`, shortly before `now_s`. Call it every few
    /// milliseconds, from one thread.
    void look(double now_s, double look_s, bool is_busy, const Queue& queue);

    /// For a queue that has gone: what it had is offered to the next. With `is_final`, all that
    /// waits fails.
    void abandon(bool is_final);

    // A change holds from the next payload on.
    Channel channel() const;
    void set_channel(Channel channel);
    ChannelAccess access() const;
    void set_access(const ChannelAccess& access);

    bool is_busy() const; ///< as last told

private:
    struct Impl;
    std::shared_ptr<Impl> impl_;
};

} // namespace gr::chirphop::gateway

namespace gr::chirphop {

template <>
struct Names<gateway::SendResult::Error> {
    static constexpr auto what = "error";
    static constexpr std::array list{"none", "off",       "too_long", "full",
                                     "busy", "forbidden", "radio",    "stopped"};
};

} // namespace gr::chirphop
