// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/preamble_fit.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"

namespace gr::chirphop::lora {
namespace {

using dsp::squared;

constexpr int run = Detector::depth;
/// A candidate needs this LLR to be searched for an SFD. Lower finds weaker frames, with more work.
constexpr double min_score = 21;
/// A cued preamble is taken to have at least this Es/N0, however weak its few chirps seem.
constexpr double min_cued_snr = 2.5;
/// No chirp counts for more than this SNR, so that one hit by a collision cannot outvote the rest.
constexpr double max_snr = 12;
/// Limits a chirp's magnitude, relative to the preamble's. Lower rejects more of a collision.
constexpr double max_relative_magnitude = 1.2;

/// The carrier under a run of chirps, at its middle.
struct Carrier {
    Sample sum;
    double cfo = 0;
    double drift = 0;
};

/// The CFO and drift that maximise |sum(y_k exp(-2 pi j (cfo k + drift k^2 / 2)))|, where y_k is
/// the value of the chirp that lies k symbols from the middle.
Carrier strongest_carrier(const Samples& values, const SignalModel& model)
{
    // Bins a symbol. Half a step turns the outermost of eight chirps by 0.08 of a turn.
    constexpr double drift_step = 0.025;
    // The FFT's size: the CFO is found to 1/64 of a bin.
    constexpr int size = 64;
    const int drifts = dsp::nearest(model.max_drift() / drift_step);
    const double middle = (static_cast<double>(values.size()) - 1) / 2;
    const dsp::Fft fft(size);
    dsp::Buffer steady(size);
    dsp::Buffer spectrum(size);
    Carrier best;
    for (int step = -drifts; step <= drifts; ++step) {
        dsp::kernels().mix(steady.data(), values.data(), static_cast<int>(values.size()),
                           dsp::Sweep{0, 0, -step * drift_step}.from(-middle));
        fft(steady, spectrum);
        for (int bin = 0; bin < size; ++bin)
            if (dsp::power_of(spectrum[bin]) > dsp::power_of(best.sum)) {
                const double cfo = static_cast<double>(dsp::wrap_signed(bin, size)) / size;
                best = {spectrum[bin] * dsp::phasor(cfo * middle), cfo, step * drift_step};
            }
    }
    return best;
}

double noise_in(Baseband& signal, double anchor)
{
    std::vector<float> powers(signal.model.chips());
    const dsp::Buffer& bins = signal.correlator.correlate({anchor});
    return dsp::measure_bins(powers.data(), bins.data(), signal.model.chips(), 0).floor;
}

/// Finds where the chirps of this amplitude end, and how many of the last eight are there.
///
/// A window with the value y has the LLR ln I0(2 snr |y| / A) - snr, where A is the amplitude to
/// expect and snr = A^2 / noise. The preamble ends where the running sum of these is largest.
void find_extent(PreambleFit& fit, const Samples& values, int inside)
{
    // The fit takes at least this many chirps, however weak the earlier ones are.
    constexpr int min_count = 4;

    const double snr = std::min(squared(fit.amplitude) / fit.noise, max_snr);
    double sum = 0;
    for (const Sample value : values) {
        const double magnitude =
            std::min(dsp::magnitude_of(value) / fit.amplitude, max_relative_magnitude);
        sum += dsp::log_bessel(2 * snr * magnitude) - snr;
        fit.cumulative_llr.push_back(sum);
    }
    const auto begin = fit.cumulative_llr.begin();
    fit.last = static_cast<int>(std::max_element(begin + inside, fit.cumulative_llr.end()) - begin);
    const auto before = std::min_element(begin + std::max(0, fit.last - run),
                                         begin + std::max(1, fit.last - min_count));
    fit.count = fit.last - static_cast<int>(before - begin);
}

} // namespace

Line strongest_line(const Tones& tones, const SignalModel& model)
{
    // Bins a symbol between the slopes tried. Finer loses less at a run's ends, with more work.
    constexpr double slope_step = 0.07;
    // The largest SFO that is searched for, as a ratio.
    constexpr double max_sfo = 55e-6;
    // Bins by which a level line may miss the candidate's bin.
    constexpr double max_bin_error = 2.5;
    // About this many windows lie between the middle one and the one that gave the candidate's bin.
    constexpr double windows_to_candidate = 5;

    const int slopes = dsp::nearest((model.max_drift() + max_sfo * model.chips()) / slope_step);

    Line best;
    double best_sum = -1;
    for (int tilt = -slopes; tilt <= slopes; ++tilt) {
        const auto max_step =
            static_cast<int>((max_bin_error + windows_to_candidate * std::abs(tilt) * slope_step) *
                             Tones::resolution);
        for (int step = -max_step; step <= max_step; ++step) {
            Line line{static_cast<double>(step) / Tones::resolution, tilt * slope_step};
            std::array<double, windows + 1> sums{};
            for (int window = 0; window < windows; ++window)
                sums[window + 1] = sums[window] + squared(tones.magnitude(window, line.at(window)));
            for (line.first = 0; line.first + run <= windows; ++line.first) {
                const double sum = sums[line.first + run] - sums[line.first];
                if (sum > best_sum) {
                    best_sum = sum;
                    best = line;
                }
            }
        }
    }
    return best;
}

double PreambleFit::end_llr(int shift) const
{
    return cumulative_llr[std::clamp(last + shift, 0, windows - 1)] - cumulative_llr[last];
}

Tones tones_of(const Baseband& signal, const Candidate& candidate)
{
    const SignalModel& model = signal.model;
    return {signal, static_cast<double>(candidate.last_window - windows_before) * model.samples() -
                        oversampling * dsp::wrap_signed(candidate.bin, model.chips())};
}

std::optional<PreambleFit> fit_preamble(Baseband& signal, const Tones& tones, Prior prior)
{
    const SignalModel& model = signal.model;
    const Line line = strongest_line(tones, model);
    Samples values;
    std::vector<double> powers;
    for (int window = 0; window < windows; ++window) {
        values.push_back(tones.value(window, line.at(window)));
        if (window >= line.first && window < line.first + run)
            powers.push_back(dsp::power_of(values.back()));
    }

    // The noise is measured in two windows well inside the run.
    constexpr int early_noise_window = 2;
    constexpr int late_noise_window = 5;
    // A run with a lower SNR in its bin is dropped at once. Lower finds little more, with more
    // work.
    constexpr double min_snr = 1.5;

    PreambleFit fit{};
    fit.line = line;
    fit.noise = (noise_in(signal, tones.anchor(line.first + early_noise_window)) +
                 noise_in(signal, tones.anchor(line.first + late_noise_window))) /
                2;
    // The median passes over a collision, and over the two windows that a short preamble leaves.
    double power = dsp::median(powers) - fit.noise;
    if (prior == Prior::cued)
        power = std::max(power, min_cued_snr * fit.noise);
    if (!(power > min_snr * fit.noise && fit.noise > 0))
        return std::nullopt;
    fit.amplitude = std::sqrt(power);
    find_extent(fit, values, line.first + run / 2);

    // The score is the larger of two LLRs of the K chirps y_k, whose amplitude is A:
    //
    //     coherent: |carrier.sum|^2 / (K noise)
    //     free:     sum(ln I0(2 A |y_k| / noise) - A^2 / noise)
    //
    // Both are against the true noise, so chirps that are too strong are limited first.
    const int first = fit.last + 1 - fit.count;
    Samples used(values.begin() + first, values.begin() + fit.last + 1);
    const double ceiling = max_relative_magnitude * fit.amplitude + std::sqrt(fit.noise);
    double free_score = 0;
    for (Sample& value : used) {
        value *= static_cast<float>(ceiling / std::max<double>(ceiling, dsp::magnitude_of(value)));
        free_score += dsp::log_bessel(2 * fit.amplitude * dsp::magnitude_of(value) / fit.noise) -
                      squared(fit.amplitude) / fit.noise;
    }
    const Carrier carrier = strongest_carrier(used, model);
    const double coherent_energy = dsp::power_of(carrier.sum) / static_cast<double>(fit.count);
    fit.score = std::max(coherent_energy / fit.noise, free_score);
    fit.coherence = coherent_energy / fit.noise - free_score;
    if (fit.score < min_score && prior == Prior::none)
        return std::nullopt;

    // The tone is the CFO less the STO, so its slope is the drift less the SFO.
    const double middle = first + fit.count / 2.0;
    const double tone = line.at(middle - 0.5);
    fit.coherent = {tones.anchor(middle), dsp::turns_of(carrier.sum), carrier.cfo,
                    carrier.drift,        carrier.cfo - tone,         carrier.drift - line.slope};
    const double drift = std::clamp(line.slope, -model.max_drift(), model.max_drift());
    fit.free = {tones.anchor(middle), 0, 0, drift, -tone, drift - line.slope};
    return fit;
}

} // namespace gr::chirphop::lora
