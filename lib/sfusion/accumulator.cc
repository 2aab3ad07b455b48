// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/accumulator.h"

#include "dsp/noise_floor.h"

namespace gr::chirphop::sfusion {
namespace {

constexpr int octet = min_preamble;
/// The largest SFO that is searched for. The work grows in proportion.
constexpr double max_sfo = 25e-6;
/// No peak counts for more than this over the tallest that noise has, so that one strong chirp is
/// no preamble, and its skirts stay low.
constexpr float max_excess = 4;
/// An octet's steepest slope is rounded up from 0.7 of a cell. More rounding adds slopes to sum.
constexpr double octet_rounding = 0.3;
/// The mean age of an octet's windows, at which its slope is joined to a longer trajectory.
constexpr double octet_middle = (octet - 1) / 2.0;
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

Accumulator::Accumulator(lora::Baseband& signal)
    : signal_(signal), cells_(signal.model.samples()),
      max_slope_(2 * (max_sfo * signal.model.chips() + signal.model.max_drift())),
      octet_reach_(static_cast<int>(max_slope_ * octet + octet_rounding)), sums_(cells_)
{
    const int chips = signal.model.chips();
    for (int bin = 0; bin < chips; ++bin)
        turns_.push_back(dsp::phasor(-lora::Chirp{chips}.sweep(bin, 1, false).turns));
}

int Accumulator::reach(int windows) const
{
    return windows == octet ? octet_reach_ : dsp::nearest(max_slope_ * windows);
}

void Accumulator::correlate(std::int64_t index)
{
    const int chips = signal_.model.chips();
    Window window;
    if (windows_.size() == max_preamble) {
        window = std::move(windows_.back());
        windows_.pop_back();
    }
    float peak = 0;
    float floor = 0;
    for (int plane = 0; plane < planes; ++plane) {
        Samples& cells = window.cells[plane];
        cells.resize(cells_);
        window.powers[plane].resize(cells_);
        for (int half = 0; half < 2; ++half) {
            // The carrier runs on from window to window.
            const lora::Estimate at{static_cast<double>(index * cells_),
                                    0.5 * plane * static_cast<double>(index & 1), 0.5 * plane, 0,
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

void Accumulator::take(std::int64_t window)
{
    correlate(window);
    Octet sums;
    if (octets_.size() > max_preamble - octet) {
        sums = std::move(octets_.back());
        octets_.pop_back();
    }
    sums.resize(static_cast<std::size_t>(planes) * octet_slopes());
    for (int plane = 0; plane < planes; ++plane)
        for (int slope_index = -octet_reach_; slope_index <= octet_reach_; ++slope_index) {
            std::vector<float>& sum = sums[plane * octet_slopes() + slope_index + octet_reach_];
            sum = windows_.front().powers[plane];
            for (std::size_t age = 1; age < std::min<std::size_t>(octet, windows_.size()); ++age)
                add_shifted(
                    sum, windows_[age].powers[plane],
                    shift_of(static_cast<double>(slope_index) / octet, static_cast<double>(age)));
        }
    octets_.push_front(std::move(sums));
}

const std::vector<float>& Accumulator::sum_in_power(int windows, int plane, double slope)
{
    const int own = std::clamp(shift_of(slope, octet), -octet_reach_, octet_reach_);
    const int row = plane * octet_slopes() + own + octet_reach_;
    if (windows == octet)
        return octets_.front()[row];
    std::fill(sums_.begin(), sums_.end(), 0);
    for (std::size_t age = 0; age < std::min<std::size_t>(windows, octets_.size()); age += octet)
        add_shifted(sums_, octets_[age][row],
                    shift_of(slope, static_cast<double>(age) + octet_middle) -
                        shift_of(static_cast<double>(own) / octet, octet_middle));
    return sums_;
}

const dsp::Buffer& Accumulator::sum_in_phase(int windows, const Trajectory& trajectory)
{
    const int size = zero_padding * windows;
    if (static_cast<int>(values_.size()) != size) {
        values_.assign(size, {});
        spectrum_.resize(size);
        fft_ = dsp::Fft(size);
    }
    for (std::size_t age = 0; age < std::min<std::size_t>(windows, windows_.size()); ++age) {
        const Window& window = windows_[age];
        const int place =
            (trajectory.cell + shift_of(trajectory.slope, static_cast<double>(age))) & (cells_ - 1);
        values_[age] =
            window.cells[trajectory.plane][place] * turns_[place / 2] * std::sqrt(window.scale);
    }
    fft_(values_, spectrum_);
    return spectrum_;
}

} // namespace gr::chirphop::sfusion
