// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/sync/acquisition.h"

namespace gr::chirphop::sfusion {

/// The first superblock of a candidate whose header has failed, if it is clear enough to be a cue.
std::optional<Frame> headerless_copy(lora::Baseband& signal, const Candidate& candidate,
                                     const ReceiverConfig& config);

/// The copy of a frame that this site has missed. It demodulates each likely lock near the cue,
/// takes the one whose symbols agree with the cue's, and tracks on what both say of each symbol.
/// If the cue has no header, that is read from both.
std::optional<Frame> read_cued(lora::Baseband& signal, const Cue& cue,
                               const ReceiverConfig& config);

} // namespace gr::chirphop::sfusion
