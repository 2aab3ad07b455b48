// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/multi_receiver.h>

#include "front_end/doppler_remover.h"

namespace gr::chirphop {

/// The frequency to which a Listening's Doppler shifts belong: its first channel's, or else its
/// centre. It is 0 if the centre is unknown.
double doppler_carrier_hz(const Listening& listening);

/// Null if it has no Doppler.
std::unique_ptr<DopplerRemover> doppler_remover_for(const Listening& listening,
                                                    const BlockGrid& grid);

/// Doppler::summary() from its start on, or from now. It must have a Doppler.
std::string doppler_summary(const Listening& listening, double duration_s);

} // namespace gr::chirphop
