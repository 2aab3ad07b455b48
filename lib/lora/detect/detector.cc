// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/detect/detector.h"

#include "lora/chirp.h"

#include <map>
#include <mutex>

namespace gr::chirphop::lora {
namespace {

/// A candidate goes on through this many windows without a peak.
constexpr int max_gap_windows = 2;
/// Bins by which its peak may move.
constexpr int max_bin_step = 2;
/// The bin follows peaks with this share of the best strength: a drifting carrier, but not the
/// noise after a preamble's end.
constexpr float min_strength_to_follow = 0.6F;
/// A strong preamble's peaks go on for 3 to 5 windows after its tone has stopped. A run that goes
/// on for longer is kept alive by data symbols in the same bin, and the SFD lies behind it.
constexpr int usual_tail_windows = 3;
constexpr int max_tail_windows = 5;

/// All channels share one, so that it stays in the cache.
const dsp::PackedFft& dechirping_fft(int chips)
{
    static std::mutex mutex;
    // Never destroyed: a flowgraph's threads may still run while the program exits.
    static auto& ffts = *new std::map<int, dsp::PackedFft>;
    const std::lock_guard lock(mutex);
    return ffts.try_emplace(chips, chips, Chirp{chips, 0, -1}.sweep(0, 1, false)).first->second;
}

} // namespace

Detector::Detector(int sf, int antennas)
    : sf_(sf), antennas_(antennas), fft_(dechirping_fft(size()))
{
}

void Detector::advance(const std::vector<dsp::PackedHistory>& chips, std::vector<Candidate>& found)
{
    for (; (window_ + 1) * size() <= chips.front().end(); ++window_) {
        for (int antenna = 0; antenna < antennas_; ++antenna)
            fft_(chips[antenna].from(window_ * size()), spectrum_of(window_, antenna));
        peaks_.clear();
        find_peaks(window_, peaks_);
        for (const Peak& peak : peaks_)
            follow(peak);
        for (auto run = runs_.begin(); run != runs_.end();)
            run = report(*run, found) ? runs_.erase(run) : std::next(run);
    }
}

void Detector::follow(const Peak& peak)
{
    auto run = std::find_if(runs_.begin(), runs_.end(), [&](const Run& each) {
        return std::abs(dsp::wrap_signed(peak.bin - each.candidate.bin, size())) <= max_bin_step;
    });
    if (run == runs_.end())
        run = runs_.insert(run, {{sf_, peak.bin, window_, window_, 0}});
    Candidate& candidate = run->candidate;
    candidate.last_window = window_;
    if (peak.strength > min_strength_to_follow * run->strength)
        candidate.bin = peak.bin;
    run->strength = std::max(run->strength, peak.strength);
    candidate.power = std::max(candidate.power, std::ldexp(peak.power, -2 * sf_));
    if (peak.is_interrupted && !run->interruption)
        run->interruption = window_;
}

bool Detector::report(Run& run, std::vector<Candidate>& found) const
{
    if (run.interruption && run.candidate.last_window > *run.interruption + max_tail_windows) {
        found.emplace_back(run.candidate).last_window = *run.interruption + usual_tail_windows;
        run.interruption.reset();
    }
    const bool is_over = run.candidate.last_window + max_gap_windows <= window_;
    if (is_over)
        found.push_back(run.candidate);
    return is_over;
}

void Detector::rewind(std::int64_t chip)
{
    const std::int64_t first_changed = std::min(window_ - max_gap_windows, chip / size());
    window_ = std::max<std::int64_t>(0, first_changed - depth);
    // One that the search will not reach again must stay.
    runs_.erase(
        std::remove_if(runs_.begin(), runs_.end(),
                       [this](const Run& run) { return run.candidate.first_window >= window_; }),
        runs_.end());
    for (Run& run : runs_) {
        run.candidate.last_window = window_ + depth - 1;
        run.interruption.reset();
    }
    forget();
}

std::vector<Candidate> Detector::under_way() const
{
    std::vector<Candidate> candidates(runs_.size());
    std::transform(runs_.begin(), runs_.end(), candidates.begin(),
                   [](const Run& run) { return run.candidate; });
    return candidates;
}

std::int64_t Detector::oldest_chip() const
{
    std::int64_t oldest = window_;
    for (const Run& run : runs_)
        oldest = std::min(oldest, run.candidate.first_window);
    return (oldest - depth) * size();
}

} // namespace gr::chirphop::lora
