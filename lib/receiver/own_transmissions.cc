// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/own_transmissions.h"

#include <algorithm>

namespace gr::chirphop {
namespace {

/// More than can be sent while a receiver lags.
constexpr std::size_t max_sent = 256;
/// A frame that no CRC vouches for may be our own, misread. It is taken for that if it starts or
/// ends with ours, to this share of the airtime and the radio's delay.
constexpr double same_edge_share = 0.02;
constexpr double max_radio_delay_s = 1e-3;

} // namespace

void OwnTransmissions::add(double start_s, double end_s, const Bytes& payload)
{
    const std::lock_guard lock(mutex_);
    sent_.push_back({start_s, end_s, payload});
    if (sent_.size() > max_sent)
        sent_.pop_front();
}

bool OwnTransmissions::includes(const Frame& frame) const
{
    const double end_s = frame.time_s + frame.duration_s;
    const std::lock_guard lock(mutex_);
    return std::any_of(sent_.begin(), sent_.end(), [&](const Sent& own) {
        if (frame.payload == own.payload)
            return frame.time_s < own.end_s && end_s > own.start_s;
        return frame.crc != Crc::ok &&
               std::min(std::abs(frame.time_s - own.start_s), std::abs(end_s - own.end_s)) <
                   max_radio_delay_s + same_edge_share * (own.end_s - own.start_s);
    });
}

} // namespace gr::chirphop
