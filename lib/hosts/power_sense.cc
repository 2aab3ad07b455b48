// SPDX-License-Identifier: GPL-3.0-or-later

#include "hosts/power_sense.h"

#include "dsp/maths.h"
#include "receiver/known_frames.h"

namespace gr::chirphop::gateway {
namespace {

constexpr int min_bins_in_channel = 8;
/// A measurement has this product of time and bandwidth, so noise moves it by 0.4 dB.
constexpr double time_bandwidth = 256;
/// Over the floor. Lower senses weaker signals, and takes more noise for one.
constexpr double busy_ratio = 2;
/// The floor is the mean of about so many quiet measurements.
constexpr double floor_averaging = 32;
constexpr double floor_creep_db_s = 0.5;
constexpr double silence = 1e-20;

int bins_for(const Tuning& input, const ChannelBand& channel)
{
    return 1 << static_cast<int>(std::ceil(
               std::log2(min_bins_in_channel * std::max(1.0, input.rate_hz / channel.bw_hz))));
}

int bin_at(double freq_hz, const Tuning& input, int bins)
{
    return dsp::nearest(std::clamp(0.5 + (freq_hz - input.center_hz) / input.rate_hz, 0.0, 1.0) *
                        bins);
}

} // namespace

PowerSense::PowerSense(const Tuning& input, const ChannelBand& channel)
    : bins_(bins_for(input, channel)),
      first_bin_(bin_at(channel.freq_hz - channel.bw_hz / 2, input, bins_)),
      end_bin_(bin_at(channel.freq_hz + channel.bw_hz / 2, input, bins_)),
      window_(static_cast<std::size_t>(
                  std::ceil(time_bandwidth * input.rate_hz / channel.bw_hz / bins_)) *
              bins_),
      creep_(dsp::from_db(floor_creep_db_s * static_cast<double>(window_) / input.rate_hz)),
      spectrum_(bins_)
{
}

void PowerSense::push(const Sample* samples, std::size_t count)
{
    while (count > 0) {
        const std::size_t part = std::min(count, window_ - taken_);
        spectrum_.push(samples, part);
        samples += part;
        count -= part;
        taken_ = (taken_ + part) % window_;
        if (taken_ == 0)
            measure();
    }
}

void PowerSense::measure()
{
    const std::vector<float> powers = spectrum_.take_mean();
    power_ = std::accumulate(powers.begin() + first_bin_, powers.begin() + end_bin_, 0.0) / bins_;
    if (power_ < silence) // a gap that was filled with zeros
        return;
    if (floor_ == 0)
        floor_ = power_;
    floor_ = is_busy() ? floor_ * creep_ : floor_ + (power_ - floor_) / floor_averaging;
}

bool PowerSense::is_busy() const { return power_ > busy_ratio * floor_ + silence; }

double PowerSense::power_dbfs() const { return dsp::to_db(power_ + silence); }

double PowerSense::noise_dbfs() const { return dsp::to_db(floor_ + silence); }

bool overlaps_any(const ChannelBand& channel, const std::vector<ChannelBand>& busy)
{
    return std::any_of(busy.begin(), busy.end(), [&](const ChannelBand& each) {
        return bands_overlap(channel.freq_hz, channel.bw_hz, each.freq_hz, each.bw_hz);
    });
}

} // namespace gr::chirphop::gateway
