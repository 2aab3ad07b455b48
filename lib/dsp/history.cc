// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/history.h"

#include "dsp/prefetch.h"

#include <algorithm>
#include <functional>

namespace gr::chirphop::dsp {

template <typename Visit>
void History::for_each_part(std::int64_t first, int count, Visit visit) const
{
    const std::int64_t stop = std::min(first + count, end_);
    for (std::int64_t at = std::max(first, begin()); at < stop;) {
        const std::int64_t length = std::min(stop - at, page_size - at % page_size);
        visit(at / page_size - first_page_, at % page_size, at - first, length);
        at += length;
    }
}

void History::append(const Sample* samples, int count)
{
    end_ += count;
    while (begin() + static_cast<std::int64_t>(pages_.size()) * page_size < end_) {
        if (spares_.empty())
            spares_.emplace_back(page_size);
        pages_.push_back(std::move(spares_.back()));
        spares_.pop_back();
    }
    overwrite(end_ - count, samples, count);
    // The next samples are likely to be as many.
    if (const std::int64_t place = end_ % page_size; place > 0)
        prefetch(&pages_.back()[place], std::min<std::int64_t>(count, page_size - place));
}

const Sample* History::read(std::int64_t first, int count, Buffer& scratch) const
{
    const bool all_held = first >= begin() && first + count <= end_;
    if (all_held && count > 0 && first % page_size + count <= page_size)
        return pages_[first / page_size - first_page_].data() + first % page_size;
    scratch.resize(std::max<std::size_t>(scratch.size(), count));
    if (!all_held)
        std::fill_n(scratch.begin(), count, Sample{});
    for_each_part(first, count, [&](auto page, auto place, auto offset, auto length) {
        std::copy_n(pages_[page].data() + place, length, scratch.data() + offset);
    });
    return scratch.data();
}

void History::overwrite(std::int64_t first, const Sample* samples, int count)
{
    for_each_part(first, count, [&](auto page, auto place, auto offset, auto length) {
        std::copy_n(samples + offset, length, pages_[page].data() + place);
    });
}

void History::subtract(std::int64_t first, const Sample* samples, int count)
{
    for_each_part(first, count, [&](auto page, auto place, auto offset, auto length) {
        Sample* held = pages_[page].data() + place;
        std::transform(held, held + length, samples + offset, held, std::minus<>());
    });
}

void History::forget_before(std::int64_t index)
{
    while (begin() + page_size <= std::min(index, end_)) {
        if (spares_.size() < max_spares)
            spares_.push_back(std::move(pages_.front()));
        pages_.pop_front();
        ++first_page_;
    }
}

} // namespace gr::chirphop::dsp
