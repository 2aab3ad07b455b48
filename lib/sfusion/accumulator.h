// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"

#include <deque>

namespace gr::chirphop::sfusion {

constexpr int min_preamble = 8;
constexpr int max_preamble = 64;

/// The straight line along which an SFO moves a preamble's peak from window to window.
struct Trajectory {
    float power; ///< summed along it, over the noise
    int plane;
    int cell;     ///< in the last window
    double slope; ///< cells a window
};

/// The last 64 windows of one input, and their sums along trajectories (Chen et al. 2025, section
/// 5.1). Window w is the symbol's time from sample w N on. It has a cell for each half chip of STO,
/// in each of two planes whose CFOs are half a bin apart.
class Accumulator
{
public:
    static constexpr int planes = 2;

    explicit Accumulator(lora::Baseband& signal);

    const lora::SignalModel& model() const { return signal_.model; }
    double max_slope() const { return max_slope_; }

    /// A sum over this many windows tries the slopes from -reach / windows to reach / windows.
    int reach(int windows) const;

    /// Windows must be taken in order.
    void take(std::int64_t window);

    /// Whether the last window held only zeros.
    bool is_silent() const { return windows_.front().scale == 0; }

    /// The power summed along one slope, for each cell. It lasts until the next call.
    const std::vector<float>& sum_in_power(int windows, int plane, double slope);

    /// A trajectory's coherent sum at each residual CFO. Noise gives each a power of `windows`.
    /// It lasts until the next call.
    const dsp::Buffer& sum_in_phase(int windows, const Trajectory& trajectory);

private:
    struct Window {
        std::array<Samples, planes> cells;
        std::array<std::vector<float>, planes> powers; ///< over the noise
        float scale = 0;                               ///< which made them so
    };
    /// The powers summed over the last eight windows, for each plane and slope.
    using Octet = std::vector<std::vector<float>>;

    void correlate(std::int64_t index);
    int octet_slopes() const { return 2 * octet_reach_ + 1; }

    lora::Baseband& signal_;
    int cells_;
    double max_slope_; ///< cells a window
    int octet_reach_;
    std::deque<Window> windows_;
    std::deque<Octet> octets_; ///< newest first, as the windows
    float floor_ = 0;
    Samples turns_; ///< each bin's chirp starts at phase zero; these make them all shifts of one
    std::vector<float> sums_;
    dsp::Buffer values_, spectrum_;
    dsp::Fft fft_{1}; ///< of their size
};

} // namespace gr::chirphop::sfusion
