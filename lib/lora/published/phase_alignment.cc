// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/phase_alignment.h"

namespace gr::chirphop::lora {
namespace {

/// Xu et al. (2022), 3.1, peak refinement: a peak of the zero-padded spectrum counts for the
/// nearest symbol value, and one midway for the value on its higher side. The slopes of a peak
/// count for nothing, or they would raise its neighbours' values almost to its own height.
void round_peaks(dsp::Buffer& bins, const std::vector<float>& spectrum, int zero_padding)
{
    const auto chips = static_cast<int>(bins.size());
    const auto points = static_cast<int>(spectrum.size());
    for (int value = 0; value < chips; ++value)
        bins[value] = spectrum[value * zero_padding];
    for (int point = 0; zero_padding > 1 && point < points; ++point) {
        const float below = spectrum[dsp::wrap(point - 1, points)];
        const float above = spectrum[dsp::wrap(point + 1, points)];
        if (spectrum[point] < std::max(below, above))
            continue;
        const int rounding = above > below ? zero_padding / 2 : zero_padding / 2 - 1;
        Sample& nearest = bins[(point + rounding) / zero_padding % chips];
        nearest = std::max(nearest.real(), spectrum[point]);
    }
}

} // namespace

std::vector<float> merged_parts(const dsp::Buffer& spectrum, bool is_fine)
{
    static const auto trial_phases = [] {
        std::array<Sample, 8> phases; // and their opposites
        for (std::size_t step = 0; step < phases.size(); ++step)
            phases[step] = dsp::phasor(static_cast<double>(step) / 16);
        return phases;
    }();
    std::vector<float> merged(spectrum.size() / 2);
    for (std::size_t point = 0; point < merged.size(); ++point) {
        const Sample before = spectrum[point];
        const Sample after = spectrum[point + merged.size()];
        if (!is_fine) {
            merged[point] = dsp::magnitude_of(before) + dsp::magnitude_of(after);
            continue;
        }
        float overlap = 0;
        for (const Sample phase : trial_phases)
            overlap = std::max(overlap, std::abs((before * std::conj(after) * phase).real()));
        merged[point] = std::sqrt(dsp::power_of(before) + dsp::power_of(after) + 2 * overlap);
    }
    return merged;
}

std::unique_ptr<SymbolMetric> PhaseAlignment::clone() const
{
    return std::make_unique<PhaseAlignment>(*this);
}

SoftSymbol PhaseAlignment::soft_values(const Estimate& at)
{
    return likelihood().soft_values(heights(at), 0);
}

const dsp::Buffer& PhaseAlignment::heights(const Estimate& at)
{
    const int size = signal().model.samples();
    const int padded = size * config_.zero_padding;
    window_.assign(padded, {});
    spectrum_.resize(padded);
    bins_.resize(signal().model.chips());
    signal().correlator.dechirp(at, window_);
    dsp::Fft{padded}(window_, spectrum_);

    std::vector<float> merged = merged_parts(spectrum_, config_.demodulation == Demodulation::fpa);
    const float scale = 1 / dsp::squared(static_cast<float>(size));
    for (float& height : merged)
        height *= scale;
    round_peaks(bins_, merged, config_.zero_padding);
    return bins_;
}

} // namespace gr::chirphop::lora
