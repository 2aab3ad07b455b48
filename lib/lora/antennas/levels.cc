// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/antennas/levels.h"

#include "lora/demod/lag_fit.h"
#include "lora/demod/paths.h"

namespace gr::chirphop::lora {
namespace {

/// What a silent antenna reports: -99 dB, and -200 dBFS.
constexpr double min_snr = 1.26e-10;
constexpr double min_power = 1e-20;
/// A gain that changes within a symbol leaves a residue that reaches this far from the main path.
constexpr double fading_spread_chips = 6;

/// `track` has current segments on this antenna. Widens `spread_chips` to its paths.
PowerLevels measure(AntennaArray& array, int antenna, const Demodulator& demodulator,
                    const Track& track, Removal removal, double& spread_chips)
{
    Baseband& signal = array.antenna(antenna);
    const Shape shape{demodulator.coherence(), demodulator.lag(),
                      removal == Removal::none ? std::vector<double>{}
                                               : find_paths(signal, demodulator, track)};
    for (const double delay : shape.paths)
        spread_chips = std::max(spread_chips, std::abs(delay));
    return removal == Removal::cancel ? cancel(array.samples(antenna), signal, track, shape)
                                      : measure_levels(signal, track, shape);
}

/// The beam's track, measured again on an antenna that has `noise_ratio` times its noise.
Track track_on(const dsp::History& samples, const Demodulator& demodulator, double noise_ratio)
{
    Track track = demodulator.track();
    measure_segments(track, Straightened(samples, lag_on(track, demodulator.lag())));
    for (TrackedChirp& tracked : track) {
        tracked.amplitude = dsp::magnitude_of(sum_of(tracked.segments));
        tracked.noise *= noise_ratio;
    }
    return track;
}

/// sum(own conj(beam)) over the chirps: its angle is the antenna's phase against the beam's.
dsp::Gain correlation_of(const Track& own, const Track& beam)
{
    dsp::Gain sum;
    for (std::size_t index = 0; index < own.size(); ++index)
        sum += sum_of(own[index].segments) * std::conj(sum_of(beam[index].segments));
    return sum;
}

PowerLevels levels_in_beam(const Demodulator& demodulator)
{
    std::vector<double> noises;
    double energy = 0;
    for (const TrackedChirp& tracked : demodulator.track()) {
        noises.push_back(tracked.noise);
        energy += dsp::squared(magnitude_of(tracked.segments, demodulator.coherence()));
    }
    const double noise = dsp::median(noises);
    return {std::max(0.0, energy / static_cast<double>(noises.size()) - noise),
            noise * demodulator.sfd().chirp.chips};
}

} // namespace

ArrayLevels measure_on_antennas(AntennaArray& array, const Demodulator& demodulator,
                                Removal removal)
{
    ArrayLevels levels{};
    levels.spread_chips = demodulator.fades() ? fading_spread_chips : 0;
    if (array.size() == 1) {
        levels.combined =
            measure(array, 0, demodulator, demodulator.track(), removal, levels.spread_chips);
        levels.in_beam = levels.combined.signal;
        return levels;
    }

    const Steering& steering = *array.steering();
    const double beam_noise = steering.noise.power(steering.weights);
    std::optional<dsp::Gain> reference;
    double snr_sum = 0;
    for (int antenna = 0; antenna < array.size(); ++antenna) {
        const double noise_ratio = steering.noise.at(antenna, antenna).real() / beam_noise;
        if (!std::isnormal(noise_ratio)) {
            levels.antennas.push_back({dsp::to_db(min_snr), dsp::to_db(min_power), 0});
            continue;
        }
        const Track track = track_on(array.samples(antenna), demodulator, noise_ratio);
        const dsp::Gain correlation = correlation_of(track, demodulator.track());
        reference = reference.value_or(correlation);
        const PowerLevels own =
            measure(array, antenna, demodulator, track, removal, levels.spread_chips);
        const double snr = own.noise > 0 ? own.signal / own.noise : 0;
        levels.antennas.push_back(
            {dsp::to_db(std::max(snr, min_snr)), dsp::to_db(std::max(own.signal, min_power)),
             360 * std::arg(correlation * std::conj(*reference)) / dsp::two_pi});
        levels.combined.signal += own.signal / array.size();
        snr_sum += snr;
    }

    // MRC adds the SNRs. The beam has more where it nulls an interferer, and less in fading.
    const PowerLevels beam = levels_in_beam(demodulator);
    levels.combined.signal = std::max(levels.combined.signal, min_power);
    levels.combined.noise =
        levels.combined.signal / std::max({min_snr, snr_sum, beam.signal / beam.noise});
    levels.in_beam = beam.signal;
    return levels;
}

} // namespace gr::chirphop::lora
