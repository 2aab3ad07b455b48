// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/baseband.h"

namespace gr::chirphop::lora {

/// Xu, Tong, Xie and Wang (2022), 3.1 and 3.2: aligns the window by the peaks of the up-chirps and
/// the down-chirps, which it finds to 1 / `zero_padding` of a bin, and takes the SFO from the CFO.
/// The estimate then stays fixed. The SFD must start within an eighth of a symbol of the channel
/// sample `near_sfd`.
Lock align_window(Baseband& signal, double near_sfd, int zero_padding);

} // namespace gr::chirphop::lora
