// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/synchroniser.h"

#include "dsp/noise_floor.h"
#include "lora/sync/fading_synchroniser.h"

#include <map>

namespace gr::chirphop::lora {
namespace {

using dsp::squared;

/// The preamble's end may be this far off: a sync word of zeros looks like more of it.
constexpr int max_shift = 2;
/// No down-chirp counts for more than this SNR, so that one hit by a collision cannot decide alone.
constexpr double max_down_chirp_snr = 16;
/// The SFD alone needs this LLR. It is negative, so that a clear preamble can carry a weak SFD.
constexpr double min_sfd_score = -4;
/// Preamble and SFD together need this LLR. Lower reads more headers that are only noise.
constexpr double min_total_score = 28;

/// That threshold holds at SF7. The LLR is lowered by ln(N / 128) for the larger search elsewhere.
constexpr double reference_chips = 128;
/// Runners-up are kept this far behind the best, so that the header can decide.
constexpr double runner_up_margin = 7;
/// Bounds the headers that are read for the steady locks of one candidate.
constexpr std::size_t max_locks = 4;
/// The same three for a cued frame, whose data symbols then decide between the locks.
constexpr double min_cued_score = 8;
constexpr double cued_runner_up_margin = 12;
constexpr std::size_t max_cued_runners_up = 16;
/// Radians squared by which an SFD's phase may miss the preamble's, beyond the estimate's.
constexpr double phase_tolerance = 0.08;
/// What the preamble's coherence LLR has above a margin counts against free phases, up to a limit.
constexpr double coherence_margin = 5;
constexpr double max_coherence_cost = 5;
/// Bins that are searched beyond a CFO of BW / 4, which moves the down-chirps by N / 2 bins.
constexpr int extra_bins = 2;
/// A bin is not scored if its two windows sum to less than this share of one chirp's power.
constexpr double min_power_share = 0.4;
/// The search ends at an SFD that has this SNR in its two chirps together, and misses the predicted
/// values by less than this share of one chirp's power. Looser saves work, and risks a wrong lock.
constexpr double certain_snr = 25;
constexpr double max_certain_error = 0.25;
/// Locks that differ by less than this, in chips and in bins, need only one reading: the tracker
/// pulls in from there. The second is for a lock that fading has scattered.
constexpr double same_lock_distance = 0.7;
constexpr double same_fading_lock_distance = 2;
/// Below this Es/N0 a fading frame is not looked for, since its fades would be too deep to decode.
constexpr double min_fading_snr = 8;

/// One window, correlated with the down-chirps.
struct DownWindow {
    Estimate at;
    dsp::Buffer bins;
    double noise;
};

class SfdSearch
{
public:
    SfdSearch(Baseband& signal, const PreambleFit& fit, bool coherent)
        : signal_(signal), fit_(fit), coherent_(coherent), chips_(signal.model.chips()),
          tracker_(signal.model.without_carrier(), coherent ? Coherence::frame : Coherence::symbol)
    {
        const Estimate& middle = coherent ? fit.coherent : fit.free;
        Track track;
        for (int index = 0; index < fit.count; ++index)
            track.push_back({{chips_},
                             tracker_.move(middle, index - fit.count / 2.0),
                             1,
                             fit.amplitude,
                             fit.noise,
                             {}});
        tracker_.smooth(track, signal.samples);
        last_up_ = track.back().estimate;
    }

    /// Adds the locks for one end of the preamble. Returns whether one of them is certain.
    ///
    /// It scores each CFO of m bins. With the weighted bins a and b of the two down-chirps, their
    /// summed SNR E, and k = 1 / (variance of the predicted phase), the SFD's LLR is
    ///
    ///     coherent: ln I0(|(a + b) exp(2 pi j m^2 / N) + k|) - ln I0(k) - E
    ///     free:     ln I0(|a|) + ln I0(|b|) - E - free_cost
    ///
    /// plus the LLR of this end of the preamble.
    bool search(int shift, std::vector<Lock>& locks)
    {
        const DownWindow& first = window(to_sfd + shift);
        const DownWindow& second = window(to_sfd + shift + 1);
        const double power = squared(fit_.amplitude);
        const double energy = power / first.noise + power / second.noise;
        const double concentration = 1 / (first.at.phase_variance() + phase_tolerance);
        const double free_cost =
            std::clamp(fit_.coherence - coherence_margin, 0.0, max_coherence_cost);
        const int max_tone = chips_ / 2 + extra_bins;
        bool is_certain = false;
        for (int tone = -max_tone; tone <= max_tone; tone += coherent_ ? 2 : 1) {
            const int bin = -tone & (chips_ - 1);
            if (dsp::power_of(first.bins[bin]) + dsp::power_of(second.bins[bin]) <
                min_power_share * power)
                continue;
            const double offset = tone / 2.0;
            const Sample a = weighted(first, bin);
            const Sample b = weighted(second, bin);
            double score = -energy;
            if (coherent_) {
                const Sample turn = dsp::phasor(squared(offset) / chips_);
                const Sample sum = (a + b) * turn + static_cast<float>(concentration);
                score += dsp::log_bessel(dsp::magnitude_of(sum)) - dsp::log_bessel(concentration);
                const auto miss = [&](const DownWindow& window) {
                    return dsp::power_of(window.bins[bin] * turn -
                                         static_cast<float>(fit_.amplitude));
                };
                is_certain |=
                    energy > certain_snr && miss(first) + miss(second) < max_certain_error * power;
            } else {
                score +=
                    dsp::log_bessel(dsp::magnitude_of(a)) + dsp::log_bessel(dsp::magnitude_of(b));
            }
            score += fit_.end_llr(shift) - (coherent_ ? 0 : free_cost);
            if (score > min_sfd_score)
                locks.push_back(lock_at(first.at, offset, shift, score));
        }
        return is_certain;
    }

private:
    const DownWindow& window(int symbols)
    {
        const auto [entry, is_new] = windows_.try_emplace(symbols);
        DownWindow& window = entry->second;
        if (is_new) {
            window.at = tracker_.move(last_up_, symbols);
            window.bins = signal_.correlator.correlate(window.at, -1);
            std::vector<float> powers(chips_);
            const float floor =
                dsp::measure_bins(powers.data(), window.bins.data(), chips_, 0).floor;
            window.noise = std::max<double>(floor, squared(fit_.amplitude) / max_down_chirp_snr);
        }
        return window;
    }

