// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/detect/cells.h"

#include "dsp/kernels.h"

#include <map>
#include <mutex>

namespace gr::chirphop::sfusion {
namespace {

/// A chirp's spectrum has skirts beyond N / 2. This many times sqrt(N) bins of them are kept; more
/// gains little, and takes longer.
constexpr double skirt_width = 1.5;

} // namespace

struct CellCorrelator::Filters {
    int half_width; ///< the bins that are kept to each side of zero
    dsp::Buffer up, down;

    explicit Filters(int chips)
        : half_width(chips / 2 + static_cast<int>(skirt_width * std::sqrt(chips))), up(2 * chips),
          down(2 * chips)
    {
        const int size = 2 * chips;
        dsp::Buffer chirp(size);
        dsp::Buffer spectrum(size);
        dsp::kernels().sweep(chirp.data(), size, lora::Chirp{chips}.sweep(0, 0.5, false));
        dsp::Fft{size}(chirp, spectrum);
        const float scale = 1 / dsp::squared(static_cast<float>(size));
        for (int bin = 0; bin < size; ++bin) {
            up[bin] = scale * std::conj(spectrum[bin]);
            down[bin] = scale * spectrum[dsp::wrap(-bin, size)];
        }
    }
};

const CellCorrelator::Filters& CellCorrelator::filters_of(int sf)
{
    static std::mutex mutex;
    static std::map<int, Filters> filters;
    const std::lock_guard lock(mutex);
    return filters.try_emplace(sf, 1 << sf).first->second;
}

CellCorrelator::CellCorrelator(int sf)
    : cells_(lora::oversampling << sf), filters_(filters_of(sf)), fft_(cells_), scratch_(cells_),
      spectrum_(cells_), product_(cells_)
{
}

void CellCorrelator::take(const dsp::SampleSource& source, const lora::Estimate& at)
{
    const double start = at.start() + at.sfo; // the STO at mid-symbol
    const double first = std::round(start);
    const Sample* samples = source.read(static_cast<std::int64_t>(first), cells_, scratch_);
    dsp::kernels().mix(scratch_.data(), samples, cells_,
                       -at.carrier(first, cells_ / lora::oversampling));
    fft_(scratch_, spectrum_);
    if (start == first)
        return;
    // The fraction of a sample is a phase slope.
    const int width = filters_.half_width;
    const dsp::Sweep advance{0, (start - first) / cells_, 0};
    Sample* negative = &spectrum_[cells_ - width];
    dsp::kernels().mix(negative, negative, width, advance.from(-width));
    dsp::kernels().mix(spectrum_.data(), spectrum_.data(), width, advance);
}

void CellCorrelator::correlate(dsp::Buffer& cells, int direction)
{
    const dsp::Buffer& filter = direction > 0 ? filters_.up : filters_.down;
    for (const int first : {0, cells_ - filters_.half_width})
        dsp::kernels().multiply(&product_[first], &spectrum_[first], &filter[first],
                                filters_.half_width);
    cells.resize(cells_);
    fft_(product_, cells);
}

float greatest_of(const std::vector<float>& powers)
{
    const float* values = powers.data();
    return dsp::kernels().greatest_minimum(values, values, values, static_cast<int>(powers.size()));
}

} // namespace gr::chirphop::sfusion
