// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "front_end/interference/blanker.h"
#include "front_end/interference/chirp_canceller.h"
#include "front_end/interference/excisor.h"

namespace gr::chirphop::interference {

/// Takes the interference out of one channel of one antenna: first carriers, then foreign chirps,
/// then clicks and bursts, which include what the first two leave at their edges. Chirps and
/// clicks hide weak carriers, so where there were any it then looks for carriers again. Samples
/// keep their numbers but come out later, and in clean air they come out as they went in.
class Filter
{
public:
    Filter(const Subband& subband, const WantedSignal& wanted);

    /// Takes the channel's samples from one block, and works on them as far as the blanker. Returns
    /// the sample before which that is done.
    std::int64_t push(const Samples& samples, const BlockView& view);

    /// Does the rest, on the samples before `ready`.
    void finish(std::int64_t ready);

    /// Tells that only silence follows.
    void end_input() { input_end_ = stream_.end(); }

    /// For a Nuller, which works between those two.
    Stream& stream() { return stream_; }
    Blanker& blanker() { return blanker_; }

    /// The sample before which it has finished.
    std::int64_t finished() const { return finished_; }
    /// Replaces `out` by those before `end` that have not been taken.
    void take_before(std::int64_t end, Samples& out) { stream_.take_before(end, out); }

    /// The factor by which the last finished samples are scaled.
    double gain() const { return blanker_.gain(); }

    /// Its frequencies are offsets from the input's centre.
    Interference report() const;

private:
    Subband subband_;
    Stream stream_;

    std::deque<std::int64_t> block_starts_;
    bool excises_; ///< not if the wanted signal is narrow itself
    Excisor excisor_;
    ChirpCanceller chirps_;
    Blanker blanker_;
    Excisor second_excisor_;
    std::int64_t finished_ = 0;
    std::int64_t input_end_ = INT64_MAX;
};

} // namespace gr::chirphop::interference
