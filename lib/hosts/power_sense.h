// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/tuning.h>

#include "dsp/spectrum.h"

#include <optional>

namespace gr::chirphop::gateway {

/// Watches one channel's power, for signals that no modem here would detect. Its noise floor creeps
/// up under a signal that never ends, so that a spur cannot block the channel for good.
class PowerSense
{
public:
    PowerSense(const Tuning& input, const ChannelBand& channel);

    void push(const Sample* samples, std::size_t count);

    bool is_busy() const;
    double power_dbfs() const;
    double noise_dbfs() const;

private:
    void measure();

    int bins_;
    int first_bin_;
    int end_bin_;
    std::size_t window_; ///< samples in one measurement
    double creep_;       ///< the floor's rise in that time
    dsp::Spectrum spectrum_;
    std::size_t taken_ = 0;
    double power_ = 0;
    double floor_ = 0;
};

/// Whether any of the busy channels of a receiver reaches into this one.
bool overlaps_any(const ChannelBand& channel, const std::vector<ChannelBand>& busy);

} // namespace gr::chirphop::gateway
