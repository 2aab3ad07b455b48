// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/packed.h"
#include "front_end/spectra.h"

#include <deque>
#include <map>
#include <memory>
#include <mutex>

namespace gr::chirphop {

/// A block's bins in the subbands that have been asked for.
struct PackedBlock {
    /// Whole packs of a spectrum's bins.
    struct Run {
        int first;
        int count;
    };
    using Runs = std::vector<Run>;

    std::shared_ptr<const Runs> runs;
    std::vector<double> gains;
    std::vector<dsp::PackedSamples> antennas; ///< the runs, one after the other

    /// Writes the bins of one of those subbands, and leaves the others as they are.
    void restore(const BlockGrid& grid, const Subband& subband, int antenna,
                 dsp::Buffer& spectrum) const;
};

/// Packs each block once for the histories of several threads.
class BlockPacker
{
public:
    /// The blocks from now on hold this subband too.
    void add(const BlockGrid& grid, const Subband& subband);

    std::shared_ptr<const PackedBlock> pack(const BlockSpectrum& block);

private:
    std::mutex mutex_;
    std::vector<bool> is_kept_; ///< for each pack
    std::shared_ptr<const PackedBlock::Runs> runs_;
    std::map<std::int64_t, std::weak_ptr<const PackedBlock>> blocks_; ///< by their first samples
};

/// The front end's latest blocks, from which a channel can be taken again. They are numbered from
/// 0. It takes 4.6 bytes for each hertz and second, however many channels overlap.
class SpectraHistory
{
public:
    void append(std::shared_ptr<const PackedBlock> block) { blocks_.push_back(std::move(block)); }
    const PackedBlock& operator[](std::int64_t number) const { return *blocks_[number - first_]; }

    void forget_before(std::int64_t number)
    {
        for (; first_ < number; ++first_)
            blocks_.pop_front();
    }

private:
    std::deque<std::shared_ptr<const PackedBlock>> blocks_;
    std::int64_t first_ = 0;
};

} // namespace gr::chirphop
