// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/tuning.h"

#include <chrono>

namespace gr::chirphop::gateway {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point then)
{
    return std::chrono::duration<double>(Clock::now() - then).count();
}

/// Samples without a gap.
struct Chunk {
    double time_s = 0; ///< of the first, on a clock that never goes back
    std::vector<Samples> inputs;

    std::int64_t size() const { return static_cast<std::int64_t>(inputs.front().size()); }
};

/// Where a live receiver's samples come from.
class Source
{
public:
    virtual ~Source() = default;

    /// The next samples, if they come within about a tenth of a second.
    virtual std::optional<Chunk> read() = 0;

    /// Known once read() has given samples.
    virtual Tuning tuning() const = 0;

    virtual bool has_ended() const { return false; }
};

} // namespace gr::chirphop::gateway
