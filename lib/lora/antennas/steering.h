// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/antennas/array.h"
#include "lora/detect/detector.h"
#include "lora/sync/tracker.h"

// The best beam for a frame of the gains h, in noise of the covariance R, has the weights h' R^-1.
// Dechirping separates the two: the frame lies in a few bins, and all others show R.

namespace gr::chirphop::lora {

/// From a candidate's up-chirps, which need no synchronisation.
std::shared_ptr<const Steering> steering_for(AntennaArray& array, const Candidate& candidate);

/// From all the chirps of a track that was made in the array's present beam. That is more exact,
/// and also nulls an interferer that starts after the preamble.
std::shared_ptr<const Steering> steering_for(AntennaArray& array, const Track& track);

} // namespace gr::chirphop::lora
