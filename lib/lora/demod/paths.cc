// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/paths.h"

#include "lora/demod/impulse_response.h"
#include "lora/demod/lag_fit.h"

#include <Eigen/Core>

#include <utility>

namespace gr::chirphop::lora {
namespace {

constexpr int taps = ImpulseResponse::taps;
/// Bounds the work of finding the paths, and of subtracting them.
constexpr int max_paths = 5;
/// So many chirps are looked at first, and the second number if those show a path. More see weaker
/// paths through a collision; the first are work for every frame.
constexpr std::size_t screening_chirps = 3;
constexpr std::size_t fitting_chirps = 16;
/// The screening asks for a delay with this SNR and this share of the power, in all its chirps but
/// one.
constexpr double min_screening_snr = 5;
constexpr double min_screening_share = 2e-3;
/// A further path must explain this SNR and this share of the power. Lower leaves less of a strong
/// frame, with more work.
constexpr double min_path_snr = 2.5;
constexpr double min_path_share = 3e-4;
/// Closer paths, in chips, would need large gains that cancel each other.
constexpr double min_spacing = 0.3;
/// A delay is found to this many chips, which leaves -43 dB of its path.
constexpr double delay_resolution = 1.0 / 128;
/// A chirp with a gain of this many times that delay's median power has been hit by another frame.
constexpr double max_power_over_median = 12;

using Profile = Eigen::Matrix<double, taps, 1>;
using Covariance = Eigen::Matrix<double, taps, taps>;
using Responses = std::vector<ImpulseResponse>;

/// From `count` whole chirps that are spread evenly over the track.
Responses responses_of(Baseband& signal, const Track& track, std::size_t count)
{
    Responses responses;
    for (std::size_t index = 0; index < count; ++index) {
        const TrackedChirp* tracked = &track[(2 * index + 1) * track.size() / (2 * count)];
        if (tracked->chirp.length != tracked->chirp.chips)
            --tracked;
        responses.emplace_back(
            signal.correlator.correlate(tracked->estimate, tracked->chirp.direction),
            tracked->chirp, tracked->noise);
    }
    return responses;
}

template <typename Measure>
double median_of(const Responses& responses, Measure measure)
{
    std::vector<double> values(responses.size());
    std::transform(responses.begin(), responses.end(), values.begin(), measure);
    return dsp::median(std::move(values));
}

double median_noise(const Responses& responses)
{
    return median_of(responses, [](const ImpulseResponse& each) { return each.noise; });
}

Profile median_powers(const Responses& responses)
{
    Profile powers;
    for (int tap = 0; tap < taps; ++tap)
        powers[tap] = median_of(responses, [tap](const ImpulseResponse& each) {
            return dsp::power_of(each.gains[tap]);
        });
    return powers;
}

/// A first test that costs nothing: whether the chirps' segments differ by more than noise.
bool is_spread(const Track& track)
{
    std::vector<double> excess;
    for (const TrackedChirp& tracked : track)
        excess.push_back(spread_of(tracked.segments, tracked.noise) - min_path_snr * tracked.noise -
                         min_screening_share * dsp::squared(tracked.amplitude));
    return dsp::median(std::move(excess)) > 0;
}

bool shows_second_path(const Responses& responses, int chips)
{
    // A delay must pass the main path's own side lobe by this ratio of powers.
    constexpr double side_lobe_margin = 3;
    const Profile powers = median_powers(responses);
    const double noise = median_noise(responses);
    for (int delay = -max_delay; delay <= max_delay; ++delay) {
        const double share =
            min_screening_share + side_lobe_margin * dsp::squared(path_correlation(delay, chips));
        if (powers[delay + max_delay] > min_screening_snr * noise + share * powers[max_delay])
            return true;
    }
    return false;
}

/// The mean of Re(h h') over the responses h that no other frame has hit.
Covariance covariance_of(const Responses& responses)
{
    const Profile ceilings =
        max_power_over_median * median_powers(responses).cwiseMax(median_noise(responses));
    Covariance sum = Covariance::Zero();
    int count = 0;
    for (const ImpulseResponse& response : responses) {
        const Eigen::Map<const Eigen::Matrix<Sample, taps, 1>> gains(response.gains.data());
        const Profile real = gains.real().cast<double>();
        const Profile imaginary = gains.imag().cast<double>();
        if ((real.cwiseAbs2() + imaginary.cwiseAbs2() - ceilings).maxCoeff() > 0)
            continue;
        sum += real * real.transpose() + imaginary * imaginary.transpose();
        ++count;
    }
    return sum / std::max(1, count);
}

/// Orthogonal matching pursuit: what some paths leave of the responses, and the best path to add.
class Pursuit
{
public:
    Pursuit(const Covariance& covariance, int chips, const std::vector<double>& delays)
        : covariance_(covariance), chips_(chips), delays_(delays)
    {
        for (const double delay : delays)
            basis_.push_back(new_part(delay).normalized());
    }

