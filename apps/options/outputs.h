// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/tuning.h"
#include "options/options.h"
#include "outputs/frame_recorder.h"
#include "text/file.h"

namespace gr::chirphop::app {

void add_output_options(Options& options);

/// Refuses outputs that would write over one of the `inputs`, the plan, the configuration or each
/// other.
void check_outputs(const Options& options, Words inputs);

double rssi_offset_from(const Options& options);

/// The outputs that the options ask for, but the packet forwarder.
struct Outputs {
    Outputs(const Options& options, const gateway::Tuning& tuning, File::Mode mode);

    std::optional<FrameRecorder> recorder; ///< give it the samples
    std::vector<Output> all;               ///< standard output first
};

} // namespace gr::chirphop::app
