// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "dsp/kernels.h"

#include <deque>
#include <vector>

namespace gr::chirphop::dsp {

/// Some packs, and the unit of each.
struct PackedView {
    const Pack* packs;
    const float* units;
};

/// Samples in half the memory: block floating point. Each pack's errors are 70 dB below its
/// samples' mean power. All places and counts are in samples, and are whole numbers of packs.
class PackedSamples
{
public:
    PackedSamples() = default;
    explicit PackedSamples(int size) : packs_(size / Pack::size), units_(size / Pack::size) {}

    int size() const { return static_cast<int>(units_.size()) * Pack::size; }
    PackedView from(int first) const
    {
        return {&packs_[first / Pack::size], &units_[first / Pack::size]};
    }

    /// `count` may end within a pack, whose rest becomes zero.
    void write(int first, const Sample* samples, int count);

    void read(int first, Sample* samples, int count) const
    {
        kernels().unpack(samples, from(first).packs, from(first).units, count / Pack::size);
    }

    void scale(float factor)
    {
        for (float& unit : units_)
            unit *= factor;
    }

    /// Takes any number of a source's samples from `first` on, and zeros from there up to `size`.
    void take(const SampleSource& source, std::int64_t first, int count, int size, Buffer& scratch);

private:
    std::vector<Pack> packs_;
    std::vector<float> units_;
};

/// The summed power of `count` samples, which their units alone tell.
float energy_of(PackedView samples, int count);

/// The recent part of a stream, as a History keeps it, but packed.
class PackedHistory
{
public:
    static constexpr int page_size = 4096;

    std::int64_t end() const { return end_; }

    /// Replaces the samples that it holds of this range, and appends those from its end on.
    void write(std::int64_t first, const Sample* samples, int count);

    /// The samples from `first` to the end of its page. Those that it has forgotten are zero.
    PackedView from(std::int64_t first) const;

    void forget_before(std::int64_t index);

private:
    std::deque<PackedSamples> pages_;
    std::vector<PackedSamples> spares_;
    std::int64_t first_page_ = 0;
    std::int64_t end_ = 0;
};

} // namespace gr::chirphop::dsp
