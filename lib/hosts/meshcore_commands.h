// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The commands of MeshCore's KISS modem, which travel in KISS's frames for hardware.

#include "hosts/local_radio.h"

namespace gr::chirphop::hosts {

/// Carries one out, and returns its answer. `wants_reports` is the client's own setting.
Bytes answer_command(const Bytes& command, LocalRadio& radio, bool& wants_reports);

/// What follows a received frame.
Bytes signal_report(double snr_db, double rssi_dbm);

/// What follows a client's own.
Bytes sending_report(bool is_sent);

} // namespace gr::chirphop::hosts
