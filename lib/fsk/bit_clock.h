// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <optional>

namespace gr::chirphop::fsk {

/// Follows a transmitter's bit clock through a frame, and measures its rate. All times are in bits.
class BitClock
{
public:
    /// The shares of a timing error by which the timing and its rate are corrected.
    struct Gains {
        double timing;
        double rate;
    };

    explicit BitClock(Gains gains) : gains_(gains) {}

    /// By how much the present bit is later than on the nominal clock.
    double slip() const { return slip_; }

    /// The most that it slips up to this bit. A transceiver's divider can miss a bit rate by far
    /// more than its crystal does.
    static constexpr double max_slip(int bit) { return 3 + 0.01 * bit; }

    /// Goes on to the next bit. The present one has come `error` after slip(), and
    /// `follows_edge` if it differs from the one before.
    void advance(double error, bool follows_edge);

    /// By how much the clock is fast, if the edges so far tell that well enough.
    std::optional<double> ppm() const;

private:
    Gains gains_;
    int bit_ = 0;
    int run_ = 0; ///< bits since the last edge
    double slip_ = 0;
    double rate_ = 0;
    /// Sums for a straight line through the edges' slips y over their bits x.
    double edges_ = 0, x_ = 0, y_ = 0, xx_ = 0, xy_ = 0, yy_ = 0;
};

} // namespace gr::chirphop::fsk
