// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "inspect/cutout.h"

namespace gr::chirphop::inspect {

/// The channel's `response` to a frame of chirps, and the `paths` that stand out in it. Each has
/// its `delay_s` and its `level_db` against the strongest. `model` is the frame as it should be, on
/// its carrier.
Record echoes_of(const Cutout& cutout, const Samples& model);

} // namespace gr::chirphop::inspect
