// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/preamble_fit.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"

namespace gr::chirphop::lora {
namespace {

using dsp::squared;

constexpr int windows = windows_before + 1 + windows_after;
constexpr int run = Detector::depth;
/// A candidate needs this log-likelihood ratio to be worth a search for its delimiter.
constexpr double min_score = 21;
/// No chirp is believed beyond this SNR, so that one hit by a collision cannot outvote the rest.
constexpr double max_snr = 12;

/// The dechirped spectra of the windows round a candidate, near its bin, eight points to a bin.
class Tones
{
public:
    Tones(const Baseband& signal, double first_anchor)
        : parts_(signal.model.sf >= 11 ? 32 : 8), size_(parts_ * resolution)
    {
        const int chips = signal.model.chips();
        const int symbol = signal.model.samples();
        const int length = symbol / parts_;
        const dsp::Sweep dechirp = Chirp{chips, 0, -1}.sweep(0, 1.0 / oversampling, false);
        const dsp::Fft fft(size_);
        dsp::Buffer sums(size_);
        dsp::Buffer scratch;
        auto first = static_cast<std::int64_t>(first_anchor);
        std::vector<float> powers(symbol);
        for (int window = 0; window < windows; ++window, first += symbol) {
            const Sample* samples = signal.samples.read(first, symbol, scratch);
            for (int part = 0; part < parts_; ++part)
                sums[part] = dsp::kernels().mix_sum(samples + part * length, length,
                                                    dechirp.from(part * length)) /
                             static_cast<float>(symbol);
            spectra_[window].resize(size_);
            fft(sums, spectra_[window]);
            powers_[window] = dsp::kernels().powers(powers.data(), samples, symbol, 0).all /
                              static_cast<float>(symbol);
        }
    }

    static constexpr int resolution = 8;

    /// Of all the samples of a window.
    double power(int window) const { return powers_[window]; }

    float height(int window, double tone) const { return dsp::magnitude_of(point(window, tone)); }

    /// With the phase at the window's middle.
    Sample value(int window, double tone) const
    {
        const double nearest = std::round(tone * resolution) / resolution;
        return point(window, tone) * dsp::phasor(nearest * (parts_ - 1) / (2 * parts_));
    }

private:
    Sample point(int window, double tone) const
    {
        return spectra_[window][dsp::nearest((tone + parts_) * resolution) & (size_ - 1)];
    }

    int parts_;
    int size_;
    std::array<dsp::Buffer, windows> spectra_;
    std::array<float, windows> powers_{};
};

/// The path of the preamble's tone through the windows; drift and clock error tilt it.
struct Line {
    double middle = 0; ///< bins, in the middle window
    double slope = 0;
    int first = 0; ///< of the run of windows in which it is strongest

