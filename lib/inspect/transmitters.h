// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop::inspect {

/// Sums up the good frames of each transmitter in a recording of this length. A transmitter is
/// known by the address in its frames' `content`, or else by its modem, its carrier error and its
/// power.
std::vector<Record> transmitters_in(const std::vector<Record>& frames, double seconds);

} // namespace gr::chirphop::inspect
