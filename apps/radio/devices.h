// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/radio_link.h"

#include <gnuradio/basic_block.h>

namespace gr::chirphop::radio {

/// A block that is set up, and what it really does.
struct Device {
    gr::basic_block_sptr block;
    gateway::Tuning tuning; ///< zeros if the stream's tags tell it
};

// Each throws std::invalid_argument for a setting that the radio does not have.
Device uhd_source(const gateway::RadioRequest& request);
Device uhd_sink(const gateway::RadioRequest& request);
Device soapy_source(const gateway::RadioRequest& request);
Device zmq_source(const gateway::RadioRequest& request);

/// The rates to choose among: the request's, or what `nearest` makes of some round ones.
std::vector<double> rates_to_try(const gateway::RadioRequest& request,
                                 const std::function<double(double)>& nearest);

/// The gain that is asked for, or else this share of the range.
double gain_within(std::optional<double> wanted_db, double min_db, double max_db, double share);

/// Refuses a `wanted` name that is not among the radio's; returns whether one is wanted.
bool is_chosen(const std::string& wanted, const std::vector<std::string>& choices,
               const char* what);

void check_frequency(double freq_hz, double lowest_hz, double highest_hz);

} // namespace gr::chirphop::radio
