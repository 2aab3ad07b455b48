// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/cued_search.h"

#include "lora/sync/synchroniser.h"

namespace gr::chirphop::lora {
namespace {

/// More of either find weaker frames, with more work.
constexpr std::size_t max_cued_candidates = 6;
constexpr std::size_t max_cued_locks = 32;
/// A detector's last window is about this many after the last up-chirp.
constexpr int usual_lateness = 2;
/// Candidates that are nearer than this give the same locks.
constexpr int same_tone_bins = 3;

/// For each bin, the run of windows that has the most coherent energy, at one fractional STO and
/// CFO.
void improve(std::vector<Candidate>& best, Baseband& signal, std::int64_t first_end,
             std::int64_t last_end, Estimate at)
{
    std::deque<dsp::Buffer> spectra;
    const dsp::Fft fft(2 * Detector::depth);
    dsp::Buffer column(2 * Detector::depth);
    dsp::Buffer sums(2 * Detector::depth);
    for (std::int64_t window = first_end + 1 - Detector::depth; window <= last_end; ++window) {
        at.anchor = static_cast<double>(window * signal.model.samples());
        spectra.push_back(signal.correlator.correlate(at));
        if (window < first_end)
            continue;
        for (Candidate& candidate : best) {
            for (int age = 0; age < Detector::depth; ++age)
                column[age] = spectra[age][candidate.bin];
            fft(column, sums);
            for (const Sample sum : sums)
                if (dsp::power_of(sum) > candidate.power) {
                    candidate.power = dsp::power_of(sum);
                    candidate.last_window = window + usual_lateness;
                }
        }
        spectra.pop_front();
    }
}

std::vector<Candidate> strongest_tones(Baseband& signal, double sfd, double reach)
{
    const SignalModel& model = signal.model;
    const auto last_up_chirp = [&](double sample) {
        return std::llround(sample / model.samples()) - to_sfd;
    };
    std::vector<Candidate> all;
    all.reserve(model.chips());
    for (int bin = 0; bin < model.chips(); ++bin)
        all.push_back({model.sf, bin, 0, 0, 0});
    for (const double cfo : {0.0, 0.5})
        for (const double sto : {0.0, 0.5})
            improve(all, signal, last_up_chirp(sfd - reach), last_up_chirp(sfd + reach),
                    {0, 0, cfo, 0, sto});
    std::stable_sort(all.begin(), all.end(), [](auto& a, auto& b) { return a.power > b.power; });

    std::vector<Candidate> strongest;
    for (const Candidate& candidate : all) {
        const auto is_near = [&](const Candidate& other) {
            return std::abs(dsp::wrap_signed(candidate.bin - other.bin, model.chips())) <
                   same_tone_bins;
        };
        if (strongest.size() < max_cued_candidates && candidate.power > 0 &&
            std::none_of(strongest.begin(), strongest.end(), is_near))
            strongest.push_back(candidate);
    }
    return strongest;
}

} // namespace

std::vector<Lock> synchronise_near(Baseband& signal, double sfd, double reach)
{
    std::vector<Lock> locks;
    for (const Candidate& candidate : strongest_tones(signal, sfd, reach))
        for (const Lock& lock : synchronise(signal, candidate, Prior::cued))
            if (std::abs(lock.estimate.start() - sfd) <= reach + signal.model.samples())
                locks.push_back(lock);
    std::stable_sort(locks.begin(), locks.end(),
                     [](auto& a, auto& b) { return a.score > b.score; });
    locks.resize(std::min(locks.size(), max_cued_locks));
    return locks;
}

} // namespace gr::chirphop::lora
