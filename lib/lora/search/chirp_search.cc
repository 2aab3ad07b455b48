// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/search/chirp_search.h"

#include "dsp/kernels.h"
#include "dsp/thresholds.h"

#include <utility>

namespace gr::chirphop::lora {
namespace {

/// The moving sum counts in steps of 1/16 of a bin's noise power, and no window for more than 11,
/// so that a strong frame's data symbols do not pass.
constexpr float steps = 16;
constexpr float max_from_a_window = 11;
/// Noise passes the screening in so many of the windows. A fit costs as much as five windows.
constexpr double false_alarms_a_window = 0.015;
/// Bounds the fits for one window.
constexpr std::size_t max_peaks = 6;
/// More peaks than that show a background that repeats in every window, as a long preamble of
/// another shape does. A peak then needs this multiple of the next one's power: an
/// ordered-statistic CFAR (Rohling 1983).
constexpr float min_power_over_background = 3;
/// Bins this close belong to one tone.
constexpr int tone_spread = 2;
/// The noise around a tone is the median of so many bins to each side.
constexpr int floor_bins = 16;

/// A window loses up to this share of its samples, 0.3 dB, if that halves its FFT.
constexpr double max_cut_share = 0.07;

int size_for(double period)
{
    return std::max(dsp::Pack::size,
                    1 << static_cast<int>(std::ceil(std::log2(period * (1 - max_cut_share)))));
}

} // namespace

ChirpSearch::ChirpSearch(const ChirpShape& shape)
    : shape_(shape), size_(size_for(shape.period)),
      length_(std::min(size_, dsp::nearest(shape.period))),
      width_(dsp::nearest(shape.width * size_) % size_),
      threshold_(
          static_cast<int>(steps * dsp::threshold_for(false_alarms_a_window / length_, 2 * depth))),
      fft_(size_, shape.dechirp(0)), sums_(size_)
{

    rows_.fill(sums_);
}

int ChirpSearch::screen(const dsp::History& samples, Workspace& space)
{
    if (space.window.size() < size_) {
        space.window = dsp::PackedSamples(size_);
        space.spectrum = dsp::PackedSpectrum(size_);
        space.powers = space.pairs = std::vector<std::uint16_t>(size_);
        space.places.resize(size_ + 1);
    }
    if (const std::pair own(shape_.start_of(window_), length_);
        std::exchange(space.taken, own) != own)
        space.window.take(samples, own.first, length_, size_, space.scratch);
    fft_(space.window.from(0), space.spectrum);

    // The leveller's noise has a power of 1.
    const float noise =
        std::clamp(static_cast<float>(length_) / dsp::squared(space.spectrum.unit), 1.F, 0x1p24F);
    const std::uint16_t* powers = space.powers.data();
    dsp::kernels().pack_powers(space.powers.data(), space.spectrum.packs.data(),
                               size_ / dsp::Pack::size, noise);
    const int unwrapped = size_ - width_;
    std::transform(powers, powers + unwrapped, powers + width_, space.pairs.data(), std::plus<>());
    std::transform(powers + unwrapped, powers + size_, powers, space.pairs.data() + unwrapped,
                   std::plus<>());
    return dsp::kernels().slide(
        sums_.data(), rows_[window_ / stride % depth].data(), space.pairs.data(), size_,
        space.spectrum.unit > 0 ? steps / dsp::steps_per_noise : 0,
        static_cast<int>(steps * max_from_a_window), threshold_, space.places.data());
}

float ChirpSearch::pair_power(const Workspace& space, int bin) const
{
    const dsp::PackedSpectrum& bins = space.spectrum;
    return (dsp::power_of(bins[bin & (size_ - 1)]) +
            dsp::power_of(bins[(bin + width_) & (size_ - 1)])) *
           dsp::squared(bins.unit) / static_cast<float>(length_);
}

std::vector<int> ChirpSearch::peaks_of(const Workspace& space, int count) const
{
    std::vector<int> bins(space.places.begin(), space.places.begin() + count);
    // Strong tones all reach the ceiling, so the newest window decides between them.
    std::stable_sort(bins.begin(), bins.end(), [&](int a, int b) {
        return sums_[a] != sums_[b] ? sums_[a] > sums_[b]
                                    : pair_power(space, a) > pair_power(space, b);
    });
    std::vector<int> peaks;
    for (const int bin : bins) {
        const auto shares_a_tone = [&](int peak) {
            const int apart = std::abs(dsp::wrap_signed(bin - peak, size_));
            return std::min(apart, std::abs(apart - width_)) <= tone_spread;
        };
        if (std::any_of(peaks.begin(), peaks.end(), shares_a_tone))
            continue;
        if (peaks.size() == max_peaks) {
            const auto is_background = [&](int peak) {
                return pair_power(space, peak) < min_power_over_background * pair_power(space, bin);
            };
            peaks.erase(std::remove_if(peaks.begin(), peaks.end(), is_background), peaks.end());
            break;
        }
        peaks.push_back(bin);
    }
    return peaks;
}

ChirpSearch::Peak ChirpSearch::peak_at(int bin) const
{
    for (const Peak& peak : peaks_)
        if (std::abs(dsp::wrap_signed(bin - peak.bin, size_)) <= tone_spread)
            return peak;
    return {bin};
}

/// Per sample. The leveller has left it at 1, but for the place of a strong signal.
double ChirpSearch::noise_around(const Workspace& space, int bin) const
{
    // The median of the sum of two noise powers, and a margin for the error of a median.
    constexpr double noise_median = 1.678;
    constexpr double margin = 1.3;
    std::array<float, 2 * floor_bins + 1> around{};
    for (int offset = -floor_bins; offset <= floor_bins; ++offset)
        around[offset + floor_bins] = pair_power(space, bin + offset);
    return std::max(1.0, dsp::median(around) / (margin * noise_median));
}

std::vector<BandPreamble> ChirpSearch::advance(const dsp::History& samples, Workspace& space)
{
    std::vector<BandPreamble> found;
    std::vector<Peak> peaks;
    for (const int bin : peaks_of(space, screen(samples, space))) {
        Peak& peak = peaks.emplace_back(peak_at(bin));
        // Once it has filled all the fitted windows, a further fit would only say the same.
        if (++peak.screenings <= depth)
            peak.fit = fit_centre(samples, shape_, window_, static_cast<double>(bin) / size_,
                                  noise_around(space, bin));
        if (peak.fit)
            found.push_back({*peak.fit, shape_.start_of(window_ + 1)});
    }
    peaks_ = std::move(peaks);
    window_ += stride;
    return found;
}

} // namespace gr::chirphop::lora
