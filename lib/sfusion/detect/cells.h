// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "lora/sync/estimate.h"

#include <functional>

namespace gr::chirphop::sfusion {

/// The matched filter of one window, with a cell for each half chip of STO. Cell 2 v is the
/// lora::Correlator's bin v without that chirp's start phase, so a later chirp shows in a lower
/// cell. One spectrum of the window serves both half chips and both directions.
class CellCorrelator
{
public:
    explicit CellCorrelator(int sf);

    /// Takes the window that starts `at`, without its carrier.
    void take(const dsp::SampleSource& source, const lora::Estimate& at);

    /// Correlates that window with the up-chirp, or with the down-chirp if `direction` is -1.
    void correlate(dsp::Buffer& cells, int direction = 1);

private:
    struct Filters;
    static const Filters& filters_of(int sf);

    int cells_;
    const Filters& filters_;
    dsp::Fft fft_;
    dsp::Buffer scratch_, spectrum_, product_;
};

/// The greatest of some powers.
float greatest_of(const std::vector<float>& powers);

/// sums[n] += values[n + shift], cyclically. Their size is a power of two.
template <typename Row>
void add_shifted(Row& sums, const Row& values, int shift)
{
    const int first = shift & (static_cast<int>(sums.size()) - 1);
    std::transform(values.begin() + first, values.end(), sums.begin(), sums.begin(), std::plus<>());
    std::transform(values.begin(), values.begin() + first, sums.end() - first, sums.end() - first,
                   std::plus<>());
}

} // namespace gr::chirphop::sfusion
