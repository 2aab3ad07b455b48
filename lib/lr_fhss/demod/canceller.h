// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lr_fhss/sync/acquired_frame.h"

namespace gr::chirphop::lr_fhss {

/// One step of SIC: subtracts the hop at `index`, whose bits are known, from the band. Each
/// antenna's gain is fitted along it.
void cancel(Band& band, AcquiredFrame& frame, std::size_t index);

} // namespace gr::chirphop::lr_fhss
