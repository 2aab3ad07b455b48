// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/sync/preamble_fit.h"

namespace gr::chirphop::lora {

/// The windows after a candidate's last one that must be in before it is synchronised.
constexpr int windows_to_synchronise = windows_after + 8;

/// The likeliest few places of a candidate's SFD, best first; none if it has none.
///
/// A CFO of m bins with an STO of m chips leaves the up-chirps as they are, and moves
/// the down-chirps by 2 m bins. Each m and each end of the preamble is scored by its likelihood,
/// coherently with the preamble where the phase is continuous. Unless that is certain, the locks of
/// synchronise_in_fading() are added.
std::vector<Lock> synchronise(Baseband& signal, const Candidate& candidate,
                              Prior prior = Prior::none);

} // namespace gr::chirphop::lora
