// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "receiver/band_search.h"

namespace gr::chirphop {

/// Corrects the receiving radio's crystal, channel by channel.
///
/// A crystal that is fast by the factor k tunes to k times the centre, and samples at k times the
/// rate. So a carrier f appears at f / k, and all that is sent seems k times as long. The front end
/// stays on the radio's scales. Each channel is taken from where it appears, and is resampled for
/// its receiver, whose frames are then put back on the radio's clock.
class Crystal
{
public:
    explicit Crystal(const Listening& listening);

    ChannelRequest corrected(ChannelRequest request) const;
    SearchRequest corrected(SearchRequest request) const;

    /// The frequency on the air of what appears at this one.
    double true_hz(double apparent_hz) const { return apparent_hz * speed_; }

private:
    double speed_; ///< k
    double rate_hz_;
    double center_hz_;
};

} // namespace gr::chirphop
