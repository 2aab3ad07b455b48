// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lr_fhss/demod/edges.h"

namespace gr::chirphop::lr_fhss {

/// A hop whose gains change while it lasts, with its antennas combined.
struct FadingHop {
    Samples values;
    std::vector<float> amplitudes; ///< of the signal, at each edge

    /// Needs no known bits: the signal is whatever the nearby edges hold beyond their
    /// `total_noise`, from the direction in which they are strongest.
    FadingHop(const Edges& edges, const std::vector<float>& total_noise);
};

} // namespace gr::chirphop::lr_fhss
