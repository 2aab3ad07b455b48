// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What the command's simulations share with the library's Experiment.

#include <gnuradio/chirphop/experiment.h>

#include "sim/sweep.h"

namespace gr::chirphop::sim {

constexpr double max_snr_db = 100;

/// The link, the channel and the size of a simulation, as settings ask for them.
struct Simulation {
    Link link;
    SweepConfig sweep;      ///< with the SNRs as they were given
    std::vector<int> loads; ///< none for error rates
};

/// Throws std::invalid_argument for a bad setting.
Simulation simulation_from(const Settings& settings, std::vector<double> snrs_db);

Experiment experiment_of(const Simulation& simulation);

/// The counts and the rates of an experiment's row.
Record rates_in(const Point& point);

/// The model, changed by the settings of this group of the table.
ChannelModel channel_model_from(const Settings& settings, std::string_view group,
                                ChannelModel model = {});

/// Seven SNRs around the link's limit.
std::vector<double> usual_snrs_db(const Link& link);

/// One scene for each load, whose weakest frames have the given SNR. `share_done` may be null.
std::vector<LoadResult> offer_loads(const Simulation& simulation, const ShareDone& share_done = {});

} // namespace gr::chirphop::sim
