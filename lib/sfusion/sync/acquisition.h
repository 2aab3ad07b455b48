// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/sfusion/receiver.h>

#include "sfusion/demod/beam.h"
#include "sfusion/demod/demodulator.h"

namespace gr::chirphop::sfusion {

/// acquire() reads nothing from more than this many windows before the last of a candidate of that
/// length. The preamble may be twice as long, and end half of that length and a few chirps earlier.
constexpr int lead_windows(int windows)
{
    return std::min(2 * max_preamble, 3 * windows + min_preamble);
}

/// A frame whose header has been read.
struct AcquiredFrame {
    Header header;
    /// Of a beam, or of each separate receiver that has the frame, the candidate's own first.
    std::vector<Demodulator> demodulators;
    double llr;                 ///< of the header, against noise
    std::shared_ptr<Beam> beam; ///< for inputs on one clock

    /// In channel samples.
    double end() const { return demodulators.front().end_of(header.chirps()); }
};

/// The same transmitter, if its carrier is steady.
lora::SignalModel steady_model(lora::SignalModel drifting);

/// Synchronises to a candidate and reads its header. A candidate on one clock gets a Beam. One at a
/// single input is followed at the others as at separate receivers, unless it `is_alone`.
///
/// Gives the frame as from a steady transmitter and as from a drifting one, the likelier first, or
/// one of them or neither.
std::vector<AcquiredFrame> acquire(std::deque<lora::Baseband>& inputs, const Candidate& candidate,
                                   const ReceiverConfig& config, bool is_alone);

} // namespace gr::chirphop::sfusion
