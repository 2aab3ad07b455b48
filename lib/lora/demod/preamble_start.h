// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/sync/tracker.h"

namespace gr::chirphop::lora {

/// The up-chirps of this amplitude that come before `first`, in order, as far as the samples go.
Track chirps_before(TrackedChirp first, double amplitude, const Tracker& tracker,
                    const dsp::SampleSource& samples);

} // namespace gr::chirphop::lora
