#include <gnuradio/chirphop/lora/config.h>

#include "dsp/require.h"
#include "dsp/thread_pool.h"
#include "lora/coding.h"

#include <set>

namespace gr::chirphop::lora {
namespace {

constexpr std::size_t max_channels = 128;
constexpr double max_rate_hz = 250e6;
/// The channelizer's FFT grows with this ratio.
constexpr double max_rate_over_bandwidth = 4096;

void check_channel(const Channel& channel, const ReceiverConfig& config)
{
    require(!channel.sfs.empty(), "no spreading factor is selected: give one or more of 5 to 12");
    require(std::set(channel.sfs.begin(), channel.sfs.end()).size() == channel.sfs.size(),
            "a spreading factor is listed twice: give each once");
    for (const int sf : channel.sfs)
        config.framing.format(sf, channel.bw_hz);
    require(config.rate_hz >= channel.bw_hz * (1 - 1e-4),
            "a sample rate of {} cannot hold a channel of {}: give the rate in Hz, or a smaller "
            "bandwidth",
            hertz(config.rate_hz), hertz(channel.bw_hz));
    require(config.rate_hz <= max_rate_over_bandwidth * channel.bw_hz,
            "a sample rate of {} is more than {} times the bandwidth: decimate first",
            hertz(config.rate_hz), max_rate_over_bandwidth);
    const double reach = std::max(0.0, config.rate_hz - channel.bw_hz) / 2 + 1;
    require(std::abs(channel.freq_hz - config.center_hz) <= reach,
            "the channel at {} lies outside the input, which covers {} to {}: check the channel, "
            "the centre frequency and the rate",
            hertz(channel.freq_hz), hertz(config.center_hz - config.rate_hz / 2),
            hertz(config.center_hz + config.rate_hz / 2));
}

} // namespace

Format Framing::format(int sf, double bw_hz) const
{
    Format format;
    format.sf = sf;
    format.bw_hz = bw_hz;
    format.ldro = ldro;
    format.sf6_form = sf6_form;
    if (implicit) {
        check_length(implicit->length);
        format.implicit_header = true;
        format.cr = implicit->cr;
        format.crc = implicit->crc;
        format.long_interleaver = implicit->long_interleaver;
    }
    format.check();
    return format;
}

void DemodulatorConfig::check() const
{
    require(zero_padding >= 1 && zero_padding <= 16 && (zero_padding & (zero_padding - 1)) == 0,
            "a zero-padding ratio of {} is not offered: choose 1, 2, 4, 8 or 16", zero_padding);
}

void ReceiverConfig::check() const
{
    require(rate_hz > 0 && rate_hz <= max_rate_hz,
            "a sample rate of {} is out of range: give up to {}", hertz(rate_hz),
            hertz(max_rate_hz));
    require(!channels.empty() && channels.size() <= max_channels,
            "{} channels are listed: give 1 to {}", channels.size(), max_channels);
    for (const Channel& channel : channels)
        check_channel(channel, *this);
    Format format;
    format.sync_word = sync_word.value_or(0);
    format.check();
    if (equal_symbols)
        require(equal_symbols->equal >= 2 && equal_symbols->equal <= equal_symbols->among &&
                    equal_symbols->among <= 8,
                "detection on {} equal symbols among {} is out of range: give 2/2 to 8/8",
                equal_symbols->equal, equal_symbols->among);
    demodulator.check();
    dsp::ThreadPool::check(threads);
}

} // namespace gr::chirphop::lora
