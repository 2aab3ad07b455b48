// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>

#include "options/options.h"
#include "receiver/coverage.h"

namespace gr::chirphop::app {

void add_output_options(Options& options);

/// Refuses outputs that would write over one of the `inputs`, the plan, the configuration or each
/// other.
void check_outputs(const Options& options, Words inputs);

double rssi_offset_from(const Options& options);

/// The outputs that the options ask for, standard output first.
std::vector<Output> outputs_from(const Options& options, const Tuning& tuning, WriteMode mode);

/// Whether there were outputs, and every one has failed for good.
bool are_all_closed(const std::vector<Output>& outputs);

/// Ends the process as any writer to a pipe without a reader ends, which shells do not remark on.
void end_by_broken_pipe();

} // namespace gr::chirphop::app
