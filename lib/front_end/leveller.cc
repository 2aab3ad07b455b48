// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/leveller.h"

#include "dsp/kernels.h"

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

/// Masking has fallen below that share beyond twice this many cells.
constexpr int mask_reach = 16;

} // namespace

Leveller::Leveller(const BlockGrid& grid, double cell_hz)
    : grid_(grid),
      size_(std::max(min_size, 1 << static_cast<int>(
                                   std::ceil(std::log2(std::max(1.0, grid.rate_hz / cell_hz)))))),
      whole_inverse_(grid.size, dsp::Fft::Direction::inverse), forward_(size_),
      inverse_(size_, dsp::Fft::Direction::inverse), taper_(size_), floors_(size_), powers_(size_),
      excesses_(size_ + 2 * mask_reach), spread_(excesses_), recent_sums_(size_), block_(grid.size),
      window_(size_), cells_(size_), overlap_(size_ / 2), input_(size_ + grid.step()),
      output_(input_), held_(size_ / 2)
{
    // Hann windows add up to 1, and their low side lobes keep a strong signal in few cells.
    for (int n = 0; n < size_; ++n)
        taper_[n] =
            static_cast<float>(dsp::squared(std::sin(M_PI * (n + 0.5) / size_)) / grid.size);
}

void Leveller::push(const dsp::Buffer& spectrum)
{
    whole_inverse_(spectrum, block_);
    std::copy_n(&block_[grid_.margin()], grid_.step(), &input_[held_]);
    held_ += grid_.step();

    const int hop = size_ / 2;
    int done = 0;
    for (; done + size_ <= held_; done += hop)
        level(&input_[done], &output_[done]);
    std::copy(input_.begin() + done, input_.begin() + held_, input_.begin());
    held_ -= done;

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

/// Raises each excess to what the others mask, in steps that double. The first and the last cell
/// are neighbours.
void Leveller::spread_excesses()
{
    float* excesses = &excesses_[mask_reach];
    float* other = &spread_[mask_reach];
    float share = masking_share;
    for (int distance = 1; distance <= mask_reach; distance *= 2, share *= share) {
        std::copy_n(excesses + size_ - mask_reach, mask_reach, excesses - mask_reach);
        std::copy_n(excesses, mask_reach, excesses + size_);
        dsp::kernels().spread(other, excesses, size_, distance, share);
        std::swap(excesses, other);
        std::swap(excesses_, spread_);
    }
}

void Leveller::level(const Sample* input, Sample* output)
{
    forward_.of_product(input, taper_.data(), cells_);

    const float mean = dsp::kernels().powers(powers_.data(), cells_.data(), size_, 0).all /
                       static_cast<float>(size_);
    if (windows_ == 0)
        std::fill(floors_.begin(), floors_.end(), mean);
    windows_ = std::min(windows_ + 1, floor_windows);
    const float step = 1 / static_cast<float>(windows_ + 1);
    // A Hann window keeps 3/8 of the power, and the inverse FFT multiplies it by its size.
    const float to_unit_power = std::sqrt(3 / (8 * static_cast<float>(size_)));

    float* floors = floors_.data();
    float* powers = powers_.data();
    float* excesses = &excesses_[mask_reach];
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
    const float least =
        min_masking_share * excesses[dsp::kernels().index_of_max(excesses, size_)] + min_floor;
    spread_excesses();
    excesses = &excesses_[mask_reach];
#pragma omp simd
    for (int bin = 0; bin < size_; ++bin) {
        excesses[bin] = floors[bin] + (excesses[bin] + least) * (1 / ceiling);
        floors[bin] += step * (powers[bin] - floors[bin]);
        recent_sums[bin] += powers[bin];
    }
    dsp::kernels().whiten(cells_.data(), excesses, size_, to_unit_power);
    if (++recent_count_ == recent_windows)
        lower_fallen_floors();

    inverse_(cells_, window_);
    const int hop = size_ / 2;
    std::transform(overlap_.begin(), overlap_.end(), window_.begin(), output, std::plus<>());
    std::copy_n(&window_[hop], hop, overlap_.begin());
}

} // namespace gr::chirphop
