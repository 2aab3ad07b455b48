// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gps.h>

#include <deque>

namespace gr::chirphop::gateway {

/// Follows a radio's pulses per second, each of which comes with the second that it has started.
class GpsClock
{
public:
    /// Its rate is ignored. A pulse that does not fit the last suspends the reference until the
    /// next.
    void add(const GpsReference& pulse);

    /// The GPS receiver has lost its lock, or the radio's clock has been set.
    void reset();

    /// Nothing unless there has been a good pulse lately, on the radio's clock.
    std::optional<GpsReference> reference(const Timestamp& now) const;

private:
    std::deque<GpsReference> pulses_;
    bool is_in_doubt_ = false;
};

} // namespace gr::chirphop::gateway
