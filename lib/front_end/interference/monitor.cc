// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/interference/monitor.h"

#include "dsp/kernels.h"

namespace gr::chirphop::interference {
namespace {

/// The band in which carriers matter, and the guard bands beside it, in bandwidths from the centre.
/// The gap between them leaves room for a transmitter's crystal.
constexpr double watched_edge = 0.62;
constexpr double guard_start = 0.68;
constexpr double guard_end = 0.92;
/// A radio's own filter falls off beyond this share of its rate.
constexpr double usable_input = 0.47;
/// The share of a channel's rate that its filter passes, for white noise.
constexpr double noise_bandwidth = 0.884;
/// A carrier's bin has this many times the band's mean power, in each block. Noise does so in one
/// bin of e^15. Lower notices weaker carriers, which do no harm.
constexpr float carrier_ratio = 5;

} // namespace

Monitor::Monitor(const BlockGrid& grid, const Subband& subband, const WantedSignal& wanted)
{
    const double bw_hz = wanted.bw_hz;
    const double bin_hz = grid.rate_hz / grid.size;
    const auto bins_between = [&](double low_hz, double high_hz) {
        return Bins{dsp::wrap(dsp::nearest(low_hz / bin_hz), grid.size),
                    std::min(grid.size, dsp::nearest((high_hz - low_hz) / bin_hz))};
    };
    if (!wanted.is_narrowband)
        band_ = bins_between(subband.offset_hz - watched_edge * bw_hz,
                             subband.offset_hz + watched_edge * bw_hz);
    for (const double side : {-1, 1}) {
        const double near_hz = subband.offset_hz + side * guard_start * bw_hz;
        const double far_hz = subband.offset_hz + side * guard_end * bw_hz;
        if (std::max(std::abs(near_hz), std::abs(far_hz)) <= usable_input * grid.rate_hz)
            guards_.push_back(bins_between(std::min(near_hz, far_hz), std::max(near_hz, far_hz)));
    }
    to_channel_power_ =
        static_cast<float>(noise_bandwidth * subband.rate_hz / grid.rate_hz / grid.size);
    powers_.fill(std::vector<float>(band_.count));
}

float Monitor::mean_power(const dsp::Buffer& spectrum, const Bins& bins)
{
    const int before_wrap = std::min(bins.count, static_cast<int>(spectrum.size()) - bins.first);
    float sum = dsp::kernels().energy(&spectrum[bins.first], before_wrap);
    if (before_wrap < bins.count)
        sum += dsp::kernels().energy(spectrum.data(), bins.count - before_wrap);
    return sum / static_cast<float>(bins.count);
}

float Monitor::measure(const dsp::Buffer& spectrum, const Bins& bins, float* out)
{
    const int before_wrap = std::min(bins.count, static_cast<int>(spectrum.size()) - bins.first);
    float sum = dsp::kernels().powers(out, &spectrum[bins.first], before_wrap, 0).all;
    if (before_wrap < bins.count)
        sum += dsp::kernels()
                   .powers(out + before_wrap, spectrum.data(), bins.count - before_wrap, 0)
                   .all;
    return sum / static_cast<float>(bins.count);
}

BlockView Monitor::look_at(const dsp::Buffer& spectrum)
{
    BlockView view{guards_.empty() ? 0 : INFINITY};
    for (const Bins& guard : guards_) {
        const float power = to_channel_power_ * mean_power(spectrum, guard);
        view.weaker_guard = std::min(view.weaker_guard, power);
        view.mean_guard += power / static_cast<float>(guards_.size());
    }

    if (band_.count == 0)
        return view;
    newest_ = (newest_ + 1) % carrier_blocks;
    means_[newest_] = measure(spectrum, band_, powers_[newest_].data());
    const auto& [a, b, c] = powers_;
    const auto [lower, higher] = std::minmax(means_[0], means_[1]);
    view.has_carrier = dsp::kernels().greatest_minimum(a.data(), b.data(), c.data(), band_.count) >
                       carrier_ratio * std::clamp(means_[2], lower, higher); // their median
    return view;
}

} // namespace gr::chirphop::interference
