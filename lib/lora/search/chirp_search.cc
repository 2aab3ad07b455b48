// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/search/chirp_search.h"

#include "dsp/kernels.h"
#include "dsp/thresholds.h"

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

/// The next size with only the factors 2, and one 3 or 5.
int fast_size(int least)
{
    const int power = 1 << static_cast<int>(std::floor(std::log2(least)));
    for (const int quarters : {4, 5, 6})
        if (power / 4 * quarters >= least)
            return power / 4 * quarters;
    return 2 * power;
}

} // namespace

ChirpSearch::ChirpSearch(const ChirpShape& shape)
    : shape_(shape), length_(dsp::nearest(shape.period)), size_(fast_size(length_)),
      width_(dsp::nearest(shape.width * size_) % size_),
      threshold_(
          static_cast<int>(steps * dsp::threshold_for(false_alarms_a_window / length_, 2 * depth))),
      fft_(size_), dechirp_(length_), sums_(size_)
{
    dsp::kernels().sweep(dechirp_.data(), length_, shape.dechirp(0));
    rows_.fill(sums_);
}

int ChirpSearch::screen(const dsp::History& samples, Workspace& space)
{
    const auto size = static_cast<std::size_t>(size_);
    if (space.window.size() < size) {
        space.window = space.spectrum = dsp::Buffer(size);
        space.powers = space.pairs = std::vector<float>(size);
        space.places.resize(size + 1);
    }
    // In pieces, which the history mostly holds in one place.
    constexpr int piece = 1024;
    for (int first = 0; first < length_; first += piece) {
        const int count = std::min(piece, length_ - first);
        volk_32fc_x2_multiply_32fc(
            &space.window[first],
            samples.read(shape_.start_of(window_) + first, count, space.scratch), &dechirp_[first],
            count);
    }
    std::fill_n(space.window.data() + length_, size_ - length_, Sample{});
    fft_(space.window, space.spectrum);
    dsp::kernels().powers(space.powers.data(), space.spectrum.data(), size_, 0);

    const float* powers = space.powers.data();
    const int unwrapped = size_ - width_;
    std::transform(powers, powers + unwrapped, powers + width_, space.pairs.data(), std::plus<>());
    std::transform(powers + unwrapped, powers + size_, powers, space.pairs.data() + unwrapped,
                   std::plus<>());
    return dsp::kernels().slide(sums_.data(), rows_[window_ / stride % depth].data(),
                                space.pairs.data(), size_, steps / static_cast<float>(length_),
                                steps * max_from_a_window, threshold_, space.places.data());
}

std::vector<int> ChirpSearch::peaks_of(const Workspace& space, int count) const
{
    std::vector<int> bins(space.places.begin(), space.places.begin() + count);
    // Strong tones all reach the ceiling, so the newest window decides between them.
    std::stable_sort(bins.begin(), bins.end(), [&](int a, int b) {
        return std::pair(sums_[a], space.pairs[a]) > std::pair(sums_[b], space.pairs[b]);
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
                return space.pairs[peak] < min_power_over_background * space.pairs[bin];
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
        around[offset + floor_bins] = space.pairs[dsp::wrap(bin + offset, size_)];
    return std::max(1.0, dsp::median(around) / (margin * noise_median * length_));
}

std::vector<BandPreamble> ChirpSearch::advance(const dsp::History& samples, Workspace& space)
{
    std::vector<BandPreamble> found;
    for (; shape_.start_of(window_ + 1) < samples.end(); window_ += stride) {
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
    }
    return found;
}

} // namespace gr::chirphop::lora
