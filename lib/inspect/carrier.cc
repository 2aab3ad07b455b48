// SPDX-License-Identifier: GPL-3.0-or-later

#include "inspect/carrier.h"

#include "dsp/kernels.h"

#include <Eigen/QR>

namespace gr::chirphop::inspect {
namespace {

/// A stretch has this SNR, which gives its phase to 9 degrees.
constexpr double stretch_snr = 20;
constexpr int min_stretch_samples = 16;
constexpr double max_stretches = 4000;
/// The next phase is predicted from the slope of so many.
constexpr std::size_t predicting_stretches = 8;
constexpr double frequency_points = 32;
constexpr double phase_points = 200;
/// A transmitter that hops needs this share of a hop to settle.
constexpr double settling_share = 0.05;

/// The coefficients of the polynomial in time, from `origin_s`, that fits the phases best.
template <typename Stretches>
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

/// Cuts them at multiples of `span_s`.
template <typename Stretches>
std::vector<Stretches> spans_of(const Stretches& stretches, double span_s)
{
    std::vector<Stretches> spans;
    for (const auto& stretch : stretches) {
        if (spans.empty() ||
            std::floor(stretch.time_s / span_s) != std::floor(spans.back().back().time_s / span_s))
            spans.emplace_back();
        spans.back().push_back(stretch);
    }
    return spans;
}

} // namespace

Carrier::Carrier(const Cutout& cutout, const RebuiltFrame& rebuilt, double snr_db,
                 double drift_hz_s)
    : model_(cutout.samples.size()), drift_hz_s_(drift_hz_s)
{
    const auto size = static_cast<std::int64_t>(model_.size());
    rebuilt.waveform.render(-rebuilt.first, model_.size(), model_.data());
    const dsp::Sweep drift{0, 0, drift_hz_s / dsp::squared(cutout.rate_hz)};
    constexpr int piece = 1 << 12;
    for (std::int64_t first = 0; first < size; first += piece)
        dsp::kernels().mix(&model_[first], &model_[first],
                           static_cast<int>(std::min<std::int64_t>(piece, size - first)),
                           drift.from(static_cast<double>(first - rebuilt.first)));

    const double needed = stretch_snr / dsp::from_db(snr_db) * cutout.rate_hz / cutout.place.bw_hz;
    const auto length = static_cast<double>(rebuilt.waveform.size());
    const int step =
        std::max(min_stretch_samples,
                 static_cast<int>(std::clamp(needed, length / max_stretches, length / 8)));
    std::vector<std::int64_t> ends = rebuilt.retunings;
    ends.push_back(rebuilt.waveform.size());
    std::int64_t first = 0;
    for (const std::int64_t end : ends) {
        const auto settling = rebuilt.retunings.empty()
                                  ? 0
                                  : std::llround(settling_share * static_cast<double>(end - first));
        Hop hop = follow(cutout, std::max<std::int64_t>(0, rebuilt.first + first + settling),
                         std::min<std::int64_t>(size, rebuilt.first + end - settling), step);
        if (hop.size() > 2)
            hops_.push_back(std::move(hop));
        first = end;
    }
}

/// It also turns the model by what it finds.
Carrier::Hop Carrier::follow(const Cutout& cutout, std::int64_t first, std::int64_t end, int step)
{
    Hop hop;
    for (; first + step <= end; first += step) {
        const std::size_t back = std::min(hop.size(), predicting_stretches);
        const double slope =
            back < predicting_stretches
                ? 0
                : (hop.back().turns - hop[hop.size() - back].turns) / static_cast<double>(back - 1);
        const double predicted = hop.empty() ? 0 : hop.back().turns + slope;
        std::complex<double> sum;
        for (std::int64_t index = first; index < first + step; ++index)
            sum += cutout.samples[index] * std::conj(model_[index]);
        const double turns = predicted + std::remainder(std::arg(sum) / dsp::two_pi - predicted, 1);
        hop.push_back({cutout.time_of(static_cast<double>(first) + (step - 1) / 2.0), turns,
                       std::abs(sum) / step});
        // A stretch's own phase would hide the echoes, so the model gets that of the last few.
        dsp::kernels().mix(&model_[first], &model_[first], step, {(turns + predicted) / 2});
    }
    return hop;
}

Record Carrier::report(double symbol_s, double cfo_hz) const
{
    if (hops_.empty())
        return {};
    const bool is_hopping = hops_.size() > 1;
    const double duration_s = hops_.back().back().time_s;
    const double stretch_s = hops_.front()[1].time_s - hops_.front()[0].time_s;
    const auto span_s = [&](double points, double min_stretches) {
        return symbol_s *
               std::ceil(std::max(duration_s / points, min_stretches * stretch_s) / symbol_s);
    };
    std::vector<Record> frequencies;
    std::vector<Record> phases;
    double squares = 0;
    for (const Hop& hop : hops_) {
        const std::vector<Hop> spans =
            is_hopping ? std::vector<Hop>(1, hop) : spans_of(hop, span_s(frequency_points, 6));
        for (const Hop& span : spans)
            if (const double middle_s = (span.front().time_s + span.back().time_s) / 2;
                4 * span.size() > 3 * spans.front().size())
                frequencies.push_back({{"time_s", rounded(middle_s, 1e-6)},
                                       {"error_hz", rounded(cfo_hz + drift_hz_s_ * middle_s +
                                                                fit_phase(span, 1, middle_s)[1],
                                                            0.1)}});
        const double origin_s = hop.front().time_s;
        const Eigen::VectorXd steady = fit_phase(hop, is_hopping ? 1 : 2, origin_s);
        for (const Hop& span : spans_of(hop, span_s(phase_points, 1))) {
            Stretch mean{};
            const auto count = static_cast<double>(span.size());
            for (const Stretch& each : span) {
                mean.time_s += each.time_s / count;
                mean.turns += each.turns / count;
                mean.amplitude += each.amplitude / count;
                for (int power = 0; power < steady.size(); ++power)
                    mean.turns -= steady[power] * std::pow(each.time_s - origin_s, power) / count;
            }
            squares += dsp::squared(360 * mean.turns);
            phases.push_back({{"time_s", rounded(mean.time_s, 1e-6)},
                              {"error_deg", rounded(360 * mean.turns, 0.1)},
                              {"power_dbfs", level_db(dsp::squared(mean.amplitude))}});
        }
    }
    Record traces{
        {"phase_error_deg", rounded(std::sqrt(squares / static_cast<double>(phases.size())), 0.1)}};
    traces.set_nested("frequency", {std::move(frequencies)});
    traces.set_nested("phase", {std::move(phases)});
    return traces;
}

} // namespace gr::chirphop::inspect
