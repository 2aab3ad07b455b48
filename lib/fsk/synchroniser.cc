// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/synchroniser.h"

#include "dsp/kernels.h"
#include "fsk/gfsk.h"

namespace gr::chirphop::fsk {
namespace {

/// Five times the marker's length, so that a parabola fits the peak.
constexpr int fft_size = 1024;
/// The marker must explain this share of one antenna's power. Noise reaches 0.05, and the weakest
/// frame that can be read has 0.5.
constexpr float min_share = 0.2F;
/// No antenna counts as more than 20 dB above its noise: the pulse shape is not known better.
constexpr float min_residual_share = 0.01F;

Samples marker_waveform(Preamble preamble, double index)
{
    const GfskPhase phase(marker_of(preamble), index, assumed_bt);
    Samples waveform(marker_samples);
    for (int n = 0; n < marker_samples; ++n)
        waveform[n] = dsp::phasor(phase.at(static_cast<double>(n) / oversampling));
    return waveform;
}

/// Where the parabola through three neighbours has its top, from the middle one.
double vertex(float before, float middle, float after)
{
    const float curvature = 2 * middle - before - after;
    return curvature > 0 ? std::clamp((after - before) / (2 * curvature), -1.0F, 1.0F) : 0;
}

} // namespace

Synchroniser::Synchroniser(double index, double max_cfo)
    : ending_in_zero_(marker_waveform(Preamble::ends_in_zero, index)),
      ending_in_one_(marker_waveform(Preamble::ends_in_one, index)),
      max_bin_(dsp::nearest(max_cfo * fft_size) + 1), fft_(fft_size), product_(fft_size),
      spectrum_(fft_size)
{
}

float Synchroniser::strip(const dsp::History& antenna, std::int64_t sample, Preamble preamble)
{
    const Samples& marker = preamble == Preamble::ends_in_zero ? ending_in_zero_ : ending_in_one_;
    const Sample* samples = antenna.read(sample, marker_samples, scratch_);
    dsp::kernels().multiply_conjugate(product_.data(), samples, marker.data(), marker_samples);
    return dsp::kernels().correlate(samples, samples, marker_samples).real();
}

Synchroniser::Peak Synchroniser::best_cfo(const std::deque<dsp::History>& antennas,
                                          std::int64_t sample, Preamble preamble)
{
    std::vector<float> shares(2 * max_bin_ + 1);
    for (const dsp::History& antenna : antennas) {
        const float energy = strip(antenna, sample, preamble);
        if (!std::isnormal(energy))
            continue;
        fft_(product_, spectrum_);
        const float scale = 1 / energy / static_cast<float>(marker_samples * antennas.size());
        for (int bin = -max_bin_; bin <= max_bin_; ++bin)
            shares[bin + max_bin_] += scale * dsp::power_of(spectrum_[dsp::wrap(bin, fft_size)]);
    }
    const auto top = std::max_element(shares.begin() + 1, shares.end() - 1);
    const auto bin = static_cast<double>(top - shares.begin() - max_bin_);
    return {*top, (bin + vertex(top[-1], top[0], top[1])) / fft_size};
}

std::optional<Sync> Synchroniser::fit(const std::deque<dsp::History>& antennas,
                                      const Candidate& candidate)
{
    std::array<Peak, 2 * reach + 1> peaks{};
    peaks[reach] = best_cfo(antennas, candidate.sample, candidate.preamble);
    if (!(peaks[reach].share * static_cast<float>(antennas.size()) > min_share))
        return std::nullopt;
    for (int shift = -reach; shift <= reach; ++shift)
        if (shift != 0)
            peaks[reach + shift] = best_cfo(antennas, candidate.sample + shift, candidate.preamble);
    const auto* top =
        std::max_element(peaks.begin() + 1, peaks.end() - 1,
                         [](const Peak& a, const Peak& b) { return a.share < b.share; });

    Sync sync{candidate.preamble,
              candidate.sample + (top - peaks.begin()) - reach,
              vertex(top[-1].share, top[0].share, top[1].share),
              top->cfo,
              {},
              {}};
    for (const dsp::History& antenna : antennas) {
        const float power = strip(antenna, sync.sample, sync.preamble) / marker_samples;
        const Sample gain =
            dsp::kernels().mix_sum(product_.data(), marker_samples, {0, -sync.cfo}) /
            static_cast<float>(marker_samples);
        const float noise = std::max(power - dsp::power_of(gain), min_residual_share * power);
        sync.gains.push_back(gain);
        sync.weights.push_back(std::isnormal(noise) ? std::conj(gain) / noise : Sample{});
    }
    return sync;
}

} // namespace gr::chirphop::fsk
