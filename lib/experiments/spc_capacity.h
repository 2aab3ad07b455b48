// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The capacity model of Elshabrawy and Robert, section III-B: devices lie evenly around a gateway,
// each takes the lowest SF that reaches, and they send by ALOHA. SPC lets an SF reach further, and
// makes its frames longer.

#include <gnuradio/chirphop/lora/format.h>

#include <optional>
#include <vector>

namespace gr::chirphop::sim {

/// For SF7 to SF12.
template <typename Value>
using BySf = std::array<Value, 6>;

struct Network {
    int payload_bytes = 33;
    int parity_bits = 1; ///< of LoRa's own code: 1 to 4, or 0 as in the paper's boldest case
    int channels = 3;
    double interval_s = 600; ///< between one device's frames
    double path_loss_exponent = 2.65;
    bool pure_aloha = false;              ///< the paper's is slotted
    std::optional<BySf<double>> gains_db; ///< SPC's; none: coding_gain_db()

    /// Throws std::invalid_argument.
    void check() const;

    /// After the first one, without LDRO (equation 29).
    int blocks(int sf) const;
    double gain_db(int sf) const;
    double airtime_s(int sf, bool with_spc) const;

    /// The share of the devices on each SF (equation 27).
    BySf<double> shares(const BySf<bool>& with_spc) const;

    /// The share of the frames that arrive (equation 28).
    double delivery(double devices, const BySf<bool>& with_spc) const;

    /// SF12 stays without, so that the area is the same.
    BySf<bool> best_choice(double devices) const;

    /// The most devices at this delivery ratio.
    double capacity(double min_delivery, bool may_use_spc) const;
};

/// SPC's gain at a bit error rate of 1e-5, if it corrects every single symbol error and no other.
double coding_gain_db(int sf, int blocks);

} // namespace gr::chirphop::sim
