// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "receiver/kept_frame.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>

namespace gr::chirphop {

/// Whether `frame` is the `other` one again, or its ghost.
using DuplicateTest = bool (*)(const Frame& frame, const Frame& other);

/// Lets one frame through for each transmission, however many channels hear it.
///
/// Each copy is held for a while, and is dropped if a better one comes in that time or if another
/// has already passed. Times are counted in the input's samples, so the result does not depend on
/// when take() is called. A `Result` is a Frame, or derives from it.
template <typename Result = Frame>
class DuplicateFilter
{
public:
    /// A frame as one channel heard it.
    struct Copy {
        Result frame;
        int channel;
        std::int64_t sample; ///< at which the channel gave it
        std::int64_t due;    ///< the last sample at which a better copy may come
        /// Only copies with the same test are compared. Null: the frame always passes.
        DuplicateTest test;
        bool is_duplicate = false; ///< the verdict
    };

    /// Copies are added in the order of their samples.
    void add(Copy copy) { held_.emplace(copy.due, std::move(copy)); }

    /// The copies that are due before `sample`, with their verdicts. All that the channels gave
    /// before that sample must have been added.
    std::vector<Copy> take(std::int64_t sample)
    {
        std::vector<Copy> judged;
        while (!held_.empty() && held_.begin()->first < sample) {
            Copy& copy = judged.emplace_back(std::move(held_.begin()->second));
            held_.erase(held_.begin());
            if (copy.test == nullptr)
                continue;
            copy.is_duplicate = has_passed(copy) || has_better_copy(copy);
            if (!copy.is_duplicate)
                passed_.push_back({without_soft_values(copy.frame), copy.channel, copy.test});
            if (passed_.size() > remembered_frames)
                passed_.pop_front();
        }
        return judged;
    }

private:
    /// Frames that are kept to recognise their late copies. Each new frame is compared with all.
    static constexpr std::size_t remembered_frames = 256;
    /// Copies that differ by less than this are taken as equally strong.
    static constexpr double same_power_db = 3;

    struct Passed {
        Frame frame;
        int channel;
        DuplicateTest test;
    };

    /// A channel tells its own frames apart, so two with different payloads are a collision.
    template <typename Other>
    static bool repeats(const Copy& copy, const Other& other)
    {
        return copy.test == other.test &&
               (copy.channel != other.channel || copy.frame.payload == other.frame.payload) &&
               copy.test(copy.frame, other.frame);
    }

    /// A good frame, then a stronger one, then one that is nearer to its channel's centre.
    static bool is_better(const Frame& frame, const Frame& other)
    {
        if ((frame.crc == Crc::bad) != (other.crc == Crc::bad))
            return other.crc == Crc::bad;
        if (std::abs(frame.power_dbfs - other.power_dbfs) > same_power_db)
            return frame.power_dbfs > other.power_dbfs;
        return std::abs(frame.cfo_hz) < std::abs(other.cfo_hz);
    }

    bool has_passed(const Copy& copy) const
    {
        return std::any_of(passed_.begin(), passed_.end(),
                           [&](const Passed& other) { return repeats(copy, other); });
    }

    bool has_better_copy(const Copy& copy) const
    {
        return std::any_of(held_.begin(), held_.end(), [&](const auto& entry) {
            const Copy& other = entry.second;
            return other.sample <= copy.due && is_better(other.frame, copy.frame) &&
                   repeats(copy, other);
        });
    }

    std::multimap<std::int64_t, Copy> held_; ///< by when they are due
    std::deque<Passed> passed_;
};

} // namespace gr::chirphop
