// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"
#include "sfusion/detect/cells.h"

#include <deque>

namespace gr::chirphop::sfusion {

constexpr int min_preamble = 8;
constexpr int max_preamble = 64;

/// Powers over the noise, one for each cell. As short integers they take half the memory and half
/// the time to sum. The longest sum of the tallest peaks still fits.
using Powers = std::vector<std::int16_t>;
constexpr float steps_per_power = 32;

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

    /// A sum over 8 k windows may end at `origin`, and at every k-th window from it. A longer
    /// preamble's end need not be hit as closely.
    explicit Accumulator(lora::Baseband& signal, std::int64_t origin = 0);

    const lora::SignalModel& model() const { return signal_.model; }
    double max_slope() const { return max_slope_; }

    /// A sum over this many windows tries the slopes from -reach / windows to reach / windows.
    int reach(int windows) const;

    /// Windows must be taken in order.
    void take(std::int64_t window);

    /// Leaves all windows so far out of the sums. Any window may come next.
    void forget();

    /// Whether a sum over this many windows may end with the last one.
    bool can_sum(int windows) const { return (last_ - origin_) % (windows / min_preamble) == 0; }

    /// Whether the last window held only zeros.
    bool is_silent() const { return windows_.front().is_silent; }

    /// The power summed along one slope, for each cell. It lasts until the next call.
    const Powers& sum_in_power(int windows, int plane, double slope);

    /// I and Q in each window of some trajectories, newest first.
    using Cells = std::vector<std::array<std::int16_t, 2>>;
    void gather(int windows, const std::vector<Trajectory>& trajectories, Cells& cells) const;

    /// The coherent sum of one of those, at each residual CFO. Noise gives each a power of
    /// `windows`. It lasts until the next call.
    const dsp::Buffer& sum_in_phase(int windows, const Cells& cells, std::size_t trajectory);

private:
    struct Window {
        std::array<std::vector<std::int16_t>, planes> cells; ///< I and Q, over the noise
        std::array<Powers, planes> powers;
        bool is_silent = false;
    };
    /// The powers summed over eight windows.
    struct Octet {
        std::int64_t last_window = 0;
        std::int64_t needed_until = 0; ///< the last window of the last sum that holds it
        std::vector<Powers> rows;      ///< for each plane and slope
    };

    /// The FFT across the windows of one length of sum.
    struct Transform {
        dsp::Fft fft;
        dsp::Buffer values, spectrum;
    };

    void correlate(std::int64_t index);
    Octet& new_octet();
    const Powers& octet_row(int age, int row) const;
    int octet_slopes() const { return 2 * octet_reach_ + 1; }

    lora::Baseband& signal_;
    CellCorrelator correlator_;
    int cells_;
    double max_slope_; ///< cells a window
    int octet_reach_;
    std::int64_t origin_;
    std::int64_t last_ = 0;
    std::deque<Window> windows_; ///< newest first
    std::vector<Octet> octets_;
    float floor_ = 0;
    std::array<dsp::Buffer, planes> raw_cells_; ///< of the last window, before they are scaled
    std::array<std::vector<float>, planes> raw_powers_;
    Powers sums_;
    Powers zeros_;                      ///< for the windows before the first
    std::vector<Transform> transforms_; ///< for 8, 16, 32 and 64 windows
};

} // namespace gr::chirphop::sfusion
