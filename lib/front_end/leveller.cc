// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/leveller.h"

#include "dsp/kernels.h"

#include <utility>

#include <utility>

namespace gr::chirphop {
namespace {

/// A cell's power is limited to this many floors. Lower hides less behind a strong signal, and
/// takes more from one near the noise.
constexpr float ceiling = 4;
/// The floor is the mean of the limited powers in this many windows. Fewer add more noise of their
/// own.
constexpr int floor_windows = 192;
/// A strong signal raises the floor. It has gone if the mean of so many windows is below this share
/// of the floor, which noise alone hardly ever is.
constexpr int recent_windows = 16;
constexpr float fallen_share = 0.125F;
/// A cell that is limited also lowers its neighbours' gains, by this share of its power for each
/// cell between them (4 dB). Otherwise the window's side lobes would be raised to its own level,
/// and give a strong chirp a row of copies. More hides a weak signal further from a strong one.
constexpr float masking_share = 0.4F;
/// It masks every cell by at least this share. Where a recording's filter has left no noise, even
/// the farthest side lobes would be raised.
constexpr float min_masking_share = 1e-8F;
/// After digital silence, the floor starts again from this share of the power.
constexpr float min_floor_share = 1e-6F;
constexpr float min_floor = 1e-30F;
constexpr int min_size = 16;

float* values_of(Sample* samples) { return reinterpret_cast<float*>(samples); }

/// Raises each cell to what the others mask. The first and the last are neighbours.
void spread(std::vector<float>& powers)
{
    // Starting at the strongest, nothing is carried past the start.
    const auto last = static_cast<int>(powers.size()) - 1;
    const int start = dsp::kernels().index_of_max(powers.data(), last + 1);
    const float least = min_masking_share * powers[start] + min_floor;
    float upwards = 0;
    float downwards = 0;
    for (int step = 0; step <= last; ++step) {
        float& above = powers[(start + step) & last];
        above = upwards = std::max(above, masking_share * upwards + least);
        float& below = powers[(start - step) & last];
        below = downwards = std::max(below, masking_share * downwards + least);
    }
}

} // namespace

Leveller::Leveller(const BlockGrid& grid, double cell_hz)
    : grid_(grid),
      size_(std::max(min_size, 1 << static_cast<int>(
                                   std::ceil(std::log2(std::max(1.0, grid.rate_hz / cell_hz)))))),
      whole_inverse_(grid.size, dsp::Fft::Direction::inverse), forward_(size_),
      inverse_(size_, dsp::Fft::Direction::inverse), taper_(2 * size_), floors_(size_),
      powers_(size_), excesses_(size_), recent_sums_(size_), block_(grid.size), window_(size_),
      cells_(size_), overlap_(size_ / 2), input_(size_ / 2)
{
    // Hann windows add up to 1, and their low side lobes keep a strong signal in few cells.
    for (int n = 0; n < size_; ++n)
        taper_[2 * n] = taper_[2 * n + 1] =
            static_cast<float>(dsp::squared(std::sin(M_PI * (n + 0.5) / size_)) / grid.size);
}

void Leveller::push(const dsp::Buffer& spectrum)
{
    whole_inverse_(spectrum, block_);
    const auto first = block_.begin() + grid_.margin();
    input_.insert(input_.end(), first, first + grid_.step());

    const int hop = size_ / 2;
    output_.clear();
    int done = 0;
    for (; done + size_ <= static_cast<int>(input_.size()); done += hop)
        level(&input_[done]);
    input_.erase(input_.begin(), input_.begin() + done);

    // The first window starts half a window before the input.
    const int lead = done > 0 && std::exchange(is_first_, false) ? hop : 0;
    samples_.append(output_.data() + lead, done - lead);
}

void Leveller::lower_fallen_floors()
{
    for (int bin = 0; bin < size_; ++bin) {
        const float mean = std::exchange(recent_sums_[bin], 0) / recent_windows;
        // Digital silence says nothing of the noise that will follow it.
        if (mean < fallen_share * floors_[bin] && mean > min_floor)
            floors_[bin] = mean;
    }
    recent_count_ = 0;
}

void Leveller::level(const Sample* input)
{
    const auto* in = reinterpret_cast<const float*>(input);
    float* window = values_of(window_.data());
    for (int n = 0; n < 2 * size_; ++n)
        window[n] = in[n] * taper_[n];
    forward_(window_, cells_);

    const float mean = dsp::kernels().powers(powers_.data(), cells_.data(), size_, 0).all /
                       static_cast<float>(size_);
    if (windows_ == 0)
        std::fill(floors_.begin(), floors_.end(), mean);
    windows_ = std::min(windows_ + 1, floor_windows);
    const float step = 1 / static_cast<float>(windows_ + 1);
    // A Hann window keeps 3/8 of the power, and the inverse FFT multiplies it by its size.
    const float to_unit_power = std::sqrt(3 / (8 * static_cast<float>(size_)));
    float* cells = values_of(cells_.data());
    float* floors = floors_.data();
    float* powers = powers_.data();
    float* excesses = excesses_.data();
    float* recent_sums = recent_sums_.data();
#pragma omp simd
    for (int bin = 0; bin < size_; ++bin) {
        const float least = min_floor_share * powers[bin] + min_floor;
        floors[bin] = floors[bin] > least ? floors[bin] : least;
        const float limited =
            powers[bin] < ceiling * floors[bin] ? powers[bin] : ceiling * floors[bin];
        excesses[bin] = powers[bin] - limited;
        powers[bin] = limited;
    }
    spread(excesses_);
#pragma omp simd
    for (int bin = 0; bin < size_; ++bin) {
        const float gain = to_unit_power / std::sqrt(floors[bin] + excesses[bin] / ceiling);
        cells[2 * bin] *= gain;
        cells[2 * bin + 1] *= gain;
        floors[bin] += step * (powers[bin] - floors[bin]);
        recent_sums[bin] += powers[bin];
    }
    if (++recent_count_ == recent_windows)
        lower_fallen_floors();

    inverse_(cells_, window_);
    float* overlap = values_of(overlap_.data());
    for (int n = 0; n < size_; ++n) {
        window[n] += overlap[n];
        overlap[n] = window[size_ + n];
    }
    output_.insert(output_.end(), window_.begin(), window_.begin() + size_ / 2);
}

} // namespace gr::chirphop
