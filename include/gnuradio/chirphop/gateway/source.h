// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/gps.h>
#include <gnuradio/chirphop/samples.h>
#include <gnuradio/chirphop/timestamp.h>
#include <gnuradio/chirphop/tuning.h>

#include <chrono>
#include <optional>
#include <stdexcept>

namespace gr::chirphop::gateway {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point then)
{
    return std::chrono::duration<double>(Clock::now() - then).count();
}

using chirphop::Tuning;
using Span = ChannelBand;

/// Samples without a gap.
struct Chunk {
    double time_s = 0; ///< of the first, on a clock that never goes back
    std::vector<Samples> inputs;
    std::optional<Timestamp> time{}; ///< `time_s` without its rounding, if the source has that

    Timestamp start() const { return time.value_or(Timestamp(time_s)); }
    std::int64_t size() const { return static_cast<std::int64_t>(inputs.front().size()); }
};

struct Downlink;

/// Where a live receiver's samples come from.
class CHIRPHOP_API Source
{
public:
    virtual ~Source() = default;

    /// The next samples, if they come within about a tenth of a second.
    virtual std::optional<Chunk> read() = 0;

    /// Known once read() has given samples.
    virtual Tuning tuning() const = 0;

    virtual bool has_ended() const { return false; }

    /// A radio has a DC offset, and may not cover all the channels that it was tuned for.
    virtual bool is_radio() const { return false; }

    /// How often it has come back after a failure; nothing for a source that cannot.
    virtual std::optional<std::int64_t> reopenings() const { return std::nullopt; }

    /// How much of its signal has reached the ADC's full scale.
    virtual double clipped_s() const { return 0; }

    // For a source that can also transmit. Any thread may call these.

    /// The time on the clock of its chunks; nothing while that is unknown, and then nothing is
    /// sent.
    virtual std::optional<double> now_s() const { return std::nullopt; }

    /// Throws std::runtime_error if it cannot.
    virtual void send(const Downlink& /*downlink*/) const
    {
        throw std::runtime_error("this source cannot transmit");
    }

    /// How many downlinks send() has taken that then were late or broke off.
    virtual std::int64_t failed_downlinks() const { return 0; }

    /// Whether it has been set up for GPS time.
    virtual bool has_gps() const { return false; }

    /// Nothing while it has no lock.
    virtual std::optional<GpsReference> gps() const { return std::nullopt; }

    /// For a recording: the Unix time at which it was started, if that is known.
    virtual std::optional<Timestamp> recorded_at() const { return std::nullopt; }
};

} // namespace gr::chirphop::gateway
