// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/ameloot.h"

#include "lora/chirp.h"

namespace gr::chirphop::lora {
namespace {

using Slope = Dechirper::Slope;

/// Section III.
constexpr int pilot_chirps = 8;
constexpr int chirps_before_sfd = pilot_chirps + sync_chirps;
/// Section IV-B4 leaves this free: the points in a chip of time, and in a bin of frequency.
constexpr int grid_points = 6;

float strength_of(const std::vector<float>& magnitudes)
{
    return magnitudes[dsp::index_of_max(magnitudes)];
}

} // namespace

Ameloot::Ameloot(const dsp::History& samples, int sf, const EqualSymbols& rule,
                 Synchronisation strategy)
    : dechirper_(samples, sf, samples_a_chip), rule_(rule), strategy_(strategy)
{
}

std::vector<float> Ameloot::detection(const Timing& at, double chips, Slope slope)
{
    // Equations 30 and 32: whole samples move the window, and the rest moves the chirp.
    const double sample = (at.sfd + chips) * samples_a_chip;
    const double whole = std::floor(sample + 1e-6);
    return dechirper_.magnitudes(std::llround(whole), at.cfo, slope,
                                 (sample - whole) / samples_a_chip);
}

/// Section IV-A.
bool Ameloot::detect(std::int64_t window)
{
    symbols_.push_back(dsp::index_of_max(
        detection({}, static_cast<double>(window * dechirper_.chips()), Slope::up)));
    if (static_cast<int>(symbols_.size()) > rule_.among)
        symbols_.pop_front();
    return std::count(symbols_.begin(), symbols_.end(), symbols_.back()) >= rule_.equal;
}

/// Equations 19 to 25, from the window that has just been detected.
void Ameloot::synchronise_frame(std::int64_t window)
{
    const int chips = dechirper_.chips();
    const Timing detected{static_cast<double>(window * chips - symbols_.back())};
    // Entry q is for the chirp q - pilot_chirps after that one.
    std::vector<float> up;
    std::vector<float> down;
    for (int q = -pilot_chirps; q < chirps_before_sfd + 2; ++q) {
        up.push_back(strength_of(detection(detected, q * chips, Slope::up)));
        down.push_back(q < 0 ? 0 : strength_of(detection(detected, q * chips, Slope::down)));
    }
    std::vector<float> strengths;
    for (int k = 0; k <= pilot_chirps; ++k)
        strengths.push_back(std::accumulate(&up[k], &up[k + chirps_before_sfd], 0.F) +
                            down[k + chirps_before_sfd] + down[k + chirps_before_sfd + 1]);
    timing = {detected.sfd + (dsp::index_of_max(strengths) + sync_chirps) * chips};
}

/// Equations 27 and 28.
void Ameloot::synchronise_jointly()
{
    std::vector<float> sfd = detection(timing, 0, Slope::down);
    add_magnitudes(sfd, detection(timing, dechirper_.chips(), Slope::down));
    const double half = dsp::wrap_signed(dsp::index_of_max(sfd), dechirper_.chips()) / 2.0;
    timing = {timing.sfd + half, half};
}

/// Figure 14: the points at which the last pilot chirp and the first down-chirp both read as 0.
std::vector<Timing> Ameloot::optimisation_space()
{
    const int last_pilot = -(sync_chirps + 1) * dechirper_.chips();
    std::vector<Timing> space;
    for (int dn = -grid_points; dn <= grid_points; ++dn)
        for (int df = std::abs(dn) - grid_points; df <= grid_points - std::abs(dn); ++df) {
            const Timing point{timing.sfd + 1.0 * dn / grid_points,
                               timing.cfo + 1.0 * df / grid_points};
            if (dsp::index_of_max(detection(point, last_pilot, Slope::up)) == 0 &&
                dsp::index_of_max(detection(point, 0, Slope::down)) == 0)
                space.push_back(point);
        }
    return space;
}

/// AS-CO's performance indicator.
double Ameloot::preamble_energy(const Timing& at)
{
    double energy = 0;
    for (int q = -chirps_before_sfd; q < 2; ++q)
        energy += dsp::squared(
            strength_of(detection(at, q * dechirper_.chips(), q < 0 ? Slope::up : Slope::down)));
    return energy;
}

/// Section V-A. Where noise has left no optimisation space, each strategy is DS.
bool Ameloot::synchronise(std::int64_t window)
{
    synchronise_frame(window);
    synchronise_jointly();
    voters_.clear();
    const std::vector<Timing> space =
        strategy_ == Synchronisation::ds ? voters_ : optimisation_space();
    if (space.empty())
        return true;
    if (strategy_ == Synchronisation::msd) {
        voters_ = space;
    } else if (strategy_ == Synchronisation::as_eo) {
        timing = {};
        for (const Timing& point : space) {
            timing.sfd += point.sfd / static_cast<double>(space.size());
            timing.cfo += point.cfo / static_cast<double>(space.size());
        }
    } else {
        std::vector<double> energies(space.size());
        std::transform(space.begin(), space.end(), energies.begin(),
                       [this](const Timing& point) { return preamble_energy(point); });
        timing = space[dsp::index_of_max(energies)];
    }
    return true;
}

/// Equation 14, or for MSD the mode of section IV-C.
SymbolPeak Ameloot::demodulate(double chips)
{
    std::vector<float> magnitudes = detection(timing, chips, Slope::up);
    std::vector<int> votes(magnitudes.size());
    for (const Timing& point : voters_)
        ++votes[dsp::index_of_max(detection(point, chips, Slope::up))];
    const int value = voters_.empty() ? dsp::index_of_max(magnitudes) : dsp::index_of_max(votes);
    return {static_cast<double>(value), std::move(magnitudes)};
}

} // namespace gr::chirphop::lora
