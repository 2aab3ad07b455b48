// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/detect/accumulator.h"

#include "dsp/noise_floor.h"
#include "dsp/prefetch.h"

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

/// Cells are kept as short integers too. The tallest peak still fits.
constexpr float steps_per_amplitude = 8192;

/// out = scale in + offset, rounded towards zero.
void quantise(std::vector<std::int16_t>& out, const float* in, int count, float scale, float offset)
{
    out.resize(count);
    std::transform(in, in + count, out.begin(),
                   [=](float value) { return static_cast<std::int16_t>(scale * value + offset); });
}

/// A row of powers, whose cell n + shift belongs to a sum's cell n.
struct ShiftedRow {
    const Powers* powers;
    int shift;
};

/// Sums the rows cyclically, all in one pass, in runs within which none of them wraps round.
template <std::size_t Count>
void sum_rows(Powers& sums, const ShiftedRow* rows)
{
    const auto size = static_cast<int>(sums.size());
    for (int first = 0; first < size;) {
        std::array<const std::int16_t*, Count> from;
        int length = size - first;
        for (std::size_t row = 0; row < Count; ++row) {
            const int place = (first + rows[row].shift) & (size - 1);
            from[row] = rows[row].powers->data() + place;
            length = std::min(length, size - place);
        }
        std::int16_t* to = &sums[first];
#pragma omp simd
        for (int n = 0; n < length; ++n) {
            std::int16_t sum = 0;
#pragma GCC unroll 8
            for (std::size_t row = 0; row < Count; ++row)
                sum = static_cast<std::int16_t>(sum + from[row][n]);
            to[n] = sum;
        }
        first += length;
    }
}

/// How far a trajectory lies from its last cell, this many windows earlier.
int shift_of(double slope, double windows)
{
    return static_cast<int>(slope * windows + std::copysign(0.5, slope));
}

} // namespace

Accumulator::Accumulator(lora::Baseband& signal, std::int64_t origin)
    : signal_(signal), correlator_(signal.model.sf), cells_(signal.model.samples()),
      max_slope_(2 * (max_sfo * signal.model.chips() + signal.model.max_drift())),
      octet_reach_(static_cast<int>(max_slope_ * octet + octet_rounding)), origin_(origin),
      sums_(cells_), zeros_(cells_)
{
    raw_powers_.fill(std::vector<float>(cells_));
    for (int size = zero_padding * min_preamble; size <= zero_padding * max_preamble; size *= 2)
        transforms_.push_back({dsp::Fft(size), dsp::Buffer(size), dsp::Buffer(size)});
}

int Accumulator::reach(int windows) const
{
    return windows == octet ? octet_reach_ : dsp::nearest(max_slope_ * windows);
}

void Accumulator::forget()
{
    windows_.clear();
    octets_.clear();
}

void Accumulator::correlate(std::int64_t index)
{
    Window window;
    if (windows_.size() == max_preamble) {
        window = std::move(windows_.back());
        windows_.pop_back();
    }
    float peak = 0;
    float floor = 0;
    for (int plane = 0; plane < planes; ++plane) {
        // The carrier runs on from window to window.
        correlator_.take(signal_.samples,
                         {static_cast<double>(index * cells_),
                          0.5 * plane * static_cast<double>(index & 1), 0.5 * plane});
        dsp::Buffer& cells = raw_cells_[plane];
        correlator_.correlate(cells);
        std::vector<float>& powers = raw_powers_[plane];
        floor_ = dsp::measure_bins(powers.data(), cells.data(), cells_, floor_).floor;
        floor += floor_ / 2;
        peak = std::max(peak, greatest_of(powers));
    }
    const float unit = std::max(floor, peak / (std::log(static_cast<float>(cells_)) + max_excess));
    window.is_silent = !std::isnormal(unit) || !std::isnormal(steps_per_power / unit);
    for (int plane = 0; plane < planes; ++plane) {
        std::vector<std::int16_t>& cells = window.cells[plane];
        Powers& powers = window.powers[plane];
        if (window.is_silent) {
            cells.assign(2 * zeros_.size(), 0);
            powers = zeros_;
            continue;
        }
        quantise(cells, reinterpret_cast<const float*>(raw_cells_[plane].data()), 2 * cells_,
                 steps_per_amplitude / std::sqrt(unit), 0);
        quantise(powers, raw_powers_[plane].data(), cells_, steps_per_power / unit, 0.5F);
    }
    windows_.push_front(std::move(window));
}

