// SPDX-License-Identifier: GPL-3.0-or-later

#include "inspect/carrier.h"

#include "dsp/kernels.h"
#include "dsp/ranking.h"

#include <Eigen/QR>

namespace gr::chirphop::inspect {
namespace {

using Stretch = Carrier::Stretch;
using Stretches = Carrier::Stretches;

/// A stretch has this SNR, which gives its phase to 9 degrees.
constexpr double stretch_snr = 20;
/// It also has a whole symbol, so that a wrong one does not match, unless that takes longer than
/// this. More follows less of a warming crystal.
constexpr double max_symbol_stretch_s = 4e-3;
/// One with less than this share of the usual amplitude is lost.
constexpr double min_amplitude_share = 0.4;
/// The next phase is predicted from the slope of so many, up to this many turns.
constexpr std::size_t predicting_stretches = 8;
constexpr double max_predicted_turns = 0.25;
constexpr double frequency_points = 32;
constexpr double phase_points = 200;
/// A transmitter that hops needs this share of a hop to settle.
constexpr double settling_share = 0.05;

Stretches without_lost(Stretches stretches)
{
    stretches.erase(
        std::remove_if(stretches.begin(), stretches.end(), std::mem_fn(&Stretch::is_lost)),
        stretches.end());
    return stretches;
}

/// The coefficients of the polynomial in time, from `origin_s`, that fits the phases best.
Eigen::VectorXd fit_phase(const Stretches& stretches, int degree, double origin_s)
{
    const auto count = static_cast<Eigen::Index>(stretches.size());
    Eigen::MatrixXd powers(count, degree + 1);
    Eigen::VectorXd turns(count);
    for (Eigen::Index row = 0; row < count; ++row) {
        turns[row] = stretches[row].turns;
        for (int power = 0; power <= degree; ++power)
            powers(row, power) = std::pow(stretches[row].time_s - origin_s, power);
    }
    return powers.colPivHouseholderQr().solve(turns);
}

template <typename Measure>
double mean_of(const Stretches& stretches, Measure measure)
{
    double sum = 0;
    for (const Stretch& each : stretches)
        sum += std::invoke(measure, each);
    return sum / static_cast<double>(stretches.size());
}

double middle_of(const Stretches& stretches)
{
    return to_step(mean_of(stretches, &Stretch::time_s), 1e-6);
}

/// The usual amplitude is that of the first quarter.
void unwrap(Stretches& hop)
{
    std::vector<double> amplitudes(hop.size() / 4 + 1);
    std::transform(hop.begin(), hop.begin() + static_cast<std::ptrdiff_t>(amplitudes.size()),
                   amplitudes.begin(), std::mem_fn(&Stretch::amplitude));
    const double least = min_amplitude_share * dsp::median(amplitudes);
    for (std::size_t index = 1; index < hop.size(); ++index) {
        const double slope =
            index <= predicting_stretches
                ? 0
                : (hop[index - 1].turns - hop[index - 1 - predicting_stretches].turns) /
                      predicting_stretches;
        const double predicted =
            hop[index - 1].turns + std::clamp(slope, -max_predicted_turns, max_predicted_turns);
        hop[index].is_lost = hop[index].amplitude < least;
        hop[index].turns =
            predicted + (hop[index].is_lost ? 0 : std::remainder(hop[index].turns - predicted, 1));
    }
}

} // namespace

Carrier::Carrier(const Cutout& cutout, const RebuiltFrame& rebuilt, const CarrierGuess& guess)
    : guess_(guess), model_(cutout.samples.size())
{
    const auto size = static_cast<std::int64_t>(model_.size());
    rebuilt.waveform.render(-rebuilt.first, model_.size(), model_.data());
    const dsp::Sweep drift{0, 0, guess.drift_hz_s / dsp::squared(cutout.rate_hz)};
    constexpr int piece = 1 << 12;
    for (std::int64_t first = 0; first < size; first += piece)
        dsp::kernels().mix(&model_[first], &model_[first],
                           static_cast<int>(std::min<std::int64_t>(piece, size - first)),
                           drift.from(static_cast<double>(first - rebuilt.first)));

    constexpr double min_stretches = 8;
    const double clear_s = stretch_snr / dsp::from_db(guess.snr_db) / cutout.place.bw_hz;
    const double wanted =
        cutout.rate_hz * std::max(clear_s, std::min(guess.symbol_s, max_symbol_stretch_s));
    step_ = std::max(1, dsp::nearest(std::min(wanted, static_cast<double>(rebuilt.waveform.size()) /
                                                          min_stretches)));
    stretch_s_ = step_ / cutout.rate_hz;

    std::vector<std::int64_t> ends = rebuilt.retunings;
    ends.push_back(rebuilt.waveform.size());
    std::int64_t first = 0;
    for (const std::int64_t end : ends) {
        const auto settling = rebuilt.retunings.empty()
                                  ? 0
                                  : std::llround(settling_share * static_cast<double>(end - first));
        Stretches hop = follow(cutout, std::max<std::int64_t>(0, rebuilt.first + first + settling),
                               std::min<std::int64_t>(size, rebuilt.first + end - settling));
        if (without_lost(hop).size() > 2)
            hops_.push_back(std::move(hop));
        first = end;
    }
}

Stretches Carrier::follow(const Cutout& cutout, std::int64_t first, std::int64_t end) const
{
    Stretches hop;
    for (; first + step_ <= end; first += step_) {
        std::complex<double> sum;
        for (std::int64_t index = first; index < first + step_; ++index)
            sum += cutout.samples[index] * std::conj(model_[index]);
        hop.push_back({first, cutout.time_of(static_cast<double>(first) + (step_ - 1) / 2.0),
                       std::arg(sum) / dsp::two_pi, std::abs(sum) / step_, false});
    }
    if (!hop.empty())
        unwrap(hop);
    return hop;
}

Samples Carrier::model() const
{
    const auto half = static_cast<std::size_t>(guess_.symbol_s / 2 / stretch_s_);
    Samples turned = model_;
    for (const Stretches& hop : hops_)
        for (std::size_t index = 0; index < hop.size(); ++index) {
            const std::size_t reach = std::min({half, index, hop.size() - 1 - index});
            double turns = 0;
            for (std::size_t other = index - reach; other <= index + reach; ++other)
                turns += hop[other].turns / static_cast<double>(2 * reach + 1);
            Sample* samples = &turned[hop[index].first];
            dsp::kernels().mix(samples, samples, step_, {turns});
        }
    return turned;
}

std::vector<Stretches> Carrier::spans_of(const Stretches& hop, double parts,
                                         int min_stretches) const
{
    const double least_s = std::max(hops_.back().back().time_s / parts, min_stretches * stretch_s_);
    const double span_s = guess_.symbol_s * std::max(1.0, std::round(least_s / guess_.symbol_s));
    const auto count =
        static_cast<std::size_t>(std::max(min_stretches, dsp::nearest(span_s / stretch_s_)));
    std::vector<Stretches> spans;
    for (std::size_t index = 0; index < hop.size(); ++index)
        (index % count == 0 ? spans.emplace_back() : spans.back()).push_back(hop[index]);
    return spans;
}

std::vector<Record> Carrier::frequencies() const
{
    constexpr int min_stretches = 3;
    std::vector<Record> trace;
    for (const Stretches& hop : hops_)
        for (const Stretches& span : hops_.size() > 1
                                         ? std::vector<Stretches>(1, hop)
                                         : spans_of(hop, frequency_points, min_stretches))
            if (const Stretches clear = without_lost(span); clear.size() >= min_stretches) {
                const double time_s = middle_of(clear);
                const double error_hz =
                    guess_.cfo_hz + guess_.drift_hz_s * time_s + fit_phase(clear, 1, time_s)[1];
                trace.push_back({{"time_s", time_s}, {"error_hz", to_step(error_hz, 0.1)}});
            }
    return trace;
}

Record Carrier::report() const
{
    if (hops_.empty())
        return {};
    std::vector<Record> phases;
    std::vector<Record> powers;
    double squares = 0;
    for (const Stretches& hop : hops_) {
        const double origin_s = hop.front().time_s;
        const Eigen::VectorXd steady =
            fit_phase(without_lost(hop), hops_.size() > 1 ? 1 : 2, origin_s);
        const auto error_deg = [&](const Stretch& each) {
            double turns = each.turns;
            for (int power = 0; power < steady.size(); ++power)
                turns -= steady[power] * std::pow(each.time_s - origin_s, power);
            return 360 * turns;
        };
        for (const Stretches& span : spans_of(hop, phase_points, 1)) {
            powers.push_back(
                {{"time_s", middle_of(span)},
                 {"power_dbfs", level_db(dsp::squared(mean_of(span, &Stretch::amplitude)))}});
            if (const Stretches clear = without_lost(span); !clear.empty()) {
                squares += dsp::squared(mean_of(clear, error_deg));
                phases.push_back({{"time_s", middle_of(clear)},
                                  {"error_deg", to_step(mean_of(clear, error_deg), 0.1)}});
            }
        }
    }
    Record traces{
        {"phase_error_deg", to_step(std::sqrt(squares / static_cast<double>(phases.size())), 0.1)}};
    traces.set_nested("matched", {std::move(powers)});
    traces.set_nested("frequency", {frequencies()});
    traces.set_nested("phase", {std::move(phases)});
    return traces;
}

} // namespace gr::chirphop::inspect
