// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/dataset.h"

#include <algorithm>

namespace gr::chirphop {

Dataset::Dataset(Reader reader, std::optional<std::uint64_t> size)
    : reader_(std::move(reader)), size_(size), data_bytes_(size), segments_{{0, size}}
{
}

const Bytes& Dataset::head(std::size_t count)
{
    for (std::size_t got = 1; head_.size() < count && got > 0;) {
        const std::size_t held = head_.size();
        head_.resize(count);
        got = reader_(&head_[held], count - held);
        head_.resize(held + got);
    }
    return head_;
}

bool Dataset::lay_out(const std::vector<Segment>& segments, std::uint64_t trailing_bytes)
{
    std::uint64_t left = size_.value_or(UINT64_MAX);
    bool is_whole = true;
    const auto claim = [&](std::uint64_t wanted) {
        const std::uint64_t granted = std::min(wanted, left);
        is_whole = is_whole && granted == wanted;
        left -= granted;
        return granted;
    };
    claim(trailing_bytes);

    segments_.clear();
    std::uint64_t total = 0;
    Segment next; // gathers the headers, centres and times of segments without samples
    for (const Segment& segment : segments) {
        next.header_bytes += claim(segment.header_bytes);
        next.center_hz = segment.center_hz ? segment.center_hz : next.center_hz;
        next.start_time = segment.start_time ? segment.start_time : next.start_time;
        const std::uint64_t bytes = claim(segment.data_bytes.value_or(left));
        next.data_bytes = bytes;
        total += bytes;
        if (bytes > 0) {
            segments_.push_back(next);
            next.header_bytes = 0;
            next.start_time.reset();
        }
    }
    if (segments_.empty())
        segments_.push_back({0, 0, next.center_hz});
    data_bytes_ = size_ ? std::optional(total) : std::nullopt;
    return is_whole;
}

std::size_t Dataset::read_some(std::uint8_t* out, std::size_t count)
{
    if (left_in_segment_ == 0 && next_segment_ < segments_.size()) {
        const Segment& segment = segments_[next_segment_++];
        skip(segment.header_bytes);
        left_in_segment_ = segment.data_bytes.value_or(UINT64_MAX);
    }
    const std::size_t got = take(out, std::min<std::uint64_t>(count, left_in_segment_));
    left_in_segment_ -= got;
    return got;
}

std::size_t Dataset::take(std::uint8_t* out, std::size_t count)
{
    if (head_.empty())
        return count == 0 ? 0 : reader_(out, count);
    count = std::min(count, head_.size());
    std::copy_n(head_.begin(), count, out);
    head_.erase(head_.begin(), head_.begin() + static_cast<std::ptrdiff_t>(count));
    return count;
}

void Dataset::skip(std::uint64_t count)
{
    Bytes dropped(std::min<std::uint64_t>(count, 1 << 16));
    for (std::size_t got = 1; count > 0 && got > 0; count -= got)
        got = take(dropped.data(), std::min<std::uint64_t>(count, dropped.size()));
}

} // namespace gr::chirphop
