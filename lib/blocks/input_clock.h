// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/timestamp.h>

#include <gnuradio/tags.h>

#include <map>

namespace gr::chirphop::blocks {

/// Relates three clocks: a modem's, which starts anew with each change of settings; the input's,
/// which runs on; and the radio's, which `rx_time` tags give.
class InputClock
{
public:
    /// A new modem starts at the next sample.
    void restart(double rate_hz);

    /// Takes the tags of the next sample.
    void take(const std::vector<gr::tag_t>& tags);

    void advance(std::int64_t samples) { next_sample_ += samples; }

    double next_time_s() const;
    bool is_at_start() const { return next_sample_ == 0; }

    /// Puts a PDU's `sample` and `time_s` on the input's clock, and adds `rx_time_s` if the radio's
    /// clock is known.
    pmt::pmt_t stamped(const pmt::pmt_t& pdu) const;

private:
    double rate_hz_ = 1;
    std::int64_t next_sample_ = 0;
    std::int64_t origin_sample_ = 0; ///< the modem's first
    double origin_s_ = 0;
    /// The input's time 0 on the radio's clock, from each of the input's times on.
    std::map<double, Timestamp> origins_;
};

} // namespace gr::chirphop::blocks
