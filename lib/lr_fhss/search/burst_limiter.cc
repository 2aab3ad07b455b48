// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/search/burst_limiter.h"

#include "dsp/maths.h"

#include <numeric>

namespace gr::chirphop::lr_fhss {
namespace {

/// The power is measured in cells of 0.26 ms. Longer ones scatter less, and lose more to a click.
constexpr int cell_samples = 8;
/// The lower quartile of the cells' energies over their mean, in noise alone.
constexpr float quartile_over_mean = 0.73F;
/// A cell with this many times the floor is a burst. Less limits noise, and hops that beat.
constexpr float burst_ratio = 2.5F;
/// A frame's last fragment may be short too, so a steady carrier is no burst. It is one if samples
/// `steady_lag` apart (a fifth of a bit, and no LoRa symbol's length) have this correlation over
/// `steady_samples`, in which that of the slowest chirp makes about one turn.
constexpr int steady_lag = 13;
constexpr int steady_samples = 64;
constexpr float min_steady_correlation = 0.6F;

bool is_steady(const std::vector<Samples>& antennas, int first, float energy)
{
    constexpr int products = steady_samples - steady_lag;
    Sample sum;
    for (const Samples& samples : antennas)
        for (int n = first; n < first + products; ++n)
            sum += samples[n + steady_lag] * std::conj(samples[n]);
    return dsp::magnitude_of(sum) > min_steady_correlation * energy * products / steady_samples;
}

void measure(const std::vector<Samples>& antennas, std::vector<float>& cells)
{
    cells.assign(antennas.front().size() / cell_samples, 0);
    for (const Samples& samples : antennas) {
        const auto* parts = reinterpret_cast<const float*>(samples.data());
        for (float& cell : cells) {
            std::array<float, 4> sums{};
            for (int n = 0; n < 2 * cell_samples; n += 4, parts += 4)
                for (int lane = 0; lane < 4; ++lane)
                    sums[lane] += parts[lane] * parts[lane];
            cell += (sums[0] + sums[2]) + (sums[1] + sums[3]);
        }
    }
}

/// By counting, which vectorises, and for so few values is faster than a partial sort.
float lower_quartile(const std::vector<float>& values)
{
    const int rank = static_cast<int>(values.size()) / 4;
    float low = 0;
    float high = INFINITY;
    for (const float value : values) {
        if (value <= low || value >= high)
            continue;
        int below = 0;
        for (const float other : values)
            below += other < value ? 1 : 0;
        low = below <= rank ? value : low;
        high = below <= rank ? high : value;
    }
    return low;
}

void limit(std::vector<Samples>& antennas, const std::vector<float>& cells, float floor)
{
    constexpr int steady_cells = steady_samples / cell_samples;
    const auto is_burst = [=](float energy) { return energy > burst_ratio * floor; };
    for (int first = 0; first + steady_cells <= static_cast<int>(cells.size());
         first += steady_cells) {
        const float* own = &cells[first];
        if (std::none_of(own, own + steady_cells, is_burst) ||
            is_steady(antennas, first * cell_samples,
                      std::accumulate(own, own + steady_cells, 0.F)))
            continue;
        for (int cell = first; cell < first + steady_cells; ++cell) {
            if (!is_burst(cells[cell]))
                continue;
            const float gain = std::sqrt(floor / cells[cell]);
            for (Samples& samples : antennas)
                for (int n = 0; n < cell_samples; ++n)
                    samples[cell * cell_samples + n] *= gain;
        }
    }
}

} // namespace

void BurstLimiter::process(Samples* antennas, int count)
{
    Block& newest = blocks_[next_];
    newest.antennas.resize(count);
    std::swap_ranges(antennas, antennas + count, newest.antennas.begin());
    measure(newest.antennas, newest.cells);
    std::rotate(quartiles_.begin(), quartiles_.begin() + 1, quartiles_.end());
    quartiles_.back() = lower_quartile(newest.cells);

    next_ = (next_ + 1) % blocks_.size();
    Block& due = blocks_[next_];
    due.antennas.resize(count);
    limit(due.antennas, due.cells, floor());
    std::swap_ranges(antennas, antennas + count, due.antennas.begin());
}

/// The highest power that lasts through a run of blocks which holds or adjoins the one that is due.
float BurstLimiter::floor() const
{
    float floor = 0;
    for (auto first = quartiles_.begin(); quartiles_.end() - first >= lasting_blocks; ++first)
        floor = std::max(floor, *std::min_element(first, first + lasting_blocks));
    return floor / quartile_over_mean;
}

} // namespace gr::chirphop::lr_fhss
