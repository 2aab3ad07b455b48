// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/marker_fit.h"

#include "dsp/kernels.h"

namespace gr::chirphop::fsk {
namespace {

/// An FFT is at least this many times a segment's length, so that a parabola fits the peak.
constexpr int min_padding = 5;

int padded_size(int samples)
{
    return 1 << static_cast<int>(std::ceil(std::log2(min_padding * samples)));
}

} // namespace

MarkerFit::MarkerFit(const SignalModel& model, Detection detection)
    : segments_(detection == Detection::coherent ? 1 : model.marker_bits),
      segment_samples_(model.marker_samples / segments_), noise_bandwidth_(model.noise_bandwidth),
      fft_size_(padded_size(segment_samples_)),
      max_bin_(dsp::nearest(model.max_cfo * fft_size_) + 1), fft_(fft_size_),
      product_(model.marker_samples), padded_(fft_size_), spectrum_(fft_size_)
{
}

float MarkerFit::strip(const dsp::History& antenna, std::int64_t sample, const Samples& waveform)
{
    const auto count = static_cast<int>(waveform.size());
    const Sample* samples = antenna.read(sample, count, scratch_);
    dsp::kernels().multiply_conjugate(product_.data(), samples, waveform.data(), count);
    return dsp::kernels().correlate(samples, samples, count).real();
}

MarkerFit::Peak MarkerFit::best_cfo(const std::deque<dsp::History>& antennas, std::int64_t sample,
                                    const Samples& waveform)
{
    std::vector<float> shares(2 * max_bin_ + 1);
    for (const dsp::History& antenna : antennas) {
        const float energy = strip(antenna, sample, waveform);
        if (!std::isnormal(energy))
            continue;
        const float scale = 1 / energy / static_cast<float>(segment_samples_ * antennas.size());
        for (std::size_t first = 0; first < product_.size(); first += segment_samples_) {
            std::copy_n(&product_[first], segment_samples_, padded_.begin());
            fft_(padded_, spectrum_);
            for (int bin = -max_bin_; bin <= max_bin_; ++bin)
                shares[bin + max_bin_] +=
                    scale * dsp::power_of(spectrum_[bin < 0 ? bin + fft_size_ : bin]);
        }
    }
    const auto top = std::max_element(shares.begin() + 1, shares.end() - 1);
    const auto bin = static_cast<double>(top - shares.begin() - max_bin_);
    return {*top, (bin + vertex(top[-1], top[0], top[1])) / fft_size_};
}

std::vector<MarkerFit::Antenna> MarkerFit::gains(const std::deque<dsp::History>& antennas,
                                                 std::int64_t sample, const Samples& waveform,
                                                 double cfo)
{
    const auto count = static_cast<float>(waveform.size());
    std::vector<Antenna> fitted;
    std::vector<Samples> sums; // of each antenna's segments
    std::size_t strongest = 0;
    float max_share = 0;
    for (const dsp::History& antenna : antennas) {
        const float energy = strip(antenna, sample, waveform);
        fitted.push_back({{}, energy / count});
        Samples& own = sums.emplace_back();
        float share = 0;
        for (std::size_t first = 0; first < product_.size(); first += segment_samples_) {
            own.push_back(dsp::kernels().mix_sum(&product_[first], segment_samples_, {0, -cfo}));
            share += dsp::power_of(own.back()) / energy;
        }
        if (share > max_share) {
            max_share = share;
            strongest = sums.size() - 1;
        }
    }
    for (int segment = 0; segment < segments_; ++segment) {
        const Sample turn_back = dsp::phasor(-dsp::turns_of(sums[strongest][segment]));
        for (std::size_t index = 0; index < fitted.size(); ++index)
            fitted[index].gain += sums[index][segment] * turn_back / count;
    }
    return fitted;
}

double MarkerFit::evidence(float share, std::size_t antennas) const
{
    // Of n independent samples of noise, k segments explain a share that has a beta distribution
    // with the mean p = k / n. Its tail beyond s is at most exp(-n KL(p, s)) (Chernoff's bound).
    constexpr double max_share = 0.999;
    const double p = 1 / (noise_bandwidth_ * segment_samples_);
    const double n = static_cast<double>(antennas) * segments_ / p;
    const double s = std::min<double>(share, max_share);
    return s > p ? n * (p * std::log(p / s) + (1 - p) * std::log((1 - p) / (1 - s))) : 0;
}

} // namespace gr::chirphop::fsk
