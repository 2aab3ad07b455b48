// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lr_fhss/published/packet.h"

namespace gr::chirphop::lr_fhss::bukhari {

/// Bukhari and Zhang (2023), section 5.6: makes each hop of a decoded packet again, matches it to
/// what was received, and subtracts it.
void reconstruct_and_subtract(Trace& trace, const Packet& packet);

} // namespace gr::chirphop::lr_fhss::bukhari