/// For the last window, in the place of one that no sum needs any more.
Accumulator::Octet& Accumulator::new_octet()
{
    auto spare = std::find_if(octets_.begin(), octets_.end(),
                              [this](const Octet& each) { return each.needed_until < last_; });
    if (spare == octets_.end())
        spare = octets_.insert(spare,
                               {0, 0, {static_cast<std::size_t>(planes) * octet_slopes(), zeros_}});
    int longest = max_preamble;
    while (!can_sum(longest))
        longest /= 2;
    spare->last_window = last_;
    spare->needed_until = last_ + longest - octet;
    return *spare;
}

const Powers& Accumulator::octet_row(int age, int row) const
{
    const auto found = std::find_if(octets_.begin(), octets_.end(), [&](const Octet& each) {
        return each.last_window == last_ - age;
    });
    return found != octets_.end() ? found->rows[row] : zeros_;
}

void Accumulator::take(std::int64_t window)
{
    correlate(window);
    last_ = window;
    std::vector<Powers>& sums = new_octet().rows;
    for (int plane = 0; plane < planes; ++plane)
        for (int slope_index = -octet_reach_; slope_index <= octet_reach_; ++slope_index) {
            std::array<ShiftedRow, octet> rows;
            for (std::size_t age = 0; age < rows.size(); ++age)
                rows[age] = {
                    age < windows_.size() ? &windows_[age].powers[plane] : &zeros_,
                    shift_of(static_cast<double>(slope_index) / octet, static_cast<double>(age))};
            sum_rows<octet>(sums[plane * octet_slopes() + slope_index + octet_reach_], rows.data());
        }
}

const Powers& Accumulator::sum_in_power(int windows, int plane, double slope)
{
    const int own = std::clamp(shift_of(slope, octet), -octet_reach_, octet_reach_);
    const int row = plane * octet_slopes() + own + octet_reach_;
    if (windows == octet)
        return octet_row(0, row);
    std::array<ShiftedRow, max_preamble / octet> rows;
    for (int age = 0; age < windows; age += octet)
        rows[age / octet] = {&octet_row(age, row),
                             shift_of(slope, age + octet_middle) -
                                 shift_of(static_cast<double>(own) / octet, octet_middle)};
    const auto sum = windows == 2 * octet   ? sum_rows<2>
                     : windows == 4 * octet ? sum_rows<4>
                                            : sum_rows<8>;
    sum(sums_, rows.data());
    return sums_;
}

/// Calls visit(age, its I and Q) for each window along a trajectory.
template <typename Visit>
void Accumulator::for_each_cell(int windows, const Trajectory& trajectory, Visit visit) const
{
    const int count = std::min(windows, static_cast<int>(windows_.size()));
    auto window = windows_.begin();
    for (int age = 0; age < count; ++age, ++window) {
        const int place = (trajectory.cell + shift_of(trajectory.slope, age)) & (cells_ - 1);
        visit(age, window->cells[trajectory.plane].data() + 2 * place);
    }
}

void Accumulator::prefetch(int windows, const Trajectory& trajectory) const
{
    for_each_cell(windows, trajectory,
                  [](int, const std::int16_t* cell) { dsp::prefetch(cell, 1); });
}

const dsp::Buffer& Accumulator::sum_in_phase(int windows, const Trajectory& trajectory)
{
    Transform& transform = transforms_[__builtin_ctz(windows / min_preamble)];
    for_each_cell(windows, trajectory, [&](int age, const std::int16_t* cell) {
        transform.values[age] = Sample(cell[0], cell[1]) * (1 / steps_per_amplitude);
    });
    transform.fft(transform.values, transform.spectrum);
    return transform.spectrum;
}

} // namespace gr::chirphop::sfusion
