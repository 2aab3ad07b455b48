// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/dechirper.h"

#include "dsp/kernels.h"

namespace gr::chirphop::lora {
namespace {

/// What dechirps a window of `band_`, whose frequencies are half the width too high.
dsp::Sweep dechirping(Dechirper::Slope slope, int chips, double late, double chips_a_sample)
{
    const dsp::Sweep up = dsp::Sweep{0, -0.5, 1.0 / chips}.from(-late);
    const dsp::Sweep sweep = dsp::Sweep{0, -0.5} + (slope == Dechirper::Slope::up ? -up : up);
    return {sweep.turns, sweep.rate * chips_a_sample, sweep.slope * dsp::squared(chips_a_sample)};
}

} // namespace

Dechirper::Dechirper(const dsp::History& samples, int sf, int samples_a_chip)
    : samples_(samples), chips_(1 << sf), samples_a_chip_(samples_a_chip)
{
}

void Dechirper::filter(std::int64_t first, double shift)
{
    const int size = chips_ * samples_a_chip_;
    window_.resize(size);
    spectrum_.resize(size);
    dsp::kernels().mix(window_.data(), samples_.read(first, size, scratch_), size,
                       {0, (chips_ / 2.0 - shift) / size});
    dsp::Fft{size}(window_, spectrum_);
    band_.resize(chips_);
    const float scale = 1 / (static_cast<float>(size) * static_cast<float>(chips_));
    std::transform(spectrum_.begin(), spectrum_.begin() + chips_, band_.begin(),
                   [scale](Sample bin) { return scale * bin; });
}

std::vector<float> Dechirper::correlate(Slope slope, double late)
{
    dsp::Fft{chips_, dsp::Fft::Direction::inverse}(band_, window_);
    dsp::kernels().mix(window_.data(), window_.data(), chips_, dechirping(slope, chips_, late, 1));
    dsp::Fft{chips_}(window_, spectrum_);
    std::vector<float> sizes(chips_);
    std::transform(spectrum_.begin(), spectrum_.begin() + chips_, sizes.begin(), dsp::magnitude_of);
    return sizes;
}

std::vector<float> Dechirper::magnitudes(std::int64_t first, double shift, Slope slope, double late)
{
    filter(first, shift);
    return correlate(slope, late);
}

std::vector<float> Dechirper::exact_magnitudes(double start, double shift)
{
    const std::int64_t first = std::llround(start * samples_a_chip_);
    filter(first, shift);
    const double late = start - static_cast<double>(first) / samples_a_chip_;
    dsp::kernels().mix(band_.data(), band_.data(), chips_, {0, late / chips_});
    return correlate(Slope::up, 0);
}

const dsp::Buffer& Dechirper::parts(std::int64_t first, double shift, Slope slope, int padding)
{
    const int size = 2 * chips_;
    filter(first, shift);
    for (Sample& bin : band_)
        bin *= 0.5F;
    band_.resize(size);
    window_.assign(static_cast<std::size_t>(size) * padding, {});
    spectrum_.resize(window_.size());
    dsp::Fft{size, dsp::Fft::Direction::inverse}(band_, window_);
    dsp::kernels().mix(window_.data(), window_.data(), size, dechirping(slope, chips_, 0, 0.5));
    dsp::Fft{size * padding}(window_, spectrum_);
    return spectrum_;
}

void add_magnitudes(std::vector<float>& sum, const std::vector<float>& more)
{
    sum.resize(more.size());
    std::transform(sum.begin(), sum.end(), more.begin(), sum.begin(), std::plus<>());
}

} // namespace gr::chirphop::lora
