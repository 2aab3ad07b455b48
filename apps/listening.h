#pragma once

// What to listen for, as the commands that receive are told it.

#include "multi_receiver.h"
#include "options.h"

namespace gr::chirphop::app {

void add_listening_options(Options& options);

/// The receivers that the options ask for, on channels at `freqs_hz`.
Listening listening_from(const Options& options, const std::vector<double>& freqs_hz);

/// Tells all the receivers what their input is.
void set_input(Listening& listening, double rate_hz, double center_hz, int inputs);

} // namespace gr::chirphop::app
