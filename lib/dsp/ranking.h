// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace gr::chirphop::dsp {

// Order statistics of a few dozen numbers. In noise, every branch of a sort is a guess, so these
// compare all with all instead, which a vector unit does in less time.

/// The value that has `rank` smaller ones.
inline float ranked(const float* values, int count, int rank)
{
    float found = -INFINITY;
    for (int own = 0; own < count; ++own) {
        int smaller = 0;
#pragma GCC unroll 1 // or a short loop is unrolled before it can be vectorised
        for (int other = 0; other < count; ++other)
            smaller += values[other] < values[own] ? 1 : 0;
        const float entry = smaller <= rank ? values[own] : -INFINITY;
        found = entry > found ? entry : found;
    }
    return found;
}

template <typename Floats>
float median_of_few(const Floats& values)
{
    const auto count = static_cast<int>(values.size());
    return ranked(values.data(), count, count / 2);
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
