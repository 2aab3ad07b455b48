// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/coding/coding.h"

namespace gr::chirphop::sfusion::chen {

/// Chen et al. (2025), sections 4.2 and 6.2.2: the interval that gives a frame of this format and
/// length the fewest pilots which a link of this SNR needs.
int adaptive_pilot_interval(Header header, double snr_db);

} // namespace gr::chirphop::sfusion::chen
