// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/dataset.h"

#include "text/file.h"

#include <algorithm>

namespace gr::chirphop {

Dataset::Dataset(Reader reader, std::optional<std::uint64_t> size, Seeker seeker)
    : reader_(std::move(reader)), seeker_(std::move(seeker)), size_(size),
      data_bytes_(size), segments_{{0, size}}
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

std::uint64_t Dataset::within_segment(std::uint64_t count)
{
    if (left_in_segment_ == 0 && next_segment_ < segments_.size()) {
        const Segment& segment = segments_[next_segment_++];
        drop(segment.header_bytes);
        left_in_segment_ = segment.data_bytes.value_or(UINT64_MAX);
    }
    return std::min(count, left_in_segment_);
}

std::size_t Dataset::read_some(std::uint8_t* out, std::size_t count)
{
    const std::size_t got = take(out, within_segment(count));
    left_in_segment_ -= got;
    return got;
}

std::uint64_t Dataset::skip_some(std::uint64_t count)
{
    const std::uint64_t dropped = drop(within_segment(count));
    left_in_segment_ -= dropped;
    return dropped;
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

std::uint64_t Dataset::drop(std::uint64_t count)
{
    constexpr std::uint64_t block_bytes = 1 << 16;
    if (seeker_ && count > head_.size() + block_bytes) {
        seeker_(count - head_.size());
        head_.clear();
        return count;
    }
    Bytes block(std::min(count, block_bytes));
    std::uint64_t dropped = 0;
    for (std::size_t got = 1; dropped < count && got > 0; dropped += got)
        got = take(block.data(), std::min(count - dropped, block_bytes));
    return dropped;
}

Dataset dataset_in(const std::shared_ptr<File>& file, std::uint64_t first,
                   std::optional<std::uint64_t> size)
{
    struct Cursor {
        std::uint64_t place;
        bool has_jumped; ///< until then, the bytes are read straight into place
    };
    const auto cursor = std::make_shared<Cursor>(Cursor{first, first > 0});
    const auto read = [file, cursor](std::uint8_t* out, std::size_t count) {
        if (cursor->has_jumped) {
            const Bytes bytes = file->peek(cursor->place, count);
            count = std::copy(bytes.begin(), bytes.end(), out) - out;
        } else {
            count = file->read_some(out, count);
        }
        cursor->place += count;
        return count;
    };
    const auto seek = [cursor](std::uint64_t count) { *cursor = {cursor->place + count, true}; };
    return {read, size, size ? Dataset::Seeker(seek) : Dataset::Seeker()};
}

} // namespace gr::chirphop
