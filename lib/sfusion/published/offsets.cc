// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/published/offsets.h"

#include "sfusion/coding/coding.h"

namespace gr::chirphop::sfusion::chen {
namespace {

/// The pilots' spectra have this many points in a bin, and are kept for so many bins to each side.
constexpr int pilot_padding = 4;
constexpr int kept_bins = 64;
/// The crystals that are searched for, and how far the mask's frequency may be off, in bins.
constexpr double max_clock_error = 30e-6;
constexpr double max_f = 1.25;
/// The first grid's steps of f, and of the STO at the furthest pilot.
constexpr double coarse_step = 0.25;
constexpr int phases_of_tau = 8;
/// Each further grid has these steps to each side, which are so many times finer.
constexpr int fine_steps = 2;
constexpr double refinement = 3;

} // namespace

/// The steps of the three offsets, and how many of each there are to each side.
struct Chirps::Grid {
    Offsets step;
    int fs, taus, etas;
};

Chirps::Chirps(lora::Dechirper& dechirper, const MaskFit& mask)
    : dechirper_(dechirper), timing_(mask.timing),
      middle_(-(lora::sync_chirps + mask.preamble / 2) * dechirper.chips())
{
    // Rayleigh's mean over its median.
    constexpr float mean_over_median = 1.0645;
    std::vector<float> medians;
    for (const int pilot : preamble_pilots(sub_windows.front(), dechirper.chips()))
        medians.push_back(dsp::median(compensated(pilot, {})));
    noise_ = mean_over_median * dsp::median(medians) + 1e-30F;
}

std::vector<int> preamble_pilots(int preamble, int chips)
{
    std::vector<int> pilots;
    for (int chirp = 1; chirp < preamble; ++chirp)
        pilots.push_back(-(lora::sync_chirps + chirp) * chips - chips / 2);
    return pilots;
}

const dsp::Buffer& Chirps::parts_of(int chirp, double f, int padding)
{
    const int samples_a_chip = dechirper_.samples_a_chip();
    const std::int64_t sfd = std::llround(timing_.sfd * samples_a_chip);
    const double late = timing_.sfd - static_cast<double>(sfd) / samples_a_chip;
    return dechirper_.parts(sfd + std::int64_t{chirp} * samples_a_chip, timing_.cfo - late + f,
                            lora::Dechirper::Slope::up, padding);
}

const Chirps::Halves& Chirps::halves_of(int pilot)
{
    Halves& halves = halves_[pilot];
    if (!halves.empty())
        return halves;
    const int points = dechirper_.chips() * pilot_padding;
    const dsp::Buffer& parts = parts_of(pilot, 0, pilot_padding);
    for (int offset = -kept_bins * pilot_padding; offset < kept_bins * pilot_padding; ++offset) {
        const int point = pilot_symbol(points) + offset;
        halves.emplace_back(parts[point] / noise_, parts[point + points] / noise_);
    }
    return halves;
}

std::pair<Offsets, double> Chirps::search(const std::vector<int>& pilots, const Offsets& centre,
                                          const Grid& grid)
{
    std::vector<Sample> turns;
    for (int tau = -grid.taus; tau <= grid.taus; ++tau)
        turns.push_back(dsp::phasor(-tau * grid.step.tau));
    std::pair<Offsets, double> best{centre, 0};
    for (int eta = -grid.etas; eta <= grid.etas; ++eta)
        for (int f = -grid.fs; f <= grid.fs; ++f) {
            Offsets trial{centre.f + f * grid.step.f, centre.tau, centre.eta + eta * grid.step.eta};
            std::vector<float> sums(turns.size());
            for (const int pilot : pilots) {
                const Halves& halves = halves_of(pilot);
                const double s = place_of(pilot);
                const double place = (trial.f_at(s) + kept_bins) * pilot_padding;
                const int point =
                    std::clamp(dsp::nearest(place), 0, static_cast<int>(halves.size()) - 1);
                // What the frequency is off the grid turns the second half by half as much.
                const Sample g1 = halves[point].first;
                const Sample g2 =
                    halves[point].second *
                    dsp::phasor(-trial.tau_at(s) - (place - point) / pilot_padding / 2);
                for (std::size_t tau = 0; tau < turns.size(); ++tau)
                    sums[tau] += dsp::magnitude_of(g1 + g2 * turns[tau]);
            }
            const int tau = dsp::index_of_max(sums);
            trial.tau += (tau - grid.taus) * grid.step.tau;
            if (sums[tau] > best.second)
                best = {trial, sums[tau]};
        }
    return best;
}

std::pair<Offsets, double> Chirps::fit(const std::vector<int>& pilots)
{
    const double furthest = place_of(*std::max_element(pilots.begin(), pilots.end()));
    Grid grid{{coarse_step, 1.0 / phases_of_tau, coarse_step / furthest},
              dsp::nearest(max_f / coarse_step),
              phases_of_tau / 2,
              0};
    grid.etas = static_cast<int>(std::ceil(max_clock_error * dechirper_.chips() / grid.step.eta));
    std::pair<Offsets, double> best = search(pilots, {}, grid);
    for (int round = 0; round < 2; ++round) {
        grid = {{grid.step.f / refinement, grid.step.tau / refinement, grid.step.eta / refinement},
                fine_steps,
                fine_steps,
                fine_steps};
        best = search(pilots, best.first, grid);
    }
    return best;
}

std::vector<float> Chirps::compensated(int chirp, const Offsets& offsets)
{
    const double s = place_of(chirp);
    const dsp::Buffer& g = parts_of(chirp, offsets.f_at(s), 1);
    const Sample turn = dsp::phasor(-offsets.tau_at(s));
    std::vector<float> y(dechirper_.chips());
    for (std::size_t z = 0; z < y.size(); ++z)
        y[z] = dsp::magnitude_of(g[z] + g[z + y.size()] * turn) / noise_;
    return y;
}

} // namespace gr::chirphop::sfusion::chen
