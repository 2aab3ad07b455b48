// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>

namespace gr::chirphop {

/// A channel's place in the spectrum.
struct ChannelBand {
    double freq_hz;
    double bw_hz;
    /// A radio is tuned to cover it only if that costs the others nothing.
    bool is_optional = false;
};

/// What an input's samples cover.
struct CHIRPHOP_API Tuning {
    double rate_hz = 0;
    double center_hz = 0; ///< 0 if unknown

    /// Whether the channel lies within this share of the rate.
    bool covers(const ChannelBand& band, double share = 1) const;

    /// Whether a radio's DC offset would lie on this channel.
    bool has_dc_on(const ChannelBand& band) const;

    bool operator==(const Tuning& other) const
    {
        return rate_hz == other.rate_hz && center_hz == other.center_hz;
    }
};

} // namespace gr::chirphop
