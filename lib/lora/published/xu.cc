// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/xu.h"

#include "lora/chirp.h"
#include "lora/published/phase_alignment.h"

namespace gr::chirphop::lora {
namespace {

// The paper leaves these open.
/// A preamble is so many windows in a row whose peaks lie close to the last one's.
constexpr std::size_t agreeing_windows = 4;
constexpr double agreeing_bins = 1.1;
/// The windows in which the SFD is looked for, and the up-chirps that the window is aligned by.
constexpr int sfd_windows = 9;
constexpr int aligned_chirps = 4;

} // namespace

Xu::Xu(const dsp::History& samples, int sf, const DemodulatorConfig& config, double carrier_bins)
    : dechirper_(samples, sf, samples_a_chip), config_(config), carrier_bins_(carrier_bins)
{
}

std::vector<float> Xu::merged(double start, double shift, Dechirper::Slope slope, int windows)
{
    std::vector<float> sum;
    for (int window = 0; window < windows; ++window, start += dechirper_.chips()) {
        // The peaks are moved by what the window's start is rounded.
        const std::int64_t first = std::llround(start * samples_a_chip);
        const double late = start - static_cast<double>(first) / samples_a_chip;
        const double own_shift = shift - static_cast<int>(slope) * late;
        add_magnitudes(sum,
                       merged_parts(dechirper_.parts(first, own_shift, slope, config_.zero_padding),
                                    config_.demodulation != Demodulation::cpa));
    }
    return sum;
}

double Xu::place_of(const std::vector<float>& heights) const
{
    // A peak midway between two values is to go to its higher side.
    constexpr double nudge = 1e-3;
    const auto points = static_cast<int>(heights.size());
    const int point = dsp::index_of_max(heights);
    const double side =
        heights[dsp::wrap(point + 1, points)] - heights[dsp::wrap(point - 1, points)];
    return std::remainder((point + std::copysign(nudge, side)) / config_.zero_padding,
                          dechirper_.chips());
}

bool Xu::detect(std::int64_t window)
{
    const int chips = dechirper_.chips();
    places_.push_back(
        place_of(merged(static_cast<double>(window * chips), 0, Dechirper::Slope::up)));
    if (places_.size() > agreeing_windows)
        places_.pop_front();
    return places_.size() == agreeing_windows &&
           std::all_of(places_.begin(), places_.end(), [&](double place) {
               return std::abs(std::remainder(place - places_.back(), chips)) < agreeing_bins;
           });
}

bool Xu::synchronise(std::int64_t window)
{
    const int chips = dechirper_.chips();
    const auto height = [this](Dechirper::Slope slope) {
        const std::vector<float> heights = merged(timing.sfd, 0, slope);
        return heights[dsp::index_of_max(heights)];
    };
    // These windows put the up-chirps' peak at 0, and so are off by the CFO.
    timing = {static_cast<double>(window * chips) - places_.back()};
    for (int step = 0; step < sfd_windows; ++step) {
        timing.sfd += chips;
        if (height(Dechirper::Slope::down) > height(Dechirper::Slope::up)) {
            align();
            align(); // now that neither the window nor the filter cuts off a part of the chirps
            return true;
        }
    }
    return false;
}

/// Section 3.1, window alignment: it is right once both kinds of chirps peak at the same place.
void Xu::align()
{
    const int chips = dechirper_.chips();
    const int first_up = -sync_chirps - aligned_chirps;
    double up = place_of(
        merged(timing.sfd + first_up * chips, timing.cfo, Dechirper::Slope::up, aligned_chirps));
    double down = place_of(merged(timing.sfd, timing.cfo, Dechirper::Slope::down, 2));

    // Section 3.2, equation 5. Both peaks are referred to the SFD's first chirp.
    timing.clock = carrier_bins_ == 0 ? 0 : (timing.cfo + (up + down) / 2) / carrier_bins_;
    const double delta_bin = timing.clock * chips;
    up -= (first_up + (aligned_chirps - 1) / 2.0) * delta_bin;
    down += delta_bin / 2;

    timing.cfo += (up + down) / 2;
    timing.sfd += (down - up) / 2;
}

SymbolPeak Xu::demodulate(double chips)
{
    // The window keeps its pace, and the accumulated drift is subtracted from the peak.
    const std::vector<float> heights =
        merged(timing.sfd + chips, timing.cfo + timing.clock * chips, Dechirper::Slope::up);
    SymbolPeak peak{place_of(heights), {}};
    for (std::size_t point = 0; point < heights.size(); point += config_.zero_padding)
        peak.magnitudes.push_back(heights[point]);
    return peak;
}

} // namespace gr::chirphop::lora
