// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"

#include <deque>

namespace gr::chirphop::sfusion {

constexpr int min_preamble = 8;
constexpr int max_preamble = 64;
/// The standard deviation of the SFO around the one that the CFO implies, where one crystal drives
/// both at each end.
constexpr double one_crystal_sfo_sigma = 0.3e-6;

/// Something like a preamble. Window w is the symbol's time from sample w N on.
struct Candidate {
    std::int64_t last_window = 0;
    int windows = 0;          ///< over which it is strongest: 8, 16, 32 or 64
    lora::Estimate estimate;  ///< of an up-chirp near the last window, with an integer CFO of zero
    double score = -INFINITY; ///< in nats; noise passes zero a few times a second
};

/// Accumulates a preamble over 8, 16, 32 and 64 symbols (Chen et al. 2025, section 5.1), along
/// every trajectory that an SFO can give its peak. Where the summed power is high, the symbols are
/// also added in phase, which finds preambles 2 to 3 dB weaker.
class Detector
{
public:
    explicit Detector(lora::Baseband& signal);

    /// Takes the windows that are complete. Gives the best place of each length as it is evaluated,
    /// however weak.
    std::vector<Candidate> advance();

    std::int64_t window() const { return window_; }

private:
    /// A window has a cell for each half chip of STO, in each of two planes whose CFOs are half a
    /// bin apart.
    struct Window {
        std::array<Samples, 2> cells;
        std::array<std::vector<float>, 2> powers; ///< over the noise
        float scale = 0;                          ///< which made them so
    };
    /// The powers summed over the last eight windows, for each frequency and slope.
    using Octet = std::vector<std::vector<float>>;

    void take_window();
    Candidate evaluate(int windows);
    double power_in_phase(int windows, int plane, int cell, double slope) const;
    int octet_slopes() const { return 2 * octet_reach_ + 1; }

    lora::Baseband& signal_;
    int cells_;
    double max_slope_; ///< cells a window
    int octet_reach_;
    std::int64_t window_ = 0;
    std::deque<Window> windows_;
    std::deque<Octet> octets_; ///< newest first, as the windows
    std::vector<float> sums_;
    float floor_ = 0;
};

} // namespace gr::chirphop::sfusion