    double at(double window) const { return middle + slope * (window - (windows - 1) / 2.0); }
};

Line strongest_line(const Tones& tones, const SignalModel& model)
{
    constexpr double slope_step = 0.07;
    constexpr double worst_clock = 55e-6;
    const auto slopes =
        static_cast<int>((model.max_drift() + worst_clock * model.chips()) / slope_step + 0.3);

    std::array<float, windows> tallest{};
    for (int window = 0; window < windows; ++window)
        for (int step = -4; step <= 4; ++step)
            tallest[window] = std::max(tallest[window], tones.height(window, step / 2.0));
    const float ceiling = 1.3F * dsp::nth_smallest(tallest, windows - 4);

    Line best;
    double best_sum = -1;
    for (int tilt = -slopes; tilt <= slopes; ++tilt) {
        const auto reach =
            static_cast<int>((1.5 + 5 * std::abs(tilt) * slope_step) * Tones::resolution);
        for (int step = -reach; step <= reach; ++step) {
            Line line{static_cast<double>(step) / Tones::resolution, tilt * slope_step};
            std::array<double, windows + 1> sums{};
            for (int window = 0; window < windows; ++window)
                sums[window + 1] =
                    sums[window] +
                    squared(std::min(ceiling, tones.height(window, line.at(window))));
            for (line.first = 0; line.first + run <= windows; ++line.first) {
                // Of equal runs in a long preamble, the later is nearer to the delimiter.
                const double sum = (sums[line.first + run] - sums[line.first]) *
                                   (1 + 0.004 * line.first) * (1 - 0.002 * std::abs(tilt));
                if (sum > best_sum) {
                    best_sum = sum;
                    best = line;
                }
            }
        }
    }
    return best;
}

/// The carrier under a run of chirps, at its middle.
struct Carrier {
    Sample sum;
    double cfo = 0;
    double drift = 0;
};

Carrier strongest_carrier(const Samples& values, const SignalModel& model)
{
    constexpr double drift_step = 0.025;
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
void find_extent(PreambleFit& fit, const Samples& values, const Tones& tones, int chips, int inside)
{
    // Above the noise, a window's own power shows whether the signal has faded in it.
    const double noise_power = 1.8 * chips * fit.noise;
    const bool shows_fades = squared(fit.amplitude) > 0.3 * noise_power;
    double sum = 0;
    for (int window = 0; window < windows; ++window) {
        double power = squared(fit.amplitude);
        if (shows_fades)
            power = std::min(power, std::max({tones.power(window) - noise_power,
                                              max_snr * fit.noise, power / 50}));
        const double snr = std::min(power / fit.noise, max_snr);
        const double height = std::min(dsp::magnitude_of(values[window]) / std::sqrt(power), 1.2);
        sum += dsp::log_bessel(2 * snr * height) - snr;
        fit.llr.push_back(sum);
    }
    const auto begin = fit.llr.begin();
    fit.last = static_cast<int>(std::max_element(begin + inside, fit.llr.end()) - begin);
    const auto before =
        std::min_element(begin + std::max(0, fit.last - run), begin + std::max(1, fit.last - 4));
    fit.count = fit.last - static_cast<int>(before - begin);
}

} // namespace

double PreambleFit::end_evidence(int shift) const
{
    return llr[std::clamp(last + shift, 0, windows - 1)] - llr[last];
}

std::optional<PreambleFit> fit_preamble(Baseband& signal, const Candidate& candidate)
{
    const SignalModel& model = signal.model;
    const auto anchor_of = [&](double window) {
        return (static_cast<double>(candidate.last_window - windows_before) + window) *
                   model.samples() -
               oversampling * dsp::wrap_signed(candidate.bin, model.chips());
    };
    const Tones tones(signal, anchor_of(0));
    const Line line = strongest_line(tones, model);
    Samples values;
    std::vector<double> powers;
    for (int window = 0; window < windows; ++window) {
        values.push_back(tones.value(window, line.at(window)));
        if (window >= line.first && window < line.first + run)
            powers.push_back(dsp::power_of(values.back()));
    }

    PreambleFit fit{};
    fit.noise = (noise_in(signal, anchor_of(line.first + 2)) +
                 noise_in(signal, anchor_of(line.first + 5))) /
                2;
    const double typical = dsp::median(powers);
    double power = -fit.noise;
    for (const double each : powers)
        power += std::min(each, 1.2 * typical + 3 * fit.noise) / run;
    if (!(power > 1.5 * fit.noise && fit.noise > 0))
        return std::nullopt;
    // A short preamble fills only six windows of the run.
    fit.amplitude = std::sqrt(std::max(power, typical - 4 * fit.noise));
    find_extent(fit, values, tones, model.chips(), line.first + run / 2);

    // Scores are against the true noise, so chirps that are too tall are limited.
    const int first = fit.last + 1 - fit.count;
    Samples used(values.begin() + first, values.begin() + fit.last + 1);
    const double ceiling = 1.2 * fit.amplitude + std::sqrt(fit.noise);
    double energy = 0;
    double free_score = 0;
    for (Sample& value : used) {
        value *= static_cast<float>(ceiling / std::max<double>(ceiling, dsp::magnitude_of(value)));
        energy += dsp::power_of(value);
        free_score += dsp::log_bessel(2 * fit.amplitude * dsp::magnitude_of(value) / fit.noise) -
                      squared(fit.amplitude) / fit.noise;
    }
    const Carrier carrier = strongest_carrier(used, model);
    const double coherent_energy = dsp::power_of(carrier.sum) / static_cast<double>(fit.count);
    fit.score = std::max(coherent_energy / fit.noise, free_score);
    fit.coherence = coherent_energy / fit.noise - free_score;
    if (fit.score < min_score)
        return std::nullopt;

    // The tone is the carrier offset less the delay.
    const double middle = first + fit.count / 2.0;
    const double tone = line.at(middle - 0.5);
    const double sfo = model.max_drift() > 0.05 ? carrier.drift - line.slope : -line.slope;
    const bool runs_on = coherent_energy > 0.8 * energy - (fit.count + 4) * fit.noise;
    if (runs_on)
        fit.coherent = Estimate{anchor_of(middle), dsp::turns_of(carrier.sum), carrier.cfo,
                                carrier.drift,     carrier.cfo - tone,         sfo};
    const double drift = std::clamp(line.slope, -model.max_drift(), model.max_drift());
    fit.free = {anchor_of(middle), 0, 0, drift, -tone, drift - line.slope};
    return fit;
}

} // namespace gr::chirphop::lora
