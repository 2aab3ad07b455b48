// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/sync/search_range.h"

#include "dsp/maths.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// A crystal's error of 20 ppm and a margin. More widens the band that is searched.
constexpr double max_crystal_error = 21e-6;
/// The carrier frequencies between which that error is scaled.
constexpr double min_carrier_hz = 928e6;
constexpr double max_carrier_hz = 2.5e9;
/// Narrow channels that are kept beyond the outermost hop, for its skirts.
constexpr double band_margin = 2;
/// A frame that drifts faster than by default stays in the band for this many bits.
constexpr double drifting_bits = 4 * bit_rate;

/// An unknown frequency counts as `min_carrier_hz`.
double default_max_cfo_hz(const ReceiverConfig& config, const Channel& channel)
{
    return max_crystal_error * std::clamp(config.center_hz == 0 ? 0 : std::abs(channel.freq_hz),
                                          min_carrier_hz, max_carrier_hz);
}

} // namespace

SearchRange::SearchRange(const ReceiverConfig& config, const Channel& channel)
    : max_cfo(config.air.max_offset_hz.value_or(default_max_cfo_hz(config, channel)) / bit_rate),
      max_drift(config.air.max_drift_hz_s ? *config.air.max_drift_hz_s / dsp::squared(bit_rate)
                                          : sync_drift_reach),
      // The device offset stays within the channel's width.
      reach(channel.bw_hz / bit_rate / 2 + max_cfo + band_margin +
            std::max(0.0, max_drift - sync_drift_reach) * drifting_bits)
{
}

} // namespace gr::chirphop::lr_fhss
