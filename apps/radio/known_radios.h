// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/radio_link.h"

#include <cmath>

namespace gr::chirphop::radio {

/// What a radio needs that its driver does not tell. The defaults are for a radio of which nothing
/// is known.
struct RadioProfile {
    double min_rate_hz = 0; ///< unless the user gives a rate
    double max_rate_hz = INFINITY;
    /// Stands for a receive gain that the user does not give. If empty, a share of the range does.
    gateway::StageGains rx_gains{};
    /// Whether the driver sets the analog filter to suit the sample rate.
    bool sets_own_filter = false;
    /// Of a master clock that can be set, summed over the channels; 0 if it is fixed.
    double max_clock_hz = 0;
    /// Whether two receivers work only with both transmitters or with none.
    bool pairs_channels = false;
    /// If the driver's stages are reductions of gain: the one in dB that an overall gain is to set.
    std::string gain_reduction{};
};

/// `driver` is SoapySDR's driver key, or the name at the root of UHD's property tree.
RadioProfile profile_of(const std::string& driver);

} // namespace gr::chirphop::radio
