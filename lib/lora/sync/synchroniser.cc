// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/synchroniser.h"

#include "dsp/noise_floor.h"

#include <map>

namespace gr::chirphop::lora {
namespace {

using dsp::squared;

/// From the last up-chirp to the first down-chirp, over the sync word.
constexpr int to_delimiter = 3;
/// The preamble's end may be this far off: a sync word of zeros looks like more of it.
constexpr int max_shift = 2;
constexpr double max_snr = 16;
/// Log-likelihood ratios: of the delimiter alone, and of all with the search's size taken off.
constexpr double min_delimiter_score = -4;
constexpr double min_total_score = 28;
/// Nats against a delimiter for each factor e by which its height differs from the preamble's.
constexpr double fade_cost = 4;
/// Runners-up are kept this far behind the best, so that the header can decide.
constexpr double runner_up_margin = 7;
constexpr std::size_t max_locks = 4;
/// Radians squared by which a delimiter's phase may miss the preamble's, beyond the estimate's.
constexpr double phase_tolerance = 0.08;

/// One window, correlated with the down-chirps.
struct DownWindow {
    Estimate at;
    dsp::Buffer bins;
    double amplitude; ///< to expect
    double noise;
    double fade_cost;
};

class DelimiterSearch
{
public:
    DelimiterSearch(Baseband& signal, const PreambleFit& fit, bool coherent)
        : signal_(signal), fit_(fit), coherent_(coherent), chips_(signal.model.chips()),
          tracker_(signal.model.without_carrier(), coherent ? Coherence::frame : Coherence::symbol)
    {
        const Estimate& middle = coherent ? *fit.coherent : fit.free;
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

    /// Adds the locks for one end of the preamble. Returns whether one of them leaves no doubt.
    bool search(int shift, std::vector<Lock>& locks)
    {
        // With a free phase the offset need not be whole bins, so half chips are tried too.
        bool is_certain = search(shift, false, locks);
        if (!coherent_)
            is_certain |= search(shift, true, locks);
        return is_certain;
    }

private:
    const DownWindow& window(int symbols, bool half_chip_later)
    {
        const auto [entry, is_new] = windows_.try_emplace({symbols, half_chip_later});
        DownWindow& window = entry->second;
        if (is_new) {
            window.at = tracker_.move(last_up_, symbols);
            Estimate later = window.at;
            later.sto += half_chip_later ? 0.5 : 0;
            window.bins = signal_.correlator.correlate(later, -1);
            std::vector<float> powers(chips_);
            const float floor =
                dsp::measure_bins(powers.data(), window.bins.data(), chips_, 0).floor;
            window.amplitude = coherent_ ? fit_.amplitude : faded_amplitude(powers, floor);
            window.noise = std::max<double>(floor, squared(window.amplitude) / max_snr);
            window.fade_cost = fade_cost * std::abs(std::log(window.amplitude / fit_.amplitude));
        }
        return window;
    }

    /// The preamble's amplitude, unless one strong peak stands alone and shows another.
    double faded_amplitude(std::vector<float>& powers, double floor) const
    {
        const auto [peak, runner_up] = two_peaks(powers);
        return peak > 2 * max_snr * floor && runner_up < peak / 8 ? std::sqrt(peak)
                                                                  : fit_.amplitude;
    }

    /// A bin, weighted for its likelihood. One that is too tall is likelier another frame's.
    Sample weighted(const DownWindow& window, int bin) const
    {
        const double height = dsp::magnitude_of(window.bins[bin]);
        const double ceiling = 1.15 * window.amplitude + 2 * std::sqrt(fit_.noise);
        const double factor =
            height <= ceiling ? 1 : std::max(2 * ceiling - height, 0.7 * window.amplitude) / height;
        return window.bins[bin] * static_cast<float>(factor * 2 * window.amplitude / window.noise);
    }

    bool search(int shift, bool half_chip_later, std::vector<Lock>& locks)
    {
        const DownWindow& first = window(to_delimiter + shift, half_chip_later);
        const DownWindow& second = window(to_delimiter + shift + 1, half_chip_later);
        const double power = squared(std::min(first.amplitude, second.amplitude));
        const double energy =
            squared(first.amplitude) / first.noise + squared(second.amplitude) / second.noise;
        const double concentration = 1 / (first.at.phase_variance() + phase_tolerance);
        // A search over free phases is four times as large, and a coherent preamble speaks against
        // it.
        const double free_cost = std::log(4) + std::clamp(fit_.coherence - 5, 0.0, 5.0);
        const int reach = chips_ / 2 + 2;
        bool is_certain = false;
        for (int tone = -reach; tone <= reach; tone += coherent_ ? 2 : 1) {
            const int bin = -tone & (chips_ - 1);
            if (dsp::power_of(first.bins[bin]) + dsp::power_of(second.bins[bin]) < 0.4 * power)
                continue;
            const double offset = tone / 2.0 + (half_chip_later ? 0.25 : 0);
            const Sample a = weighted(first, bin);
            const Sample b = weighted(second, bin);
            double score = -energy - first.fade_cost - second.fade_cost;
            if (coherent_) {
                const Sample turn = dsp::phasor(squared(offset) / chips_);
                const Sample sum = (a + b) * turn + static_cast<float>(concentration);
                score += dsp::log_bessel(dsp::magnitude_of(sum)) - dsp::log_bessel(concentration);
                const auto miss = [&](const DownWindow& window) {
                    return dsp::power_of(window.bins[bin] * turn -
                                         static_cast<float>(fit_.amplitude));
                };
                is_certain |= energy > 25 && miss(first) + miss(second) < 0.25 * power;
            } else {
                score +=
                    dsp::log_bessel(dsp::magnitude_of(a)) + dsp::log_bessel(dsp::magnitude_of(b));
            }
            score += fit_.end_evidence(shift) - (coherent_ ? 0 : free_cost);
            if (score > min_delimiter_score)
                locks.push_back(lock_at(first.at, offset, shift, score));
        }
        return is_certain;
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
        lock.score = fit_.score + score - std::log(chips_ / 128.0);
        return lock;
    }

    Baseband& signal_;
    const PreambleFit& fit_;
    bool coherent_;
    int chips_;
    Tracker tracker_;
    Estimate last_up_;
    std::map<std::pair<int, bool>, DownWindow> windows_;
};

bool is_same_place(const Lock& a, const Lock& b)
{
    return std::abs(a.estimate.start() - b.estimate.start()) < 0.7 * oversampling &&
           std::abs(a.estimate.cfo - b.estimate.cfo) < 0.7;
}

std::vector<Lock> best_of(std::vector<Lock> locks)
{
    std::stable_sort(locks.begin(), locks.end(),
                     [](const Lock& a, const Lock& b) { return a.score > b.score; });
    std::vector<Lock> best;
    for (const Lock& lock : locks) {
        if (lock.score < std::max(min_total_score, locks.front().score - runner_up_margin))
            break;
        const auto twin = std::find_if(best.begin(), best.end(), [&](const Lock& other) {
            return is_same_place(lock, other);
        });
        // A coherent lock serves every demodulation, so it stands in for its free twin.
        if (twin != best.end() && lock.coherent && !twin->coherent)
            *twin = lock;
        else if (twin == best.end() && best.size() < max_locks)
            best.push_back(lock);
    }
    return best;
}

} // namespace

std::vector<Lock> synchronise(Baseband& signal, const Candidate& candidate)
{
    const std::optional<PreambleFit> fit = fit_preamble(signal, candidate);
    if (!fit)
        return {};
    std::vector<Lock> locks;
    for (const bool coherent : {true, false}) {
        // Below this, a frame whose phase does not run on cannot be decoded anyway.
        constexpr double min_free_snr = 5;
        if (coherent ? !fit->coherent : squared(fit->amplitude) < min_free_snr * fit->noise)
            continue;
        DelimiterSearch search(signal, *fit, coherent);
        for (const int shift : {0, -1, 1, -max_shift, max_shift})
            if (search.search(shift, locks))
                return best_of(std::move(locks));
    }
    return best_of(std::move(locks));
}

} // namespace gr::chirphop::lora
