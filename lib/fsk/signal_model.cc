// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/signal_model.h"

namespace gr::chirphop::fsk {
namespace {

/// Carrier offsets over the bit rate. The default is 46 ppm at 868 MHz for LoRaWAN. The greatest
/// bounds the channel's rate, and with it the receiver's work.
constexpr double default_max_offset = 0.8;
constexpr double greatest_max_offset = 8;
/// With fewer samples in a bit, the timing is too coarse.
constexpr int min_oversampling = 5;
/// The share of the channel's rate in which its filter is flat, and that it passes of white noise.
constexpr double flat_share = 0.8;
constexpr double filter_noise_bandwidth = 0.884;

/// Over the bit rate. No carrier lies outside the input.
double max_offset_of(const ReceiverConfig& config)
{
    const Format& format = config.format;
    const double offset_hz = config.air.max_offset_hz.value_or(
        std::max(default_max_offset * format.bit_rate, format.deviation_hz));
    return std::min(std::min(offset_hz, config.rate_hz / 2) / format.bit_rate, greatest_max_offset);
}

/// The channel holds Carson's bandwidth, which is h + 1 bit rates, at any carrier offset.
int oversampling_of(const ReceiverConfig& config)
{
    const double width = config.format.index() + 1 + 2 * max_offset_of(config);
    return std::max(min_oversampling, static_cast<int>(std::ceil(width / flat_share)));
}

} // namespace

SignalModel::SignalModel(const ReceiverConfig& config)
    : format(config.format), oversampling(oversampling_of(config)),
      rate_hz(oversampling * format.bit_rate), max_cfo(max_offset_of(config) / oversampling),
      noise_bandwidth(std::min(filter_noise_bandwidth, config.rate_hz / rate_hz)),
      marker_bits(marker_preamble_bits + 8 * static_cast<int>(format.sync_word.size())),
      marker_samples(marker_bits * oversampling)
{
}

} // namespace gr::chirphop::fsk
