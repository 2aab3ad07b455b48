// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/thread_pool.h"
#include "front_end/conditioner.h"
#include "front_end/spectra.h"

namespace gr::chirphop {

/// What is done to the input once for all modems: each antenna is conditioned, cut into blocks and
/// put through one forward FFT. A Downconverter then takes each channel from those spectra.
class FrontEnd
{
public:
    /// Gets the blocks in order. They do not depend on how the input was split between calls,
    /// though their number in one call does. It may move them away.
    using Sink = std::function<void(Spectra&)>;

    /// `first_sample` is the number of the first sample that will be pushed.
    FrontEnd(const BlockGrid& grid, int antennas, dsp::ThreadPool& pool, Sink sink,
             std::int64_t first_sample = 0);

    /// `count` samples from each antenna.
    void push(const std::vector<const Sample*>& antennas, std::size_t count);

    /// Delivers the last samples, followed by some zeros. No samples may follow.
    void finish();

private:
    struct Antenna {
        Conditioner conditioner;
        Samples held; ///< from the next block's start on
    };

    /// One antenna's part in a block that waits for its FFT.
    struct Turn {
        const Sample* samples;
        Conditioner::Means means{};
    };

    /// Turns the blocks that wait into spectra, and gives those to the sink.
    void deliver();

    BlockGrid grid_;
    dsp::Fft fft_;
    dsp::ThreadPool& pool_;
    Sink sink_;
    std::vector<Antenna> antennas_;
    std::vector<Turn> turns_; ///< by block, then by antenna
    std::int64_t next_sample_;
    bool is_finished_ = false;
    Spectra spectra_;
    Spectra spare_;
};

} // namespace gr::chirphop
