// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/detect/accumulator.h"

#include <map>

namespace gr::chirphop::sfusion {

/// The standard deviation of the SFO around the one that the CFO implies, where one crystal drives
/// both at each end.
constexpr double one_crystal_sfo_sigma = 0.3e-6;

/// Something like a preamble. Window w is the symbol's time from sample w N on.
struct Candidate {
    std::int64_t last_window = 0;
    int windows = 0;          ///< over which it is strongest: 8, 16, 32 or 64
    lora::Estimate estimate;  ///< of an up-chirp near the last window, with an integer CFO of zero
    double score = -INFINITY; ///< in nats; noise passes zero a few times a second
    bool is_in_phase = false; ///< whether its CFO comes from the turn between its chirps
    /// The input that has it. For one that all have on one clock, the number of inputs.
    std::size_t source = 0;
    Samples gains{}; ///< on one clock: at each input, over its noise, with a common factor
};

/// Whether two candidates' peaks lie on one trajectory.
bool is_same_peak(const Candidate& earlier, const Candidate& later, int chips);

/// Accumulates a preamble over 8, 16, 32 and 64 symbols (Chen et al. 2025, section 5.1), along
/// every trajectory that an SFO can give its peak. Where the summed power is high, the symbols are
/// also added in phase, which finds preambles 2 to 3 dB weaker.
///
/// Several inputs are taken both as on one clock, where they share a trajectory and a CFO, and as
/// separate receivers, which share only the preamble's length and roughly its end.
class Detector
{
public:
    explicit Detector(std::deque<lora::Baseband>& inputs);

    /// Takes the windows that are complete, and gives the candidates whose score is not negative.
    std::vector<Candidate> advance();

    /// Goes on from this window, as if the input began there.
    void restart(std::int64_t window);

    std::int64_t window() const { return window_; }

private:
    std::vector<Candidate> evaluate(int windows);
    void add_support(std::vector<Candidate>& best, int windows);

    const dsp::SampleSource& samples_; ///< of the first input; all are equally long
    std::deque<Accumulator> inputs_;
    std::int64_t window_ = 0;
    std::map<int, std::vector<double>> last_scores_; ///< for each length, at each input
};

/// Looks harder than the Detector can afford to, for a preamble that is known to end within a
/// window of `last_window`. Gives the best `count` peaks, however weak, best first.
std::vector<Candidate> search_preamble(lora::Baseband& signal, std::int64_t last_window,
                                       int windows, std::size_t count);

} // namespace gr::chirphop::sfusion
