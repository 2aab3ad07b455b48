// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/packed.h"

namespace gr::chirphop::dsp {

void PackedSamples::write(int first, const Sample* samples, int count)
{
    const int pack = first / Pack::size;
    const int whole = count / Pack::size;
    kernels().pack(packs_.data() + pack, units_.data() + pack, samples, whole);
    if (count % Pack::size == 0)
        return;
    std::array<Sample, Pack::size> rest{};
    std::copy(samples + whole * Pack::size, samples + count, rest.begin());
    kernels().pack(&packs_[pack + whole], &units_[pack + whole], rest.data(), 1);
}

void PackedSamples::take(const SampleSource& source, std::int64_t first, int count, int size,
                         Buffer& scratch)
{
    // In pieces, which a history mostly holds in one place.
    constexpr int piece = 1024;
    for (int done = 0; done < count; done += piece) {
        const int length = std::min(piece, count - done);
        write(done, source.read(first + done, length, scratch), length);
    }
    std::fill(units_.begin() + ceil_div(count, Pack::size), units_.begin() + size / Pack::size, 0);
}

float energy_of(PackedView samples, int count)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int index = 0; index < count / Pack::size; ++index)
        sum += squared(Pack::norm * samples.units[index]);
    return sum;
}

void PackedHistory::write(std::int64_t first, const Sample* samples, int count)
{
    const std::int64_t stop = first + count;
    end_ = std::max(end_, stop);
    while ((first_page_ + static_cast<std::int64_t>(pages_.size())) * page_size < end_) {
        if (spares_.empty())
            spares_.emplace_back(page_size);
        pages_.push_back(std::move(spares_.back()));
        spares_.pop_back();
    }
    for (std::int64_t at = std::max(first, first_page_ * page_size); at < stop;) {
        const auto place = static_cast<int>(at % page_size);
        const auto length = static_cast<int>(std::min<std::int64_t>(stop - at, page_size - place));
        pages_[at / page_size - first_page_].write(place, samples + (at - first), length);
        at += length;
    }
}

PackedView PackedHistory::from(std::int64_t first) const
{
    // Never destroyed: a flowgraph's threads may still run while the program exits.
    static const auto& silence = *new PackedSamples(page_size);
    const std::int64_t page = first / page_size - first_page_;
    return (page < 0 ? silence : pages_[page]).from(static_cast<int>(first % page_size));
}

void PackedHistory::forget_before(std::int64_t index)
{
    constexpr std::size_t max_spares = 16;
    for (; (first_page_ + 1) * page_size <= std::min(index, end_); ++first_page_) {
        if (spares_.size() < max_spares)
            spares_.push_back(std::move(pages_.front()));
        pages_.pop_front();
    }
}

} // namespace gr::chirphop::dsp
