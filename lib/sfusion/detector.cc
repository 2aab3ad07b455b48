// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/detector.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"

#include <utility>

namespace gr::chirphop::sfusion {
namespace {

constexpr int octet = min_preamble;
/// The largest SFO that is searched for. The work grows in proportion.
constexpr double max_sfo = 25e-6;
/// No peak counts for more than this over the tallest that noise has, so that one strong chirp is
/// no preamble, and its skirts stay low.
constexpr float max_excess = 4;
/// The trajectories that each evaluation tries in phase, for each 1024 chips of a symbol, and
/// their minimum. More find weaker preambles, at one FFT each.
constexpr int tried_trajectories = 64;
constexpr int min_tried_trajectories = 8;
/// The threshold at SF12, in nats. Lower finds more, and spends more time on noise.
constexpr double threshold_sf12 = 14;
/// Fusion 2 has the weakest preamble for its payload: eight chirps. Those get a lower threshold.
constexpr double min_preamble_bonus = 1.8;
/// Nats against the steepest trajectory: most crystals are better than the worst.
constexpr double slope_cost = 1.5;
/// Each lower SF has half the cells, and a threshold that is this many nats lower.
constexpr double threshold_per_sf = 0.5;
/// An octet's steepest slope is rounded up from 0.7 of a cell. More rounding adds slopes to sum.
constexpr double octet_rounding = 0.3;
/// The mean age of an octet's windows, at which its slope is joined to a longer trajectory.
constexpr double octet_middle = (octet - 1) / 2.0;
/// Noise passes a sum of W + sigmas sqrt(W) + offset, over W windows, on one trajectory in 300.
constexpr double screening_sigmas = 2.75;
constexpr double screening_offset = 2;
/// Nats added to the score in power, whose Chernoff bound overstates how often noise reaches it.
constexpr double in_power_bonus = 2;
/// The FFT across the windows is padded this many times, so that little is lost between its bins.
constexpr int zero_padding = 4;

/// sums[n] += values[n + shift], cyclically.
void add_shifted(std::vector<float>& sums, const std::vector<float>& values, int shift)
{
    const auto size = static_cast<int>(sums.size());
    const int first = shift & (size - 1);
    std::transform(values.begin() + first, values.end(), sums.begin(), sums.begin(), std::plus<>());
    std::transform(values.begin(), values.begin() + first, sums.end() - first, sums.end() - first,
                   std::plus<>());
}

/// How far a trajectory lies from its last cell, this many windows earlier.
int shift_of(double slope, double windows)
{
    return static_cast<int>(std::lround(slope * windows));
}

} // namespace

Detector::Detector(lora::Baseband& signal)
    : signal_(signal), cells_(signal.model.samples()),
      max_slope_(2 * (max_sfo * signal.model.chips() + signal.model.max_drift())),
      octet_reach_(static_cast<int>(max_slope_ * octet + octet_rounding)), sums_(cells_)
{
}

void Detector::take_window()
{
    const int chips = signal_.model.chips();
    Window window;
    if (windows_.size() == max_preamble) {
        window = std::move(windows_.back());
        windows_.pop_back();
    }
    float peak = 0;
    float floor = 0;
    for (int plane = 0; plane < 2; ++plane) {
        Samples& cells = window.cells[plane];
        cells.resize(cells_);
        window.powers[plane].resize(cells_);
        for (int half = 0; half < 2; ++half) {
            // The carrier runs on from window to window.
            const lora::Estimate at{static_cast<double>(window_ * cells_),
                                    0.5 * plane * static_cast<double>(window_ % 2), 0.5 * plane, 0,
                                    -0.5 * half};
            const dsp::Buffer& bins = signal_.correlator.correlate(at);
            for (int bin = 0; bin < chips; ++bin)
                cells[2 * bin + half] = bins[bin];
        }
        std::vector<float>& powers = window.powers[plane];
        floor_ = dsp::measure_bins(powers.data(), cells.data(), cells_, floor_).floor;
        floor += floor_ / 2;
        peak = std::max(peak, powers[lora::strongest(powers.data(), cells_)]);
    }
    const float unit = std::max(floor, peak / (std::log(static_cast<float>(cells_)) + max_excess));
    window.scale = std::isnormal(unit) ? 1 / unit : 0;
    for (std::vector<float>& powers : window.powers)
        for (float& power : powers)
            power *= window.scale;
    windows_.push_front(std::move(window));
}

std::vector<Candidate> Detector::advance()
{
    std::vector<Candidate> found;
    for (; (window_ + 1) * cells_ <= signal_.samples.end(); ++window_) {
        take_window();
        Octet sums(2 * octet_slopes(), std::vector<float>(cells_));
        for (int plane = 0; plane < 2; ++plane)
            for (int slope_index = -octet_reach_; slope_index <= octet_reach_; ++slope_index)
                for (std::size_t age = 0; age < std::min<std::size_t>(octet, windows_.size());
                     ++age)
                    add_shifted(sums[plane * octet_slopes() + slope_index + octet_reach_],
                                windows_[age].powers[plane],
                                shift_of(static_cast<double>(slope_index) / octet,
                                         static_cast<double>(age)));
        octets_.push_front(std::move(sums));
        octets_.resize(std::min<std::size_t>(octets_.size(), max_preamble - octet + 1));

        // A longer preamble's end need not be hit as closely.
        for (int windows = min_preamble; windows <= max_preamble; windows *= 2)
            if (window_ % (windows / octet) == 0)
                found.push_back(evaluate(windows));
    }
    return found;
}

/// The best trajectory over W windows. With P its summed power, C its power_in_phase(), and R the
/// slopes to each side:
///
///     in_phase = (sqrt(C) - allowance for a steady carrier)^2 - ln(W / 2)
///     in_power = P - W - W ln(P / W) + in_power_bonus
///     score = max(in_phase, in_power) + ln(W / 8) / 2 - threshold - ln(2 R + 1)
///             - slope_cost (slope / max_slope)^2
Candidate Detector::evaluate(int windows)
{
    struct Trajectory {
        float power;
        int plane, cell;
        double slope;
    };
    const int reach = windows == octet ? octet_reach_ : dsp::nearest(max_slope_ * windows);
    const std::size_t wanted =
        std::max(min_tried_trajectories, tried_trajectories * signal_.model.chips() / 1024);
    float min_power =
        static_cast<float>(windows + screening_sigmas * std::sqrt(windows) + screening_offset);
    std::vector<Trajectory> trajectories;
    const auto keep_best = [&] {
        if (trajectories.size() <= wanted)
            return;
        const auto end = trajectories.begin() + static_cast<std::ptrdiff_t>(wanted);
        std::nth_element(
            trajectories.begin(), end, trajectories.end(),
            [](const Trajectory& a, const Trajectory& b) { return a.power > b.power; });
        min_power = end->power;
        trajectories.resize(wanted);
    };
    for (int plane = 0; plane < 2; ++plane)
        for (int slope_index = -reach; slope_index <= reach; ++slope_index) {
            const double slope = static_cast<double>(slope_index) / windows;
            const int own = std::clamp(shift_of(slope, octet), -octet_reach_, octet_reach_);
            std::fill(sums_.begin(), sums_.end(), 0);
            for (std::size_t age = 0; age < std::min<std::size_t>(windows, octets_.size());
                 age += octet)
                add_shifted(sums_, octets_[age][plane * octet_slopes() + own + octet_reach_],
                            shift_of(slope, static_cast<double>(age) + octet_middle) -
                                shift_of(static_cast<double>(own) / octet, octet_middle));
            for (int cell = 0; cell < cells_; ++cell)
                if (sums_[cell] > min_power)
                    trajectories.push_back({sums_[cell], plane, cell, slope});
            keep_best();
        }

    const double threshold = threshold_sf12 - threshold_per_sf * (lora::max_sf - signal_.model.sf) -
                             (windows == octet ? min_preamble_bonus : 0);
    // A steady carrier adds up in phase in every cell; a preamble in only one.
    double carrier = INFINITY;
    for (const int third : {0, 1, 2})
        carrier = std::min(carrier, power_in_phase(windows, 0, third * cells_ / 3, 0));
    const double allowance = std::sqrt(std::max(0.0, carrier - std::log(2.0 * windows) - 1));

    Candidate best;
    for (const Trajectory& trajectory : trajectories) {
        const double amplitude =
            std::sqrt(power_in_phase(windows, trajectory.plane, trajectory.cell, trajectory.slope));
        const double in_phase =
            dsp::squared(std::max(0.0, amplitude - allowance)) - std::log(windows / 2.0);
        const double in_power = trajectory.power - windows -
                                windows * std::log(trajectory.power / windows) + in_power_bonus;
        const double score = std::max(in_phase, in_power) +
                             std::log(static_cast<double>(windows) / octet) / 2 - threshold -
                             std::log(2 * reach + 1) -
                             slope_cost * dsp::squared(trajectory.slope / max_slope_);
        if (score > best.score) {
            // A later chirp shows in a lower cell.
            const double sto = -dsp::wrap_signed(trajectory.cell, cells_) / 2.0;
            const double whole = std::round(sto);
            best = {window_,
                    windows,
                    {static_cast<double>(window_ * cells_) + lora::oversampling * whole, 0,
                     0.5 * trajectory.plane, 0, sto - whole, trajectory.slope / 2},
                    score};
        }
    }
    return best;
}

/// The power of a trajectory's coherent sum over its noise, at the best residual CFO.
double Detector::power_in_phase(int windows, int plane, int cell, double slope) const
{
    const int chips = signal_.model.chips();
    const int size = zero_padding * windows;
    dsp::Buffer values(size);
    dsp::Buffer spectrum(size);
    int bin = -1;
    Sample turn;
    for (std::size_t age = 0; age < std::min<std::size_t>(windows, windows_.size()); ++age) {
        const int place = (cell + shift_of(slope, static_cast<double>(age))) & (cells_ - 1);
        // Each bin's chirp starts at phase zero; here they are all shifts of one.
        if (std::exchange(bin, place / 2) != place / 2)
            turn = dsp::phasor(-lora::Chirp{chips}.sweep(bin, 1, false).turns);
        values[age] = windows_[age].cells[plane][place] * turn * std::sqrt(windows_[age].scale);
    }
    dsp::Fft{size}(values, spectrum);
    std::vector<float> powers(size);
    dsp::kernels().powers(powers.data(), spectrum.data(), size, 0);
    return powers[lora::strongest(powers.data(), size)] / windows;
}

} // namespace gr::chirphop::sfusion
