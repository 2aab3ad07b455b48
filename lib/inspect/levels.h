// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "inspect/cutout.h"

namespace gr::chirphop::inspect {

/// The power over time, as `time_s` and `power_dbfs`.
std::vector<Record> envelope_of(const Cutout& cutout);

/// `rise_s` and `fall_s`, from 10 to 90 % of the amplitude, each with its trace. The frame must
/// stand well above the noise, and an edge that the recording cuts off is left out.
Record ramps_of(const Cutout& cutout);

/// As `offset_hz` from the carrier, and `level_db` against the mean in the signal's bandwidth.
std::vector<Record> spectrum_of(const Cutout& cutout);

/// The power on the next two channels to each side, as far as the input holds them: `offset_hz`,
/// `level_db` against the signal's own, and whether that `is_noise`, and so only an upper limit.
std::vector<Record> neighbours_of(const Cutout& cutout, double snr_db);

} // namespace gr::chirphop::inspect
