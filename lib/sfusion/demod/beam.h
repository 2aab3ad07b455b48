// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/detect/detector.h"

namespace gr::chirphop::sfusion {

/// The maximum-ratio combination (MRC) of inputs on one clock, for one frame. It is
/// synchronised and demodulated as one input would be. Its noise has a power of 1 in each bin.
class Beam final : public dsp::SampleSource
{
public:
    /// Starts with the candidate's gains.
    Beam(std::deque<lora::Baseband>& inputs, const Candidate& candidate);
    Beam(const Beam&) = delete;
    Beam& operator=(const Beam&) = delete;

    lora::Baseband& signal() { return signal_; }

    /// The inputs that are not silent.
    int receivers() const;

    std::int64_t end() const override { return inputs_.front().samples.end(); }
    const Sample* read(std::int64_t first, int count, dsp::Buffer& scratch) const override;

    /// Measures the gains on a track's chirps. They may change
    /// along the track, if that collects more of its power.
    void steer(const lora::Track& track);

private:
    /// The inputs' gains over their noise, as a unit vector, up to sample `end`.
    struct Stretch {
        std::int64_t end;
        Samples gains;
    };

    std::vector<Stretch>::const_iterator stretch_at(std::int64_t sample) const;

    std::deque<lora::Baseband>& inputs_;
    std::vector<float> scales_;      ///< which bring each input's noise to 1; 0 if it is silent
    std::vector<Stretch> stretches_; ///< the last one has no end
    mutable dsp::Buffer input_scratch_;
    lora::Baseband signal_;
};

} // namespace gr::chirphop::sfusion
