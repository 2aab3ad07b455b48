// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/fading_synchroniser.h"

#include "dsp/noise_floor.h"
#include "lora/coding/soft_values.h"

#include <map>

namespace gr::chirphop::lora {
namespace {

using dsp::squared;

constexpr int detected_windows = Detector::depth;
/// A chirp's energy is gathered from this many half bins to each side of where it is expected.
constexpr int half_bins = 3;
/// The LLR of a chirp of energy x, over the noise, is (v + 2) ln(1 + x / v) - fade_cost: Student's
/// t with v degrees of freedom in two bins. Fewer let one strong peak decide less.
constexpr double freedom = 10;
constexpr double fade_cost = 4;
/// No up-chirp counts for more than this LLR, so that a sync word of zeros cannot outvote the SFD.
constexpr double max_up_llr = 6;
/// The down-chirps need an LLR of ln N and this. It is negative, so that a clear preamble can carry
/// a faded SFD. Lower reads more headers that are only noise.
constexpr double sfd_margin = -3;
/// A runner-up is kept this far behind the best, so that the header can decide.
constexpr double fading_runner_up_margin = 10;
/// Bounds the headers that are read for one candidate.
constexpr std::size_t max_fading_locks = 3;

double chirp_llr(double snr) { return (freedom + 2) * std::log1p(snr / freedom) - fade_cost; }

/// A chirp's energy, and its centre in bins from where it was expected.
struct Centroid {
    double energy;
    double offset;
};

/// `power_at` takes a number of half bins.
template <typename PowerAt>
Centroid centroid_of(PowerAt power_at)
{
    double sum = 0;
    double moment = 0;
    for (int step = -half_bins; step <= half_bins; ++step) {
        const double power = power_at(step);
        sum += power;
        moment += power * step / 2;
    }
    return {sum / 2, sum > 0 ? moment / sum : 0};
}

class FadingSearch
{
public:
    FadingSearch(Baseband& signal, const Tones& tones, const PreambleFit& fit)
        : signal_(signal), tones_(tones), fit_(fit), chips_(signal.model.chips()), line_(fit.line)
    {
        double sum = 0;
        for (int window = 0; window < windows; ++window) {
            const double energy =
                centroid_of([&](int step) {
                    return squared(tones.magnitude(window, line_.at(window) + step / 2.0));
                }).energy;
            if (window >= line_.first && window < line_.first + detected_windows)
                power_ += energy / detected_windows;
            // The centroid spans 3.5 bins of noise, and chirp_llr() expects two.
            constexpr double extra_bins = half_bins + 0.5 - 2;
            sum += std::min(chirp_llr(std::max(0.0, energy / fit.noise - extra_bins)), max_up_llr);
            up_llrs_[window] = sum;
        }
    }

    /// Each end of the preamble, with the peak of its down-chirps, scores the sum of chirp_llr()
    /// over the up-chirps to that end and the two down-chirps.
    std::vector<Lock> locks()
    {
        std::vector<Place> places;
        for (int last = line_.first + detected_windows / 2; last < windows; ++last)
            add_places(last, places);
        std::stable_sort(places.begin(), places.end(),
                         [](const Place& a, const Place& b) { return a.score > b.score; });
        std::vector<Lock> found;
        for (const Place& place : places)
            if (found.size() < max_fading_locks &&
                place.score > places.front().score - fading_runner_up_margin)
                found.push_back(lock_at(place));
        return found;
    }

private:
    /// An SFD from window `first` on, whose energy lies in `bin` and the next.
    struct Place {
        int first;
        int bin;
        double score;
    };

    /// A window that starts with the up-chirps, if their CFO is taken as zero.
    Estimate estimate_of(int window) const
    {
        return {tones_.anchor(window), 0, 0, 0, -line_.at(window - 0.5), -line_.slope};
    }

    /// The powers of a window's down-chirp bins.
    struct DownWindow {
        std::vector<float> powers;
        double floor;
    };

