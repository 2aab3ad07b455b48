// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/fft.h"
#include "dsp/filters.h"
#include "dsp/thread_pool.h"
#include "front_end/conditioner.h"

#include <optional>

namespace gr::chirphop::dsp {

/// Cuts any number of channels, of any widths and rates, out of one stream by fast convolution:
/// one forward FFT serves all of them, and each takes its bins through a short inverse FFT.
/// Output sample n of a channel lies at n / rate_hz seconds, with no filter delay.
class Channelizer
{
public:
    /// A channel passes +-0.4 rate_hz, and stops from +-0.5 rate_hz by 70 dB.
    struct Channel {
        double offset_hz;
        double rate_hz;
    };

    /// Gets each channel's samples in order, in blocks that do not depend on how the input was
    /// split. Different channels arrive on different threads. It may take the samples away.
    using Sink = std::function<void(int channel, std::int64_t block, Samples& samples)>;

    Channelizer(double rate_hz, const std::vector<Channel>& channels, int threads, Sink sink);

    void push(const Sample* samples, std::size_t count);

    /// Delivers the last samples, followed by some zeros.
    void finish();

    /// The factor by which the channels are scaled.
    double gain() const { return conditioner_.gain(); }

private:
    struct Branch {
        int size;
        int centre_bin;
        double residual_bins; ///< of the offset, beyond centre_bin
        std::vector<float> response;
        Fft inverse;
        Buffer bins, block;
        std::optional<Resampler> resampler;
        Samples shifted, resampled;
    };

    Branch make_branch(double rate_hz, const Channel& channel) const;
    void complete_block();
    void deliver();
    Samples& extract(Branch& branch, const Buffer& spectrum, std::int64_t block) const;

    int size_;
    int margin_; ///< samples at each end of a block that its neighbours supply
    Fft forward_;
    std::vector<Branch> branches_;
    Conditioner conditioner_;
    std::vector<Buffer> blocks_; ///< a batch: complete blocks, then the one being filled
    std::vector<Buffer> spectra_;
    int complete_ = 0;
    int filled_;
    std::int64_t blocks_delivered_ = 0;
    ThreadPool pool_;
    Sink sink_;
};

} // namespace gr::chirphop::dsp
