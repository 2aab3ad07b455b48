// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/downconverter.h"

#include "dsp/kernels.h"
#include "dsp/prefetch.h"

namespace gr::chirphop {
namespace {

constexpr int margin_ratio = BlockGrid::margin_ratio;
/// The middle and the steepness of the filter's edge, as shares of the channel's rate.
constexpr double edge_frequency = 0.45;
constexpr double edge_width = 0.02;
/// The oversampling that the resampler gets, at least.
constexpr double resampler_headroom = 1.3;

/// The width itself if it can be, or else a fast FFT size: a power of two, or 1.5 times one.
int inverse_size(const BlockGrid& grid, const Subband& subband)
{
    const double width = grid.width_of(subband);
    if (grid.divides(subband))
        return static_cast<int>(std::lround(width));
    const double needed = resampler_headroom * width;
    const int power = 1 << static_cast<int>(std::ceil(std::log2(needed)));
    return power * 0.75 >= needed ? power / 4 * 3 : power;
}

} // namespace

Downconverter::Downconverter(const BlockGrid& grid, const Subband& subband)
    : size_(inverse_size(grid, subband)), response_(size_),
      oscillator_(size_ - 2 * size_ / margin_ratio), inverse_(size_, dsp::Fft::Direction::inverse),
      block_(size_)
{
    const double offset_bins = subband.offset_hz / (grid.rate_hz / grid.size);
    centre_bin_ = static_cast<int>(std::lround(offset_bins));
    residual_bins_ = offset_bins - centre_bin_;

    // An error function for the edge: its impulse response dies out fastest. The phase advances the
    // block by its margin, which need not be a whole number of the channel's samples.
    const double width = grid.width_of(subband);
    for (int place = 0; place < size_; ++place) {
        const int bin = place - size_ / 2;
        const double gain = std::erfc((std::abs(bin) / width - edge_frequency) / edge_width) / 2;
        response_[place] = static_cast<float>(gain / grid.size) *
                           dsp::phasor(static_cast<double>(bin) / margin_ratio);
    }
    // The centre bin is in the middle of the inverse FFT, which is half a turn a sample.
    for (std::size_t n = 0; n < oscillator_.size(); ++n)
        oscillator_[n] = dsp::phasor(-static_cast<double>(n) * (0.5 + residual_bins_ / size_));
    if (!grid.divides(subband))
        resampler_.emplace(size_ / width);
}

const Sample* Downconverter::bins_in(const dsp::Buffer& spectrum)
{
    const auto input_size = static_cast<int>(spectrum.size());
    int source = dsp::wrap(centre_bin_ - size_ / 2, input_size);
    if (source + size_ <= input_size)
        return &spectrum[source];
    // The spectrum is periodic, so a signal that the sampling has wrapped around is still whole.
    wrapped_.resize(size_);
    for (int place = 0; place < size_; source = 0) {
        const int run = std::min(size_ - place, input_size - source);
        std::copy_n(&spectrum[source], run, &wrapped_[place]);
        place += run;
    }
    return wrapped_.data();
}

void Downconverter::expect(const dsp::Buffer& spectrum, int part) const
{
    const auto input_size = static_cast<int>(spectrum.size());
    const int count = dsp::ceil_div(size_, expected_parts);
    const int source = dsp::wrap(centre_bin_ - size_ / 2 + part * count, input_size);
    dsp::prefetch(&spectrum[source], std::min(count, input_size - source));
}

void Downconverter::extract(const dsp::Buffer& spectrum, Samples& out)
{
    inverse_.of_product(bins_in(spectrum), response_.data(), block_);

    // Moving bins restarts the oscillator in each block; this makes it run on.
    const std::int64_t start = blocks_++ * (margin_ratio - 2) - 1; // in margins
    const std::int64_t restart = start % margin_ratio * centre_bin_ % margin_ratio;
    const Sample phase = dsp::phasor(
        -(static_cast<double>(restart) + static_cast<double>(start + 1) * residual_bins_) /
        margin_ratio);
    const auto length = static_cast<int>(oscillator_.size());
    if (!resampler_) {
        out.resize(length);
        return dsp::kernels().turn(out.data(), block_.data(), oscillator_.data(), length, phase);
    }
    dsp::kernels().turn(block_.data(), block_.data(), oscillator_.data(), length, phase);
    out.clear();
    resampler_->push(block_.data(), length, out);
}

} // namespace gr::chirphop
