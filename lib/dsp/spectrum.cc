// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/spectrum.h"

#include "dsp/maths.h"

namespace gr::chirphop::dsp {

Spectrum::Spectrum(int bins) : fft_(bins), window_(bins), block_(bins), spectrum_(bins), sums_(bins)
{
    // Hann's, whose mean square is 3/8.
    for (int index = 0; index < bins; ++index)
        window_[index] = static_cast<float>(squared(std::sin(two_pi * index / (2 * bins))) /
                                            std::sqrt(bins * 3.0 / 8));
}

void Spectrum::push(const Sample* samples, std::size_t count)
{
    const std::size_t bins = window_.size();
    held_.insert(held_.end(), samples, samples + count);
    std::size_t first = 0;
    for (; first + bins <= held_.size(); first += bins / 2)
        add_block(&held_[first]);
    held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(first));
}

void Spectrum::add_block(const Sample* samples)
{
    const std::size_t bins = window_.size();
    for (std::size_t index = 0; index < bins; ++index)
        block_[index] =
            std::isfinite(power_of(samples[index])) ? window_[index] * samples[index] : Sample{};
    fft_(block_, spectrum_);
    for (std::size_t bin = 0; bin < bins; ++bin)
        sums_[bin] += std::norm(std::complex<double>(spectrum_[bin]));
    ++blocks_;
}

std::vector<float> Spectrum::take_mean()
{
    const std::size_t bins = window_.size();
    std::vector<float> mean(bins);
    for (std::size_t bin = 0; bin < bins; ++bin)
        mean[(bin + bins / 2) % bins] =
            static_cast<float>(std::min(1e38, sums_[bin] / std::max(1, blocks_)));
    std::fill(sums_.begin(), sums_.end(), 0);
    blocks_ = 0;
    return mean;
}

} // namespace gr::chirphop::dsp