    DownWindow correlate(int window, double later)
    {
        DownWindow down{std::vector<float>(chips_), 0};
        Estimate at = estimate_of(window);
        at.sto += later;
        const dsp::Buffer& bins = signal_.correlator.correlate(at, -1);
        down.floor = dsp::measure_bins(down.powers.data(), bins.data(), chips_,
                                       static_cast<float>(fit_.noise))
                         .floor;
        down.floor = std::max(down.floor, fit_.noise / 2);
        return down;
    }

    const DownWindow& down_window(int window)
    {
        const auto [entry, is_new] = down_windows_.try_emplace(window);
        if (is_new)
            entry->second = correlate(window, 0);
        return entry->second;
    }

    void add_places(int last, std::vector<Place>& places)
    {
        const std::array pair{&down_window(last + to_sfd), &down_window(last + to_sfd + 1)};
        const auto energy = [&](const DownWindow* down, int bin) {
            return double{down->powers[bin] + down->powers[(bin + 1) & (chips_ - 1)]};
        };
        std::vector<float> snrs(chips_);
        for (const DownWindow* down : pair)
            for (int bin = 0; bin < chips_; ++bin)
                snrs[bin] += static_cast<float>(energy(down, bin) / down->floor);
        const int bin = strongest(snrs.data(), chips_);
        double llr = 0;
        for (const DownWindow* down : pair)
            llr += chirp_llr(energy(down, bin) / down->floor);
        if (llr > std::log(chips_) + sfd_margin)
            places.push_back({last + to_sfd, bin, llr + up_llrs_[last]});
    }

    /// The centroid of both down-chirps, in bins. A window half a chip later gives the half bins.
    double down_tone(const Place& place)
    {
        const std::array whole{&down_window(place.first), &down_window(place.first + 1)};
        const std::array halves{correlate(place.first, 0.5), correlate(place.first + 1, 0.5)};
        const auto power_at = [&](int half_bin) {
            const int bin = (half_bin + 1) / 2 & (chips_ - 1);
            return half_bin % 2 == 0 ? whole[0]->powers[bin] + whole[1]->powers[bin]
                                     : halves[0].powers[bin] + halves[1].powers[bin];
        };
        int centre = 2 * (place.bin + chips_) + 1;
        const auto offset = [&] {
            return centroid_of([&](int step) { return power_at(centre + step); }).offset;
        };
        centre += dsp::nearest(2 * offset());
        return std::remainder(centre / 2.0 + offset(), chips_);
    }

    Lock lock_at(const Place& place)
    {
        const SignalModel& model = signal_.model;
        Lock lock;
        lock.estimate = estimate_of(place.first).offset_by(-down_tone(place) / 2, chips_);
        // The up-chirps' slope is the drift less the SFO.
        Estimate& at = lock.estimate;
        at.drift = std::clamp(line_.slope + model.sfo_from_cfo(at.cfo), -model.max_drift(),
                              model.max_drift());
        at.sfo = model.sfo_from_cfo(at.cfo);
        // The down-chirps gave the CFO at their middle, one symbol on.
        at.cfo -= at.drift;
        at.sto -= at.drift;
        lock.amplitude = std::sqrt(power_);
        lock.noise = fit_.noise;
        lock.preamble = min_preamble;
        lock.score = place.score;
        return lock;
    }

    Baseband& signal_;
    const Tones& tones_;
    const PreambleFit& fit_;
    int chips_;
    Line line_;
    double power_ = 0;                      ///< of the up-chirps
    std::array<double, windows> up_llrs_{}; ///< of an up-chirp in every window up to each
    std::map<int, DownWindow> down_windows_;
};

} // namespace

std::vector<Lock> synchronise_in_fading(Baseband& signal, const Tones& tones,
                                        const PreambleFit& fit)
{
    return FadingSearch(signal, tones, fit).locks();
}

} // namespace gr::chirphop::lora
