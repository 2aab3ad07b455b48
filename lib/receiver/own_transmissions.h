// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include <deque>
#include <mutex>

namespace gr::chirphop {

/// What a station has lately sent, to know it again if it leaks into the receiver. It goes by the
/// time and the payload alone, since a mirror image has another frequency and chirp direction. Any
/// thread may call it.
class OwnTransmissions
{
public:
    void add(double start_s, double end_s, const Bytes& payload);

    bool includes(const Frame& frame) const;

private:
    struct Sent {
        double start_s;
        double end_s;
        Bytes payload;
    };

    mutable std::mutex mutex_;
    std::deque<Sent> sent_;
};

} // namespace gr::chirphop
