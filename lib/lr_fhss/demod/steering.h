// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lr_fhss/demod/payload_reader.h"

namespace gr::chirphop::lr_fhss {

/// Combines a fragment's antennas into one beam, for a signal that has these `gains` on them. In
/// the beam it has this `power`. If the fragment holds far more than signal and noise, the beam is
/// that of least variance (Capon 1969), which nulls even a carrier or another frame's hop.
void steer(Fragment& fragment, const dsp::PerAntenna& gains, double power);

} // namespace gr::chirphop::lr_fhss
