// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/downconverter.h"

#include "dsp/kernels.h"

#include <volk/volk.h>

namespace gr::chirphop {
namespace {

constexpr int margin_ratio = BlockGrid::margin_ratio;
/// The middle and the steepness of the filter's edge, as shares of the channel's rate.
constexpr double edge_frequency = 0.45;
constexpr double edge_width = 0.02;
/// The oversampling that the resampler gets, at least.
constexpr double resampler_headroom = 1.3;

double width_in_bins(const BlockGrid& grid, const Subband& subband)
{
    return subband.rate_hz / (grid.rate_hz / grid.size);
}

bool has_whole_margins(double width)
{
    return std::abs(std::remainder(width, margin_ratio)) < 1e-7;
}

/// The width itself if it can be, or else a fast FFT size: a power of two, or 1.5 times one.
int inverse_size(double width)
{
    if (has_whole_margins(width))
        return static_cast<int>(std::lround(width));
    const double needed = resampler_headroom * width;
    const int power = 1 << static_cast<int>(std::ceil(std::log2(needed)));
    return power * 0.75 >= needed ? power / 4 * 3 : power;
}

} // namespace

Downconverter::Downconverter(const BlockGrid& grid, const Subband& subband)
    : input_size_(grid.size), size_(inverse_size(width_in_bins(grid, subband))), response_(size_),
      inverse_(size_, dsp::Fft::Direction::inverse), bins_(size_), block_(size_)
{
    const double offset_bins = subband.offset_hz / (grid.rate_hz / grid.size);
    centre_bin_ = static_cast<int>(std::lround(offset_bins));
    residual_bins_ = offset_bins - centre_bin_;

    // An error function for the edge: its impulse response dies out fastest.
    const double width = width_in_bins(grid, subband);
    for (int bin = 0; bin < size_; ++bin) {
        const double frequency = std::abs(dsp::wrap_signed(bin, size_)) / width;
        response_[bin] = static_cast<float>(std::erfc((frequency - edge_frequency) / edge_width) /
                                            2 / input_size_);
    }
    if (!has_whole_margins(width))
        resampler_.emplace(size_ / width);
}

void Downconverter::extract(const dsp::Buffer& spectrum, Samples& out)
{
    // The spectrum is periodic, so a signal that the sampling has wrapped around is still whole.
    for (int bin = 0; bin < size_;) {
        const int source = dsp::wrap(centre_bin_ + dsp::wrap_signed(bin, size_), input_size_);
        const int run_end = bin < size_ / 2 ? size_ / 2 : size_;
        const int run = std::min(run_end - bin, input_size_ - source);
        volk_32fc_32f_multiply_32fc_u(&bins_[bin], &spectrum[source], &response_[bin], run);
        bin += run;
    }
    inverse_(bins_, block_);

    // Moving bins restarts the oscillator in each block; this makes it run on.
    const int margin = size_ / margin_ratio;
    const int length = size_ - 2 * margin;
    const std::int64_t start = blocks_++ * (margin_ratio - 2) - 1; // in margins
    const std::int64_t restart = start % margin_ratio * centre_bin_ % margin_ratio;
    const dsp::Sweep oscillator{
        (static_cast<double>(restart) + static_cast<double>(start + 1) * residual_bins_) /
            margin_ratio,
        residual_bins_ / size_, 0};
    if (!resampler_) {
        out.resize(length);
        return dsp::kernels().mix(out.data(), &block_[margin], length, -oscillator);
    }
    dsp::kernels().mix(bins_.data(), &block_[margin], length, -oscillator);
    out.clear();
    resampler_->push(bins_.data(), length, out);
}

} // namespace gr::chirphop
