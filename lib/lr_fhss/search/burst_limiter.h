// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <array>

namespace gr::chirphop::lr_fhss {

/// Takes clicks and chirps out of one section of the band, in which both are short bursts. Each
/// burst is turned down to the floor: the power that lasts nearly as long as a fragment. All
/// antennas get the same gain, which keeps the directions of the signals.
class BurstLimiter
{
public:
    /// A power counts as floor if it lasts this many blocks of 14 ms. They fit in a fragment, and
    /// outlast the slowest chirp's way through a section.
    static constexpr int lasting_blocks = 4;

    /// Takes the next block of each antenna, and replaces it by the one from `lasting_blocks` ago,
    /// which is empty at first.
    void process(Samples* antennas, int count);

private:
    struct Block {
        std::vector<Samples> antennas;
        std::vector<float> cells; ///< their energies
    };

    float floor() const;

    std::array<Block, lasting_blocks + 1> blocks_; ///< a ring
    std::size_t next_ = 0;
    /// The lower quartile of the cells in each of the latest blocks. The middle one is due.
    std::array<float, 2 * lasting_blocks + 1> quartiles_{};
};

} // namespace gr::chirphop::lr_fhss
