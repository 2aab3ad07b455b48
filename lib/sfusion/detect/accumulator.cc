// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/detect/accumulator.h"

#include "dsp/noise_floor.h"

#include <cstring>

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
/// The FFT kernel does so many points in less time than FFTW takes for half of them.
constexpr int min_fft_size = 64;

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
void sum_rows(Powers& sums, const ShiftedRow* rows, int count)
{
    const auto size = static_cast<int>(sums.size());
    for (int first = 0; first < size;) {
        std::array<const std::int16_t*, octet> from;
        int length = size - first;
        for (int row = 0; row < count; ++row) {
            const int place = (first + rows[row].shift) & (size - 1);
            from[row] = rows[row].powers->data() + place;
            length = std::min(length, size - place);
        }
        dsp::kernels().add_rows(&sums[first], from.data(), count, length);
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
    for (int windows = min_preamble; windows <= max_preamble; windows *= 2) {
        const int size = std::max(zero_padding * windows, min_fft_size);
        transforms_.push_back({dsp::Fft(size), dsp::Buffer(size), dsp::Buffer(size)});
    }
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
            sum_rows(sums[plane * octet_slopes() + slope_index + octet_reach_], rows.data(), octet);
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
    sum_rows(sums_, rows.data(), windows / octet);
    return sums_;
}

void Accumulator::gather(int windows, const std::vector<Trajectory>& trajectories,
                         Cells& cells) const
{
    cells.assign(trajectories.size() * windows, {});
    // Few of them are in the processor's caches, and in this order it fetches many at once.
    for (int age = 0; age < std::min(windows, static_cast<int>(windows_.size())); ++age) {
        const std::array from{windows_[age].cells[0].data(), windows_[age].cells[1].data()};
        auto* to = cells.data() + age;
        for (const Trajectory& trajectory : trajectories) {
            const int place = (trajectory.cell + shift_of(trajectory.slope, age)) & (cells_ - 1);
            std::memcpy(to, from[trajectory.plane] + 2 * place, sizeof *to);
            to += windows;
        }
    }
}

const dsp::Buffer& Accumulator::sum_in_phase(int windows, const Cells& cells,
                                             std::size_t trajectory)
{
    Transform& transform = transforms_[__builtin_ctz(windows / min_preamble)];
    const std::int16_t* parts = cells[trajectory * windows].data();
    std::transform(
        parts, parts + 2 * windows, reinterpret_cast<float*>(transform.values.data()),
        [](std::int16_t part) { return static_cast<float>(part) * (1 / steps_per_amplitude); });
    transform.fft(transform.values, transform.spectrum);
    return transform.spectrum;
}

} // namespace gr::chirphop::sfusion
