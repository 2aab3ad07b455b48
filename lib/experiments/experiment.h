// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What the command's simulations share with the library's Experiment.

#include <gnuradio/chirphop/experiment.h>

#include "sim/sweep.h"

namespace gr::chirphop::sim {

constexpr double max_snr_db = 100;
constexpr int max_load = 5000; ///< frames in one scene

/// The Doppler shift of a kind of fading, unless the user gives one.
double usual_doppler_hz(Fading fading);

/// Seven SNRs around the link's limit.
std::vector<double> usual_snrs_db(const Link& link);

/// One scene for each load, whose weakest frames have `weakest_db`. `share_done` may be null.
std::vector<LoadResult> offer_loads(const Link& link, const SweepConfig& config,
                                    const std::vector<int>& loads, std::optional<double> weakest_db,
                                    const ShareDone& share_done = {});

} // namespace gr::chirphop::sim
