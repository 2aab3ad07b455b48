// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/input_check.h"

#include "base/require.h"
#include "dsp/thread_pool.h"
#include "settings/table.h"

namespace gr::chirphop {
namespace {

constexpr std::size_t max_channels = 128;

/// The front end's FFT grows with this ratio.
constexpr double max_rate_over_bandwidth = 4096;

} // namespace

void check_input(double rate_hz, std::size_t channels, int threads)
{
    table::row("stream", "rate_hz").check(rate_hz);
    require(channels >= 1 && channels <= max_channels, "{} channels are listed: give 1 to {}",
            channels, max_channels);
    dsp::ThreadPool::check(threads);
}

void check_channel(double rate_hz, double center_hz, double freq_hz, double bw_hz)
{
    require(rate_hz >= bw_hz * (1 - 1e-4),
            "a sample rate of {} cannot hold a channel of {}: give the rate in Hz, or a smaller "
            "bandwidth",
            hertz(rate_hz), hertz(bw_hz));
    require(rate_hz <= max_rate_over_bandwidth * bw_hz,
            "a sample rate of {} is more than {} times the bandwidth: decimate first",
            hertz(rate_hz), max_rate_over_bandwidth);
    if (!(std::abs(freq_hz - center_hz) <= std::max(0.0, rate_hz - bw_hz) / 2 + 1))
        throw OutOfBand(fmt::format("the channel at {} lies outside the input, which covers {} to "
                                    "{}: check the channel, the centre frequency and the rate",
                                    hertz(freq_hz), hertz(center_hz - rate_hz / 2),
                                    hertz(center_hz + rate_hz / 2)));
}

} // namespace gr::chirphop
