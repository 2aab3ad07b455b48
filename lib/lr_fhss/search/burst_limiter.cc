// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/search/burst_limiter.h"

#include "dsp/kernels.h"

#include <numeric>

namespace gr::chirphop::lr_fhss {
namespace {

/// The power is measured in cells of 0.26 ms. Longer ones scatter less, and lose more to a click.
constexpr int cell_samples = dsp::piece_samples;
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
        sum += dsp::kernels().correlate(&samples[first + steady_lag], &samples[first], products);
    return dsp::magnitude_of(sum) > min_steady_correlation * energy * products / steady_samples;
}

void measure(const std::vector<Samples>& antennas, std::vector<float>& cells)
{
    cells.assign(antennas.front().size() / cell_samples, 0);
    for (const Samples& samples : antennas) {
        constexpr int run = dsp::power_pieces * cell_samples;
        const auto size = static_cast<int>(samples.size());
        std::array<float, dsp::power_pieces> means;
        for (int next = 0; next < size; next += run) {
            const int first = std::min(next, size - run); // the last run may overlap
            dsp::kernels().piece_powers(means.data(), &samples[first]);
            for (int cell = next / cell_samples; cell < (first + run) / cell_samples; ++cell)
                cells[cell] += cell_samples * means[cell - first / cell_samples];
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
