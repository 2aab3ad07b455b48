// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <cstdint>

namespace gr::chirphop {

/// How far signals have come in a receiver, for status lines and for telling why nothing decoded.
struct Counters {
    std::int64_t preambles = 0;  ///< preambles with an SFD, or valid LR-FHSS headers
    std::int64_t frames = 0;     ///< good frames
    std::int64_t bad = 0;        ///< frames with a valid header whose payload failed
    std::int64_t filtered = 0;   ///< good frames with another sync word than the one asked for
    std::int64_t dropped = 0;    ///< signals given up because too many were under way
    std::int64_t unreadable = 0; ///< valid headers with a coding rate that cannot be decoded
    /// Of the bad frames, those with these two Refusals. All the others have failed the CRC.
    std::int64_t unreliable = 0;
    std::int64_t cut_off = 0;

    Counters& operator+=(const Counters& other)
    {
        preambles += other.preambles;
        frames += other.frames;
        bad += other.bad;
        filtered += other.filtered;
        dropped += other.dropped;
        unreadable += other.unreadable;
        unreliable += other.unreliable;
        cut_off += other.cut_off;
        return *this;
    }
};

} // namespace gr::chirphop