    /// The power that a path of this delay would explain: u' C u, for the unit vector u along
    /// new_part().
    double gain(double delay) const
    {
        const auto is_near = [&](double other) { return std::abs(delay - other) < min_spacing; };
        if (std::abs(delay) > max_delay_of(chips_) ||
            std::any_of(delays_.begin(), delays_.end(), is_near))
            return 0;
        const Profile part = new_part(delay);
        return part.dot(covariance_.lazyProduct(part)) / part.squaredNorm();
    }

    /// The best delay of whole or half chips.
    double coarse_delay() const
    {
        std::array<double, 2 * taps - 1> gains;
        for (int step = 0; step < static_cast<int>(gains.size()); ++step)
            gains[step] = gain(step / 2.0 - max_delay);
        return dsp::index_of_max(gains) / 2.0 - max_delay;
    }

    double refined(double delay) const
    {
        double best = gain(delay);
        for (double step = 0.25; step >= delay_resolution; step /= 2)
            for (const double trial : {delay - step, delay + step})
                if (const double own = gain(trial); own > best) {
                    best = own;
                    delay = trial;
                }
        return delay;
    }

private:
    /// A path's response, less what the known paths can explain of it.
    Profile new_part(double delay) const
    {
        Profile part = Profile::Zero();
        for (int tap = -max_delay_of(chips_); tap <= max_delay_of(chips_); ++tap)
            part[tap + max_delay] = path_correlation(tap - delay, chips_);
        for (const Profile& known : basis_)
            part -= known.dot(part) * known;
        return part;
    }

    const Covariance& covariance_;
    int chips_;
    std::vector<double> delays_;
    std::vector<Profile> basis_;
};

} // namespace

std::vector<double> find_paths(const Baseband& signal, const Demodulator& demodulator,
                               const Track& track)
{
    // A phase step at each fold looks like more paths, which would not cancel it.
    if (demodulator.coherence() == Coherence::piece ||
        !(demodulator.has_rake() || is_spread(track)))
        return {};
    const int chips = signal.model.chips();
    const Straightened samples(signal.samples, lag_on(track, demodulator.lag()));
    Baseband straight(samples, signal.model);
    if (!shows_second_path(responses_of(straight, track, screening_chirps), chips))
        return {};
    const Responses responses =
        responses_of(straight, track, std::min(fitting_chirps, track.size()));
    const Covariance covariance = covariance_of(responses);
    const double min_gain =
        std::max(min_path_snr * median_noise(responses), min_path_share * covariance.trace());

    std::vector<double> delays;
    while (delays.size() < max_paths) {
        const Pursuit pursuit(covariance, chips, delays);
        const double delay = pursuit.refined(pursuit.coarse_delay());
        if (!(pursuit.gain(delay) > min_gain))
            break;
        delays.push_back(delay);
        // Each path had been pulled towards those that were not yet known.
        for (std::size_t turn = 0; turn < delays.size() && delays.size() > 1; ++turn) {
            const double earliest_found = delays.front();
            delays.erase(delays.begin());
            delays.push_back(Pursuit(covariance, chips, delays).refined(earliest_found));
        }
    }
    return delays.size() > 1 ? delays : std::vector<double>{};
}

} // namespace gr::chirphop::lora
