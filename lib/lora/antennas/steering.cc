// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/antennas/steering.h"

#include "lora/demod/impulse_response.h"
#include "lora/sync/preamble_fit.h"

namespace gr::chirphop::lora {
namespace {

/// R is measured on about this many bins of a preamble. With K bins, A antennas lose a share
/// (A - 1) / K of the SINR (Reed, Mallett and Brennan 1974).
constexpr int preamble_noise_bins = 512;
constexpr int min_noise_windows = 2;
constexpr int max_noise_windows = 6;
/// The last of those windows lies this far before the candidate's last, which may be past the
/// preamble's end.
constexpr int noise_lag_windows = 4;
/// Along a track, R is measured on at most this many chirps.
constexpr std::size_t max_noise_chirps = 32;
/// No chirp counts for more than this multiple of the median energy, so that another frame's peak
/// cannot turn the beam.
constexpr double max_energy_over_median = 2;

/// Adds the bins of one chirp that lie further from its own than any echo.
void add_noise(dsp::Covariance& noise, AntennaArray& array, const Estimate& at, const Chirp& chirp)
{
    const int guard = max_delay_of(chirp.chips);
    const int first = (chirp.value + guard + 1) & (chirp.chips - 1);
    const int count = chirp.chips - 2 * guard - 1;
    const int before_wrap = std::min(count, chirp.chips - first);
    dsp::AntennaRows upper;
    dsp::AntennaRows lower;
    for (int index = 0; index < array.size(); ++index) {
        lower.push_back(array.antenna(index).correlator.correlate(at, chirp.direction).data());
        upper.push_back(lower.back() + first);
    }
    noise.add(upper, before_wrap);
    noise.add(lower, count - before_wrap);
}

std::shared_ptr<const Steering> normalised(dsp::PerAntenna weights, const dsp::Covariance& noise)
{
    const double length = std::sqrt(dsp::energy_of(weights));
    for (dsp::Gain& weight : weights)
        weight = length > 0 ? weight / length : 0;
    return std::make_shared<const Steering>(Steering{weights, noise});
}

/// The beam that collects most of these chirps, whose phases are free.
dsp::PerAntenna strongest_beam(const std::vector<dsp::PerAntenna>& chirps,
                               const dsp::Whitener& whitener)
{
    std::vector<dsp::PerAntenna> whitened;
    std::vector<double> energies;
    energies.reserve(chirps.size());
    for (const dsp::PerAntenna& chirp : chirps)
        energies.push_back(dsp::energy_of(whitened.emplace_back(whitener.whiten(chirp))));
    const double ceiling = max_energy_over_median * dsp::median(energies);
    dsp::Covariance signal(static_cast<int>(chirps.front().size()));
    for (std::size_t index = 0; index < chirps.size(); ++index)
        signal.add(whitened[index], energies[index] > ceiling ? ceiling / energies[index] : 1);
    return whitener.on_antennas(signal.strongest_beam());
}

} // namespace

std::shared_ptr<const Steering> steering_for(AntennaArray& array, const Candidate& candidate)
{
    const SignalModel& model = array.model();
    std::vector<Tones> tones;
    tones.reserve(array.size());
    for (int index = 0; index < array.size(); ++index)
        tones.push_back(tones_of(array.antenna(index), candidate));

    dsp::Covariance noise(array.size());
    const int count =
        std::clamp(preamble_noise_bins / model.chips(), min_noise_windows, max_noise_windows);
    for (int age = 0; age < count; ++age)
        add_noise(noise, array, {tones.front().anchor(windows_before - noise_lag_windows - age)},
                  {model.chips()});
    const dsp::Whitener whitener(noise);

    const Line line = strongest_line(Tones::whitened_sum(tones, whitener), model);
    std::vector<dsp::PerAntenna> chirps(Detector::depth);
    for (int index = 0; index < Detector::depth; ++index)
        for (const Tones& own : tones)
            chirps[index].push_back(own.value(line.first + index, line.at(line.first + index)));
    return normalised(strongest_beam(chirps, whitener), noise);
}

std::shared_ptr<const Steering> steering_for(AntennaArray& array, const Track& track)
{
    const std::size_t stride = (track.size() - 1) / max_noise_chirps + 1;
    dsp::Covariance noise(array.size());
    std::vector<dsp::PerAntenna> chirps;
    dsp::Buffer scratch;
    for (const TrackedChirp& tracked : track) {
        if (tracked.chirp.length != tracked.chirp.chips)
            continue;
        if (chirps.size() % stride == 0)
            add_noise(noise, array, tracked.estimate, tracked.chirp);
        dsp::PerAntenna& gains = chirps.emplace_back();
        for (int index = 0; index < array.size(); ++index)
            gains.push_back(tracked.probability *
                            dsp::Gain(sum_of(measure_segments(array.samples(index), tracked.chirp,
                                                              tracked.estimate, scratch))));
    }
    return normalised(strongest_beam(chirps, dsp::Whitener(noise)), noise);
}

} // namespace gr::chirphop::lora
