// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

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
        values_.insert(std::upper_bound(values_.begin(), values_.end(), value), value);
        rest_.resize(values_.size() - 1);
    }

    /// `leaving` is one of the values.
    void replace(float leaving, float entering)
    {
        const auto count = static_cast<int>(values_.size()) - 2;
        float* values = values_.data();
        float* rest = rest_.data();
#pragma omp simd
        for (int n = 0; n <= count; ++n) {
            const float own = values[n];
            const float next = values[n + 1];
            rest[n] = own < leaving ? own : next;
        }
#pragma omp simd
        for (int n = 0; n < count; ++n) {
            const float upper = rest[n + 1] < entering ? rest[n + 1] : entering;
            values[n + 1] = rest[n] > upper ? rest[n] : upper;
        }
    }

    float median() const { return values_[values_.size() / 2]; }

private:
    std::vector<float> values_{-INFINITY, INFINITY}; ///< the two ends spare replace() its branches
    std::vector<float> rest_;
};

} // namespace gr::chirphop::dsp
