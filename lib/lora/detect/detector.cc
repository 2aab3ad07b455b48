// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/detect/detector.h"

#include "dsp/kernels.h"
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

/// All channels share one, so that it stays in the cache.
const dsp::Buffer& down_chirp_of(int chips)
{
    static std::mutex mutex;
    // Never destroyed: a flowgraph's threads may still run while the program exits.
    static auto& chirps = *new std::map<int, dsp::Buffer>;
    const std::lock_guard lock(mutex);
    const auto [entry, is_new] = chirps.try_emplace(chips, chips);
    if (is_new)
        dsp::kernels().sweep(entry->second.data(), chips, Chirp{chips, 0, -1}.sweep(0, 1, false));
    return entry->second;
}

} // namespace

Detector::Detector(int sf, int antennas)
    : sf_(sf), antennas_(antennas), fft_(size()), down_chirp_(down_chirp_of(size()))
{
}

void Detector::advance(const std::vector<dsp::History>& chips, std::vector<Candidate>& found)
{
    for (; (window_ + 1) * size() <= chips.front().end(); ++window_) {
        for (int antenna = 0; antenna < antennas_; ++antenna)
            fft_.of_product(chips[antenna].read(window_ * size(), size(), scratch_),
                            down_chirp_.data(), spectrum_of(window_, antenna));
        peaks_.clear();
        find_peaks(window_, peaks_);
        for (const Peak& peak : peaks_)
            follow(peak);
        for (auto open = open_.begin(); open != open_.end();) {
            if (open->last_window + max_gap_windows > window_) {
                ++open;
            } else {
                found.push_back(*open);
                open = open_.erase(open);
            }
        }
    }
}

void Detector::follow(const Peak& peak)
{
    for (Candidate& open : open_)
        if (std::abs(dsp::wrap_signed(peak.bin - open.bin, size())) <= max_bin_step) {
            open.last_window = window_;
            if (peak.strength > min_strength_to_follow * open.strength)
                open.bin = peak.bin;
            open.strength = std::max(open.strength, peak.strength);
            return;
        }
    open_.push_back({sf_, peak.bin, window_, window_, peak.strength});
}

void Detector::rewind(std::int64_t chip)
{
    const std::int64_t first_changed = std::min(window_ - max_gap_windows, chip / size());
    window_ = std::max<std::int64_t>(0, first_changed - depth);
    // One that the search will not reach again must stay.
    open_.erase(
        std::remove_if(open_.begin(), open_.end(),
                       [this](const Candidate& open) { return open.first_window >= window_; }),
        open_.end());
    for (Candidate& open : open_)
        open.last_window = window_ + depth - 1;
    forget();
}

std::int64_t Detector::oldest_chip() const
{
    std::int64_t oldest = window_;
    for (const Candidate& open : open_)
        oldest = std::min(oldest, open.first_window);
    return (oldest - depth) * size();
}

} // namespace gr::chirphop::lora
