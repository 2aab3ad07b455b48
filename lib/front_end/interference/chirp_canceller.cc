// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/interference/chirp_canceller.h"

#include "dsp/kernels.h"

#include <numeric>
#include <utility>

namespace gr::chirphop::interference {
namespace {

/// The slope is measured where the power is this many times the floor, and a chirp is cancelled
/// from the second ratio on. A weaker one costs less than its cancellation would.
constexpr float measuring_ratio = 1.5F;
constexpr float cancelling_ratio = 2.2F;
/// After so many stretches without one, it takes this ratio: the SFD of a weak frame whose preamble
/// has faded looks like the start of a foreign frame.
constexpr std::int64_t onset_stretches = 8;
constexpr float onset_ratio = 6;
/// The floor follows the quietest stretch, and rises by this factor in each one without a chirp.
constexpr float floor_rise = 1.01F;
/// A foreign slope lies beyond the wanted ones by this factor, and by so many standard deviations.
constexpr double slope_tolerance = 1.35;
constexpr double min_deviations = 2.5;
/// Anything flatter is a carrier, in cycles a sample squared. SF12 has 6e-5, at two samples a chip.
constexpr double flattest_chirp = 2.5e-5;
/// A foreign slope holds this share of the power, and so many times more than any wanted slope
/// would.
constexpr float min_concentration = 0.06F;
constexpr float min_advantage = 1.6F;
/// A reversal lasts this many symbols longer than the chirps in it, since a fade may hide its
/// start.
constexpr double reversal_margin = 0.5;

/// Samples in a window. A longer one takes less of the wanted signal, but holds more symbol edges.
constexpr int short_window = 32;
constexpr int long_window = 64;
constexpr double steepest_for_long_window = 1.0 / 1500;
constexpr int windows_on_a_sample = 4;
/// A window's chirp is subtracted if it explains this share of the power. Below the second share,
/// the other direction is tried as well.
constexpr float min_explained = 0.35F;
constexpr float well_explained = 0.7F;

/// No window fits better than this share of the mean energy, which keeps the weights in range.
constexpr float min_residual = 1e-4F;

struct Fit {
    dsp::Sweep phase;
    Sample amplitude;
    float residual; ///< energy
};

/// The chirp of this slope that fits a window best.
Fit fit_chirp(const Sample* samples, int count, float energy, double slope)
{
    std::array<Sample, long_window> tone;
    dsp::Sweep phase{0, 0, slope};
    dsp::kernels().mix(tone.data(), samples, count, -phase);
    phase.rate = dsp::turns_of(dsp::kernels().correlate(&tone[1], tone.data(), count - 1));

    // The phases of the window's quarters refine that frequency.
    const int quarter = count / 4;
    dsp::kernels().mix(tone.data(), samples, count, -phase);
    std::array<Sample, 4> sums;
    for (int part = 0; part < 4; ++part)
        sums[part] =
            std::accumulate(&tone[part * quarter], &tone[part * quarter] + quarter, Sample{});
    phase.rate += dsp::turns_of(sums[1] * std::conj(sums[0]) + sums[2] * std::conj(sums[1]) +
                                sums[3] * std::conj(sums[2])) /
                  quarter;

    const Sample amplitude =
        dsp::kernels().mix_sum(samples, count, -phase) / static_cast<float>(count);
    return {phase, amplitude, energy - static_cast<float>(count) * dsp::power_of(amplitude)};
}

bool is_near(double slope, double other)
{
    return slope / other > 1 / slope_tolerance && slope / other < slope_tolerance;
}

} // namespace

ChirpCanceller::ChirpCanceller(double rate_hz, const WantedSignal& wanted)
    : rate_hz_(rate_hz), wanted_(wanted), slowest_(wanted.slowest_hz_s / dsp::squared(rate_hz)),
      fastest_(wanted.fastest_hz_s / dsp::squared(rate_hz))
{
}

std::int64_t ChirpCanceller::advance(Stream& stream, std::int64_t ready)
{
    using Kind = Verdict::Kind;
    for (; next_ + stretch <= ready; next_ += stretch) {
        const Verdict after = judge(stream.at(next_));
        // A chirp that starts or ends within a stretch may not dominate it.
        Verdict chosen = current_;
        for (const Verdict& neighbour : {before_, after})
            if (chosen.kind == Kind::nothing && neighbour.kind == Kind::foreign)
                chosen = neighbour;
        if (chosen.kind == Kind::foreign && next_ > 0)
            cancel(stream.at(next_ - stretch), chosen.slope);
        else if (next_ > 0)
            raw_.assign(stream.at(next_ - long_window), stream.at(next_));
        before_ = std::exchange(current_, after);
    }
    return next_ - stretch;
}

ChirpCanceller::Verdict ChirpCanceller::judge(const Sample* samples)
{
    const float power = dsp::kernels().energy(samples, stretch) / stretch;
    // A chirp may be on the air from the start.
    constexpr float first_floor = 0.25F;
    const bool is_first = !(floor_ > 0);
    floor_ = is_first ? first_floor * power : std::min(floor_, power);
    const std::optional<Slope> slope =
        power > measuring_ratio * floor_ ? meter_.measure(samples) : std::nullopt;
    if (!slope) {
        floor_ = is_first ? power : floor_ * floor_rise;
        return {};
    }
    const Verdict verdict = classify(*slope);
    if (verdict.kind != Verdict::Kind::foreign)
        return verdict;
    const bool is_onset = next_ - std::exchange(foreign_at_, next_) > onset_stretches * stretch;
    return power < (is_onset ? onset_ratio : cancelling_ratio) * floor_ ? Verdict{} : verdict;
}

ChirpCanceller::Verdict ChirpCanceller::classify(const Slope& slope)
{
    using Kind = Verdict::Kind;
    // A frame's SFD runs against its other chirps, and belongs to the same frame.
    for (const Run& run : {run_, earlier_run_})
        if (static_cast<double>(next_) < run.reverses_until &&
            is_near(-slope.value, run.verdict.slope))
            return {run.verdict.kind, slope.value};

    const auto [low, high] = std::minmax({slowest_ / slope_tolerance, fastest_ * slope_tolerance});
    const double distance = std::max(low - slope.value, slope.value - high);
    Verdict verdict{Kind::wanted, slope.value};
    if (distance > 0) {
        const bool goes_on = current_.kind == Kind::foreign && is_near(slope.value, current_.slope);
        const auto stands_out = [&] {
            // Two wanted frames at once can feign any slope, but then one of them fits better.
            const float own = meter_.concentration(slope.value);
            bool is_best =
                own > min_concentration && own > min_advantage * meter_.concentration(slowest_);
            for (double other = 2 * slowest_;
                 is_best && std::abs(other) < std::abs(fastest_) * slope_tolerance; other *= 2)
                is_best = own > min_advantage * meter_.concentration(other);
            return is_best;
        };
        if (!goes_on && (distance < min_deviations * slope.deviation || !stands_out()))
            return {};
        if (std::abs(slope.value) < flattest_chirp) {
            busy_until_ = next_ + stretch;
            return {};
        }
        verdict.kind = Kind::foreign;
    }
    // A stretch that holds a reversal shows a slope between the two, so it takes two to start a
    // run.
    if (is_near(verdict.slope, current_.slope) || is_near(verdict.slope, run_.verdict.slope))
        note_run(verdict);
    return verdict;
}

/// The fold of a slow chirp can feign a run of another slope, so the run before it is kept.
void ChirpCanceller::note_run(const Verdict& verdict)
{
    if (!is_near(verdict.slope, run_.verdict.slope) &&
        run_.reverses_until > earlier_run_.reverses_until)
        earlier_run_ = run_;
    const double symbol = wanted_.bw_hz / rate_hz_ / std::abs(verdict.slope);
    const double chirps =
        verdict.kind == Verdict::Kind::wanted ? wanted_.reversed_chirps + reversal_margin : 2.25;
    run_ = {verdict, static_cast<double>(next_) + chirps * symbol + 2 * stretch};
}

void ChirpCanceller::cancel(Sample* samples, double slope)
{
    const int window = std::abs(slope) < steepest_for_long_window ? long_window : short_window;
    const int hop = window / windows_on_a_sample;
    raw_.resize(long_window);
    raw_.insert(raw_.end(), samples, samples + stretch + long_window);
    const auto size = static_cast<int>(raw_.size());
    const float scale = static_cast<float>(size) /
                        (dsp::kernels().energy(raw_.data(), size) + 1e-30F) /
                        static_cast<float>(window);
    fits_.assign(raw_.size(), {});
    weights_.assign(raw_.size(), 0);

    // Of the windows on a sample, those without a symbol's edge in them fit far better, and count.
    std::array<Sample, long_window> chirp;
    for (int first = long_window - window + hop; first < long_window + stretch; first += hop) {
        const float energy = dsp::kernels().energy(&raw_[first], window);
        Fit fit = fit_chirp(&raw_[first], window, energy, slope);
        if (fit.residual > (1 - well_explained) * energy)
            if (const Fit reversed = fit_chirp(&raw_[first], window, energy, -slope);
                reversed.residual < fit.residual)
                fit = reversed;
        if (fit.residual > (1 - min_explained) * energy)
            fit = {{}, {}, energy};
        const float weight =
            dsp::squared(dsp::squared(min_residual / std::max(scale * fit.residual, min_residual)));
        dsp::kernels().sweep(chirp.data(), window, fit.phase);
        const Sample factor = fit.amplitude * weight;
        for (int n = 0; n < window; ++n) {
            fits_[first + n] += factor * chirp[n];
            weights_[first + n] += weight;
        }
    }
    for (int n = 0; n < stretch; ++n)
        samples[n] -= fits_[long_window + n] * (1 / weights_[long_window + n]);
    raw_.erase(raw_.begin(), raw_.begin() + stretch);
    raw_.resize(long_window);
    cancelled_ += stretch;
    busy_until_ = std::max(busy_until_, next_);
}

} // namespace gr::chirphop::interference
