// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/timeline.h"

#include <algorithm>

namespace gr::chirphop {
namespace {

/// A smaller step is a recorder's rounding, and `unix_time_s` would not show it.
constexpr double min_jump_s = 1e-3;

} // namespace

void Timeline::mark(std::uint64_t sample, const Timestamp& time)
{
    // A recorder that gives each capture the same time means that of the whole recording.
    const bool is_repeated = last_stated_ && time - *last_stated_ == 0;
    last_stated_ = time;
    const auto place = static_cast<std::int64_t>(sample);
    const std::optional<Timestamp> expected = time_at(place);
    if (!expected || (!is_repeated && std::abs(time - *expected) >= min_jump_s))
        marks_.push_back({place, time});
}

void Timeline::start_at(const Timestamp& time)
{
    if (const std::optional<Timestamp> start = time_at(0))
        for (Mark& mark : marks_)
            mark.time = time + (mark.time - *start);
    else
        marks_.push_back({0, time});
}

std::vector<Timeline::Mark>::const_iterator Timeline::mark_after(std::int64_t sample) const
{
    return std::partition_point(marks_.begin() + (marks_.empty() ? 0 : 1), marks_.end(),
                                [sample](const Mark& mark) { return mark.sample <= sample; });
}

std::optional<Timestamp> Timeline::time_at(std::int64_t sample) const
{
    if (marks_.empty())
        return std::nullopt;
    const Mark& mark = *std::prev(mark_after(sample));
    return mark.time + static_cast<double>(sample - mark.sample) / rate_hz_;
}

std::uint64_t Timeline::jump_after(std::uint64_t sample) const
{
    const auto mark = mark_after(static_cast<std::int64_t>(sample));
    return mark == marks_.end() ? UINT64_MAX : mark->sample;
}

} // namespace gr::chirphop
