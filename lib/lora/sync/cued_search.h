// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/baseband.h"

namespace gr::chirphop::lora {

/// The likeliest few locks of a frame whose SFD is known to start within `reach` of the channel
/// sample `sfd`, best first. The CFO is not known. Most of them are only noise, and all may be.
///
/// It adds eight windows in phase as the detector does, but for every bin, on a grid that is twice
/// as fine, and with no threshold.
std::vector<Lock> synchronise_near(Baseband& signal, double sfd, double reach);

} // namespace gr::chirphop::lora
