// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "front_end/downconverter.h"
#include "front_end/interference/monitor.h"

namespace gr::chirphop {

/// A channel's samples from one block of the front end, with all their interference.
struct RawBlock {
    std::int64_t first_sample = 0; ///< in the input
    std::vector<double> gains;     ///< the conditioner's
    std::vector<Samples> antennas;
    /// For each antenna; none if interference is not removed.
    std::vector<interference::BlockView> views;
};

/// Takes one channel out of the front end's spectra.
class ChannelTap
{
public:
    ChannelTap(const BlockGrid& grid, const Subband& subband);

    /// The caller may change the result, which lasts until the next call.
    /// `next` is the block after it, if that is known.
    RawBlock& process(const BlockSpectrum& block, const BlockSpectrum* next = nullptr);

    /// Fetches the last part of that block's bins, which is best done once this one has been
    /// cleaned.
    void expect(const BlockSpectrum* next, int part = Downconverter::expected_parts - 1) const;

private:
    std::vector<Downconverter> downconverters_;
    std::vector<interference::Monitor> monitors_;
    RawBlock raw_;
};

} // namespace gr::chirphop
