// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/canceller.h"

#include "dsp/gain_fit.h"
#include "dsp/kernels.h"
#include "dsp/noise_floor.h"
#include "lora/demod/lag_fit.h"
#include "lora/demod/paths.h"

#include <Eigen/Cholesky>

namespace gr::chirphop::lora {
namespace {

using dsp::Gain;
using dsp::GainMeasurement;

/// The response is taken as flat unless its ripple has this many times the power that noise gives.
constexpr double min_ripple_over_noise = 2;
/// The noise is measured on about this many bins, in an odd number of symbols within these limits.
constexpr int noise_bins = 1024;
constexpr int min_noise_symbols = 3;
constexpr int max_noise_symbols = 15;
/// The nearest symbol before a frame that is used for that, in case its start was found too late.
constexpr int noise_lead_symbols = 2;
/// The noise before a frame is steady if no symbol has less than this share of the median.
constexpr double min_steady_share = 0.5;
/// It replaces the residue only if it is below this share of it, and so clearly lower.
constexpr double max_noise_over_residue = 0.8;
/// Correcting for the noise in the gains leaves at least this share of the measured power.
constexpr double min_power_share = 0.25;

/// A chirp has one gain, or one for each side of its fold.
std::size_t stretch_of(std::size_t chirp, const Segment& segment, Coherence coherence)
{
    return coherence == Coherence::piece ? 2 * chirp + (segment.after_fold ? 1 : 0) : chirp;
}

/// The filters' response in each band, drawn towards flat as far as noise explains it.
std::array<Gain, bands> band_response(const Track& track, const std::vector<Gain>& gains,
                                      Coherence coherence)
{
    std::array<Gain, bands> response{};
    double energy = 0;
    double noise = 0;
    for (std::size_t index = 0; index < track.size(); ++index)
        for (const Segment& segment : track[index].segments) {
            const Gain gain = gains[stretch_of(index, segment, coherence)];
            response[segment.band] += (Gain(segment.sum) - segment.share * gain) * std::conj(gain);
            energy += segment.share * std::norm(gain) / bands;
            noise += segment.share * std::norm(gain) * track[index].noise;
        }
    double ripple = 0;
    for (const Gain deviation : response)
        ripple += std::norm(deviation);
    const double shrinkage =
        ripple > min_ripple_over_noise * noise ? (1 - noise / ripple) / energy : 0;
    for (Gain& band : response)
        band = 1.0 + shrinkage * band;
    return response;
}

/// The noise power within the bandwidth, in symbols that start at these estimates.
std::vector<double> noise_at(Baseband& signal, const std::vector<Estimate>& estimates)
{
    const int chips = signal.model.chips();
    std::vector<float> powers(chips);
    std::vector<double> noise;
    for (const Estimate& at : estimates) {
        const dsp::Buffer& bins = signal.correlator.correlate(at);
        noise.push_back(dsp::measure_bins(powers.data(), bins.data(), chips, 0).floor *
                        static_cast<double>(chips));
    }
    return noise;
}

struct Left {
    double noise;
    double residue;
};

Left noise_left(Baseband& signal, const Track& track, double signal_power)
{
    const std::size_t count =
        std::clamp(noise_bins / signal.model.chips(), min_noise_symbols, max_noise_symbols) | 1;
    std::vector<Estimate> within;
    std::vector<Estimate> before;
    for (std::size_t index = 0; index < count; ++index) {
        within.push_back(track[(2 * index + 1) * track.size() / (2 * count)].estimate);
        before.push_back(track.front().estimate);
        before.back().anchor -=
            static_cast<double>(index + noise_lead_symbols) * signal.model.samples();
    }
    const double residue = dsp::median(noise_at(signal, within));
    // What a strong frame leaves is its own distortion. The time before it shows the noise, if the
    // recording has any there.
    constexpr double min_distortion = 0.1;
    if (residue > min_distortion * signal_power)
        return {residue, residue};
    const std::vector<double> earlier = noise_at(signal, before);
    const double typical = dsp::median(earlier);
    const bool is_steady =
        *std::min_element(earlier.begin(), earlier.end()) > min_steady_share * typical;
    return {is_steady && typical < max_noise_over_residue * residue ? typical : residue, residue};
}

/// What a subtraction has taken.
struct Removed {
    double power;
    double gains_a_symbol; ///< that were fitted, and have each taken one bin's noise
};

void subtract(dsp::History& samples, const Segment& segment, Gain gain, const Lag& lag,
              dsp::Buffer& replica)
{
    replica.assign(segment.count, Sample(gain));
    dsp::kernels().mix(replica.data(), replica.data(), segment.count, segment.sweep);
    lag.apply(replica.data(), segment.first, segment.count);
    samples.subtract(segment.first, replica.data(), segment.count);
}

Removed subtract_track(dsp::History& samples, const Track& track, Coherence coherence,
                       const Lag& lag)
{
    std::vector<GainMeasurement> stretches(track.size() * (coherence == Coherence::piece ? 2 : 1));
    for (std::size_t index = 0; index < track.size(); ++index)
        for (const Segment& segment : track[index].segments) {
            GainMeasurement& stretch = stretches[stretch_of(index, segment, coherence)];
            stretch = {stretch.sum + Gain(segment.sum), stretch.share + segment.share,
                       track[index].noise};
        }
    const auto [gains, half_width] = dsp::fit_gains(stretches);
    const std::array<Gain, bands> response = band_response(track, gains, coherence);

    double energy = 0;
    dsp::Buffer replica;
    for (std::size_t index = 0; index < track.size(); ++index)
        for (const Segment& segment : place_segments(track[index].chirp, track[index].estimate)) {
            const Gain gain = gains[stretch_of(index, segment, coherence)] * response[segment.band];
            subtract(samples, segment, gain, lag, replica);
            energy += segment.share * std::norm(gain);
        }

    const double length = std::accumulate(stretches.begin(), stretches.end(), 0.0,
                                          [](double sum, auto& each) { return sum + each.share; });
    return {energy / length, static_cast<double>(stretches.size()) / (2 * half_width + 1) / length};
}

Estimate delayed(Estimate at, double chips)
{
    at.sto += chips;
    return at;
}

/// The paths overlap, so their correlations z are first made into independent branches L^-1 z,
/// where L L' is the matrix of the paths' correlations with each other. Each branch's gain is then
/// averaged for as long as it is steady, and L'^-1 turns those into the paths' gains.
Removed subtract_paths(dsp::History& samples, const Track& track, const std::vector<double>& delays,
                       double lag_chips)
{
    const auto paths = static_cast<int>(delays.size());
    const auto chirps = static_cast<int>(track.size());
    const auto is_whole = [&](int index) {
        return track[index].chirp.length == track[index].chirp.chips;
    };
    Eigen::MatrixXd overlaps(paths, paths);
    for (int row = 0; row < paths; ++row)
        for (int column = 0; column < paths; ++column)
            overlaps(row, column) =
                path_correlation(delays[row] - delays[column], track.front().chirp.chips);
    const Eigen::MatrixXd whitening =
        overlaps.llt().matrixL().solve(Eigen::MatrixXd::Identity(paths, paths));

    // The SFD's quarter chirp cannot tell the paths apart, and takes the gains of the one before.
    dsp::Buffer scratch;
    std::vector branches(paths, std::vector<GainMeasurement>(chirps));
    for (int path = 0; path < paths; ++path) {
        const Straightened straight(samples, lag_on(track, lag_chips, delays[path]));
        for (int index = 0; index < chirps; ++index) {
            if (!is_whole(index))
                continue;
            const TrackedChirp& tracked = track[index];
            const Gain sum = sum_of(measure_segments(
                straight, tracked.chirp, delayed(tracked.estimate, delays[path]), scratch));
            for (int branch = path; branch < paths; ++branch)
                branches[branch][index] = {
                    branches[branch][index].sum + whitening(branch, path) * sum, 1, tracked.noise};
        }
    }

    Removed removed{};
    std::vector gains(paths, std::vector<Gain>(chirps));
    for (int branch = 0; branch < paths; ++branch) {
        const dsp::GainFit fit = dsp::fit_gains(branches[branch]);
        removed.gains_a_symbol += 1.0 / (2 * fit.half_width + 1);
        for (int index = 0; index < chirps; ++index) {
            const Gain gain = fit.gains[is_whole(index) ? index : index - 1];
            removed.power += std::norm(gain) / chirps;
            for (int path = 0; path <= branch; ++path)
                gains[path][index] += whitening(branch, path) * gain;
        }
    }
    for (int path = 0; path < paths; ++path) {
        const Lag lag = lag_on(track, lag_chips, delays[path]);
        for (int index = 0; index < chirps; ++index)
            for (const Segment& segment :
                 place_segments(track[index].chirp, delayed(track[index].estimate, delays[path])))
                subtract(samples, segment, gains[path][index], lag, scratch);
    }
    return removed;
}

} // namespace

PowerLevels cancel(dsp::History& samples, Baseband& signal, const Track& track, const Shape& shape)
{
    const auto [power, fitted] =
        shape.paths.empty()
            ? subtract_track(samples, track, shape.coherence, lag_on(track, shape.lag))
            : subtract_paths(samples, track, shape.paths, shape.lag);
    const auto [noise, residue] = noise_left(signal, track, power);
    constexpr double min_ratio = 1e-9; // limits the reported SNR to about 90 dB
    return {std::max(power - fitted * noise / signal.model.chips(), min_power_share * power),
            std::max(noise, min_ratio * power), std::max(residue, min_ratio * power)};
}

PowerLevels measure_levels(const Baseband& signal, Track track, const Shape& shape)
{
    // The copy reaches back as far as noise_left() looks.
    const int symbol = signal.model.samples();
    const std::int64_t first = track.front().segments.front().first -
                               std::int64_t{max_noise_symbols + noise_lead_symbols} * symbol;
    const std::int64_t end = track.back().segments.back().first + symbol;
    dsp::History copy;
    dsp::Buffer scratch;
    for (std::int64_t at = first; at < end; at += symbol)
        copy.append(signal.samples.read(at, symbol, scratch), symbol);
    for (TrackedChirp& tracked : track)
        tracked.estimate.anchor -= static_cast<double>(first);
    Baseband copied(copy, signal.model);
    return cancel(copy, copied, track, shape);
}

} // namespace gr::chirphop::lora
