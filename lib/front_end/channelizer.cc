// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/channelizer.h"

#include "dsp/kernels.h"

#include <volk/volk.h>

namespace gr::chirphop::dsp {
namespace {

/// A block's margin is this share of it, so channel sizes are multiples of it.
constexpr int margin_ratio = 16;
/// Samples of the narrowest channel in a block, at least. The margin must hold half its filter.
constexpr double min_channel_size = 500;
/// Input samples that are gathered before the threads start: larger wakes them less often.
constexpr int batch_samples = 1 << 17;

int block_size(double rate_hz, const std::vector<Channelizer::Channel>& channels)
{
    double narrowest = channels.front().rate_hz;
    for (const auto& channel : channels)
        narrowest = std::min(narrowest, channel.rate_hz);
    return 1 << static_cast<int>(std::ceil(std::log2(min_channel_size * rate_hz / narrowest)));
}

/// Fast FFT sizes from `least` up: powers of two, and 1.5 times those.
int fast_size(double least)
{
    const int power = 1 << static_cast<int>(std::ceil(std::log2(least)));
    return power * 0.75 >= least ? power / 4 * 3 : power;
}

} // namespace

Channelizer::Channelizer(double rate_hz, const std::vector<Channel>& channels, int threads,
                         Sink sink)
    : size_(block_size(rate_hz, channels)), margin_(size_ / margin_ratio), forward_(size_),
      blocks_(std::max(1, batch_samples / size_) + 1), spectra_(blocks_.size() - 1),
      filled_(margin_), pool_(threads), sink_(std::move(sink))
{
    for (const Channel& channel : channels)
        branches_.push_back(make_branch(rate_hz, channel));
    blocks_.front().resize(size_);
}

Channelizer::Branch Channelizer::make_branch(double rate_hz, const Channel& channel) const
{
    const double bin_hz = rate_hz / size_;
    const double width = channel.rate_hz / bin_hz;
    const bool fits = std::abs(std::remainder(width, margin_ratio)) < 1e-7;
    const int size = fits ? static_cast<int>(std::lround(width)) : fast_size(1.3 * width);
    const int centre = static_cast<int>(std::lround(channel.offset_hz / bin_hz));

    // An error function for the edge: its impulse response dies out fastest.
    std::vector<float> response(size);
    for (int bin = 0; bin < size; ++bin) {
        const double frequency = std::abs(wrap_signed(bin, size)) / width;
        response[bin] = static_cast<float>(std::erfc((frequency - 0.45) / 0.02) / 2 / size_);
    }
    std::optional<Resampler> resampler;
    if (!fits)
        resampler.emplace(size / width);
    return {size,
            centre,
            channel.offset_hz / bin_hz - centre,
            response,
            Fft(size, Fft::Direction::inverse),
            Buffer(size),
            Buffer(size),
            resampler,
            {},
            {}};
}

void Channelizer::push(const Sample* samples, std::size_t count)
{
    while (count > 0) {
        const std::size_t taken = std::min<std::size_t>(count, size_ - filled_);
        std::copy_n(samples, taken, blocks_[complete_].data() + filled_);
        filled_ += static_cast<int>(taken);
        samples += taken;
        count -= taken;
        if (filled_ == size_)
            complete_block();
    }
    deliver();
}

void Channelizer::finish()
{
    // The second block brings out what lay in the first one's margin.
    for (int block = 0; block < 2; ++block) {
        std::fill(blocks_[complete_].begin() + filled_, blocks_[complete_].end(), Sample{});
        complete_block();
    }
    deliver();
}

void Channelizer::complete_block()
{
    const int overlap = 2 * margin_;
    const int fresh = blocks_delivered_ + complete_ == 0 ? margin_ : overlap;
    Buffer& block = blocks_[complete_];
    conditioner_.process(block.data() + fresh, size_ - fresh);

    Buffer& next = blocks_[++complete_];
    next.resize(size_);
    std::copy(block.end() - overlap, block.end(), next.begin());
    filled_ = overlap;
    if (complete_ == static_cast<int>(spectra_.size()))
        deliver();
}

void Channelizer::deliver()
{
    if (complete_ == 0)
        return;
    pool_.for_each(complete_, [this](int block) {
        spectra_[block].resize(size_);
        forward_(blocks_[block], spectra_[block]);
    });
    pool_.for_each(static_cast<int>(branches_.size()), [this](int channel) {
        for (int index = 0; index < complete_; ++index) {
            const std::int64_t block = blocks_delivered_ + index;
            sink_(channel, block, extract(branches_[channel], spectra_[index], block));
        }
    });
    blocks_delivered_ += complete_;
    std::swap(blocks_.front(), blocks_[complete_]);
    complete_ = 0;
}

Samples& Channelizer::extract(Branch& branch, const Buffer& spectrum, std::int64_t block) const
{
    // The spectrum is periodic, so a signal that the sampling has wrapped round is still whole.
    for (int bin = 0; bin < branch.size;) {
        const int source = wrap(branch.centre_bin + wrap_signed(bin, branch.size), size_);
        const int run_end = bin < branch.size / 2 ? branch.size / 2 : branch.size;
        const int run = std::min(run_end - bin, size_ - source);
        volk_32fc_32f_multiply_32fc_u(&branch.bins[bin], &spectrum[source], &branch.response[bin],
                                      run);
        bin += run;
    }
    branch.inverse(branch.bins, branch.block);

    // Moving bins restarts the oscillator in each block; this makes it run on.
    const int margin = branch.size / margin_ratio;
    const int length = branch.size - 2 * margin;
    const std::int64_t start = block * (margin_ratio - 2) - 1; // in margins
    const std::int64_t restart = start % margin_ratio * branch.centre_bin % margin_ratio;
    const Sweep oscillator{
        (static_cast<double>(restart) + static_cast<double>(start + 1) * branch.residual_bins) /
            margin_ratio,
        branch.residual_bins / branch.size, 0};
    branch.shifted.resize(length);
    kernels().mix(branch.shifted.data(), &branch.block[margin], length, -oscillator);
    if (!branch.resampler)
        return branch.shifted;
    branch.resampled.clear();
    branch.resampler->push(branch.shifted.data(), length, branch.resampled);
    return branch.resampled;
}

} // namespace gr::chirphop::dsp
