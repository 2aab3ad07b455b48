// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace gr::chirphop::dsp {

// Order statistics of a few dozen numbers. In noise, every branch of a sort is a guess, so these
// compare all with all instead, which a vector unit does in less time.

/// The median of the first `count` values. The others are infinite.
template <std::size_t Size>
float median_of_few(const std::array<float, Size>& values, int count = Size)
{
    std::array<int, Size> smaller{};
    for (const float other : values)
#pragma omp simd
        for (std::size_t own = 0; own < Size; ++own)
            smaller[own] += other < values[own] ? 1 : 0;
    float found = -INFINITY;
#pragma omp simd reduction(max : found)
    for (std::size_t own = 0; own < Size; ++own) {
        const float value = values[own];
        const float entry = smaller[own] <= count / 2 ? value : -INFINITY;
        found = entry > found ? entry : found;
    }
    return found;
}

/// The values in a running median's span, in order of size. They are finite.
class Ranking
{
public:
    void add(float value)
    {
        values_.insert(std::upper_bound(values_.begin(), values_.begin() + 1 + count_++, value),
                       value);
        next_ = values_;
    }

    /// `leaving` is one of the values.
    void replace(float leaving, float entering)
    {
        kernels().rerank(&next_[1], &values_[1], count_, leaving, entering);
        std::swap(values_, next_);
    }

    float median() const { return values_[1 + count_ / 2]; }

private:
    /// With the ends and the room that the kernel needs.
    static std::vector<float> none()
    {
        std::vector<float> values(18, INFINITY);
        values.front() = -INFINITY;
        return values;
    }

    std::vector<float> values_ = none();
    std::vector<float> next_;
    int count_ = 0;
};

} // namespace gr::chirphop::dsp
