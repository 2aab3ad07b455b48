// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "survey/measure/baseband.h"

namespace gr::chirphop::survey {

/// A run of like chirps at a signal's start, as LoRa has it.
struct Preamble {
    double start_s; ///< in the baseband
    int sf;
    double bw_hz;            ///< from the chirps' slope and period, so the input need not hold it
    bool has_standard_width; ///< one that transceivers have
    double offset_hz;        ///< of its middle, from the input's centre
    double drift_hz_s;       ///< 0 unless it is clearly more than a crystal's error would feign
    bool is_endless;         ///< nothing else follows it
    /// Set if the signal goes on elsewhere without a pause: the offsets on which it stays for long
    /// enough to tell.
    std::optional<std::vector<double>> hops_hz{};
};

struct Chirps {
    double slope_hz_s; ///< negative if they are inverted
    std::optional<Preamble> preamble;
};

/// Nothing unless the frequency sweeps its band again and again, at one slope.
std::optional<Chirps> chirps_in(const Baseband& baseband);

/// For Preamble::hops_hz, from what follows the preamble until `end_s`. The baseband may be a wider
/// one of the same burst.
std::optional<std::vector<double>> hops_in(const Baseband& baseband, const Preamble& preamble,
                                           double end_s);

} // namespace gr::chirphop::survey
