// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/tags.h>

#include <map>

namespace gr::chirphop::blocks {

/// Follows a radio's clock through the `rx_time` and `rx_rate` tags on its samples.
class RadioTime
{
public:
    void take(const std::vector<gr::tag_t>& tags);

    /// Adds `rx_time_s` to a PDU that has `time_s`, if the clock is known.
    pmt::pmt_t stamped(const pmt::pmt_t& pdu) const;

private:
    double rate_hz_ = 0;
    std::map<double, double>
        offsets_s_; ///< from the input's time to the radio's, from each sample on
};

} // namespace gr::chirphop::blocks
