// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/chirp.h"

namespace gr::chirphop::lora {

/// The lag of Semtech's transceivers, in chips. Recordings of six devices show 0.67 to 0.83.
constexpr double transceiver_lag = 0.8;

/// How a transmitter's chirps depart from ideal ones.
///
/// A transceiver's frequency cannot jump at a fold or at a symbol's edge. It follows as through a
/// one-pole low-pass, whose time constant T is the lag. That delays the whole frame by T. Against
/// the ideal chirps so delayed, a jump of D cycles a chip leaves a spike in the phase. At s chips
/// after the jump, it is
///
///     D (T exp(-1 - s / T) + min(s, 0)) turns,   from s = -T on.
///
/// A chirp of the slope 1 / N is also ahead by T^2 / (2 N) turns, so the SFD differs from the rest.
class Lag
{
public:
    Lag(double lag_chips, double samples_a_chip) : lag_(lag_chips), samples_a_chip_(samples_a_chip)
    {
    }

    /// The next chirp, which starts at the sample `start`.
    void add(const Chirp& chirp, double start);

    bool is_none() const { return jumps_.empty(); }

    /// Turns `count` samples of ideal chirps, from the sample `first` on, into lagging ones.
    void apply(Sample* samples, std::int64_t first, int count) const
    {
        turn(samples, first, count, 1);
    }

    /// The reverse.
    void undo(Sample* samples, std::int64_t first, int count) const
    {
        turn(samples, first, count, -1);
    }

    /// Re(sum(z conj(spike) - z)) over samples z from which the ideal chirps have been taken out:
    /// how much better this lag matches them than none does.
    double gain_in(const Sample* samples, std::int64_t first, int count) const;

private:
    struct Jump {
        double time; ///< in samples
        double size; ///< D
    };

    /// Chirps that run against the first one's direction.
    struct Reversal {
        double start, end, turns;
    };

    /// Calls visit(place in the range, turns) for each sample of each spike.
    template <typename Visit>
    void for_each_turn(std::int64_t first, int count, Visit visit) const;
    void turn(Sample* samples, std::int64_t first, int count, int sign) const;

    double lag_;
    double samples_a_chip_;
    int direction_ = 0;    ///< of the first chirp
    double frequency_ = 0; ///< at the end of the last, in cycles a chip
    std::vector<Jump> jumps_;
    std::vector<Reversal> reversals_;
};

} // namespace gr::chirphop::lora