    /// 2 A y / noise for the bin y.
    Sample weighted(const DownWindow& window, int bin) const
    {
        return window.bins[bin] * static_cast<float>(2 * fit_.amplitude / window.noise);
    }

    Lock lock_at(const Estimate& estimate, double offset, int shift, double score) const
    {
        Lock lock;
        lock.estimate = estimate.offset_by(offset, chips_);
        // The part of each chirp that the offset had moved out of the band is back.
        lock.amplitude = fit_.amplitude / (1 - std::abs(offset) / chips_);
        lock.noise = fit_.noise;
        lock.preamble = std::clamp(fit_.count + shift, min_preamble - 1, Detector::depth);
        lock.coherent = coherent_;
        lock.score = fit_.score + score - std::log(chips_ / reference_chips);
        return lock;
    }

    Baseband& signal_;
    const PreambleFit& fit_;
    bool coherent_;
    int chips_;
    Tracker tracker_;
    Estimate last_up_;
    std::map<int, DownWindow> windows_;
};

bool is_same_place(const Lock& a, const Lock& b, double distance = same_lock_distance)
{
    return std::abs(a.estimate.start() - b.estimate.start()) < distance * oversampling &&
           std::abs(a.estimate.cfo - b.estimate.cfo) < distance;
}

std::vector<Lock> best_of(std::vector<Lock> locks, Prior prior)
{
    std::stable_sort(locks.begin(), locks.end(),
                     [](const Lock& a, const Lock& b) { return a.score > b.score; });
    const auto [min_score, margin, count] =
        prior == Prior::cued
            ? std::tuple(min_cued_score, cued_runner_up_margin, max_cued_runners_up)
            : std::tuple(min_total_score, runner_up_margin, max_locks);
    std::vector<Lock> best;
    for (const Lock& lock : locks) {
        if (lock.score < std::max(min_score, locks.front().score - margin))
            break;
        const auto twin = std::find_if(best.begin(), best.end(), [&](const Lock& other) {
            return is_same_place(lock, other);
        });
        // A coherent lock serves every demodulation, so it stands in for its free twin.
        if (twin != best.end() && lock.coherent && !twin->coherent)
            *twin = lock;
        else if (twin == best.end() && best.size() < count)
            best.push_back(lock);
    }
    return best;
}

/// The locks of the search in fading come after the others.
void add_fading_locks(std::vector<Lock>& locks, const std::vector<Lock>& fading)
{
    for (const Lock& lock : fading)
        if (std::none_of(locks.begin(), locks.end(), [&](const Lock& other) {
                return is_same_place(lock, other, same_fading_lock_distance);
            }))
            locks.push_back(lock);
}

} // namespace

std::vector<Lock> synchronise(Baseband& signal, const Candidate& candidate, Prior prior)
{
    const Tones tones = tones_of(signal, candidate);
    const std::optional<PreambleFit> fit = fit_preamble(signal, tones, prior);
    if (!fit)
        return {};
    std::vector<Lock> locks;
    for (const bool coherent : {true, false}) {
        // Below this SNR, a frame without a continuous phase cannot be decoded anyway.
        constexpr double min_free_snr = 5;
        if (!coherent && squared(fit->amplitude) < min_free_snr * fit->noise)
            continue;
        SfdSearch search(signal, *fit, coherent);
        for (const int shift : {0, -1, 1, -max_shift, max_shift})
            if (search.search(shift, locks)) {
                // In noise, the second down-chirp and the quarter after it can pass for both.
                search.search(shift - 1, locks);
                return best_of(std::move(locks), prior);
            }
    }
    locks = best_of(std::move(locks), prior);
    if (squared(fit->amplitude) > min_fading_snr * fit->noise)
        add_fading_locks(locks, synchronise_in_fading(signal, tones, *fit));
    return locks;
}

} // namespace gr::chirphop::lora
