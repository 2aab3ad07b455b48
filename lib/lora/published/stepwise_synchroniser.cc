// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/stepwise_synchroniser.h"

#include "lora/published/like_chirps.h"

namespace gr::chirphop::lora {
namespace {

/// The paper's name for the preamble's up-chirps.
constexpr int pilots = 8;
constexpr int pilots_to_sfd = pilots + 2;
/// Points to a chip and to a bin in the search of the optimisation space.
constexpr int resolution = 6;
/// Symbols from the middle of the pilots and the SFD, where the STO is measured, to the SFD.
constexpr double sto_lead_symbols = 2.5;
/// Pilots with less than this ratio of their bin's power to the noise are a false alarm.
constexpr double min_pilot_ratio = 4;

/// Equations 21 to 25: the first down-chirp, where the whole preamble is strongest.
Estimate find_sfd(Baseband& signal, const Estimate& detected)
{
    // The detector's last window may lie in the sync word, or with a long memory beyond it.
    constexpr int earliest = -pilots - 2;
    std::vector<double> up;
    std::vector<double> down;
    for (int step = earliest; step < pilots_to_sfd + 2; ++step) {
        const Estimate at = symbols_later(detected, step, signal.model);
        up.push_back(std::sqrt(detect(signal, at, 1, 1).power));
        down.push_back(step < 0 ? 0 : std::sqrt(detect(signal, at, 1, -1).power));
    }
    std::vector<double> strengths;
    for (int first = 0; first <= -earliest; ++first)
        strengths.push_back(std::accumulate(&up[first], &up[first + pilots_to_sfd], 0.0) +
                            down[first + pilots_to_sfd] + down[first + pilots_to_sfd + 1]);
    return symbols_later(detected, earliest + dsp::index_of_max(strengths) + pilots_to_sfd,
                         signal.model);
}

struct Point {
    double sto;
    double cfo;
    double power;
};

/// Figure 14: the offsets from `centre` at which pilots and SFD both read as zero.
std::vector<Point> optimisation_space(Baseband& signal, const Estimate& centre)
{
    // The pilots see only the CFO less the STO, and the SFD only their sum. So
    // two lines of trial detections map the whole plane.
    const auto trials = [&](int direction) {
        std::vector<std::pair<double, double>> passed;
        for (int step = -resolution; step <= resolution; ++step) {
            const double tone = static_cast<double>(step) / resolution;
            Estimate at = symbols_later(centre, direction > 0 ? -pilots_to_sfd : 0, signal.model);
            at.cfo += tone;
            const int count = direction > 0 ? pilots : 2;
            if (const Detection detection = detect(signal, at, count, direction);
                detection.value == 0)
                passed.emplace_back(tone, count * detection.power);
        }
        return passed;
    };
    std::vector<Point> points;
    const auto down_trials = trials(-1);
    for (const auto& [up, up_power] : trials(1))
        for (const auto& [down, down_power] : down_trials)
            points.push_back({(down - up) / 2, (down + up) / 2, up_power + down_power});
    return points;
}

} // namespace

std::vector<Lock> synchronise_stepwise(Baseband& signal, const Candidate& candidate,
                                       Synchronisation strategy)
{
    const SignalModel& model = signal.model;
    // Equation 19.
    const Estimate detected{static_cast<double>(
        candidate.last_window * model.samples() -
        std::int64_t{oversampling} * dsp::wrap_signed(candidate.bin, model.chips()))};
    Lock lock;
    Estimate& estimate = lock.estimate = find_sfd(signal, detected);

    // Equations 27 and 28. A down-chirp's value counts against its frequency.
    const Estimate first_pilot = symbols_later(estimate, -pilots_to_sfd, model);
    const int up = detect(signal, first_pilot, pilots, 1).value;
    const int down = -detect(signal, estimate, 2, -1).value;
    estimate.cfo = (down + up) / 2.0;
    estimate.sfo = model.sfo_from_cfo(estimate.cfo);
    estimate.sto = (down - up) / 2.0 + estimate.sfo * sto_lead_symbols;

    const Detection pilot =
        detect(signal, symbols_later(estimate, -pilots_to_sfd, model), pilots, 1);
    if (std::abs(pilot.value) > 1 || !(pilot.noise > 0) ||
        pilot.power < min_pilot_ratio * pilot.noise)
        return {};
    lock.amplitude = std::sqrt(pilot.power - pilot.noise);
    lock.noise = pilot.noise;
    lock.preamble = pilots;
    lock.fixed = true;
    if (strategy == Synchronisation::ds)
        return {lock};

    const std::vector<Point> points = optimisation_space(signal, estimate);
    if (points.empty())
        return {lock};
    Point chosen{0, 0, 0};
    for (const Point& point : points) {
        if (strategy == Synchronisation::as_co) {
            chosen = point.power > chosen.power ? point : chosen;
        } else {
            chosen.sto += point.sto / static_cast<double>(points.size());
            chosen.cfo += point.cfo / static_cast<double>(points.size());
        }
    }
    estimate.sto += chosen.sto;
    estimate.cfo += chosen.cfo;
    if (strategy == Synchronisation::msd)
        for (const Point& point : points)
            lock.voters.emplace_back(point.sto - chosen.sto, point.cfo - chosen.cfo);
    return {lock};
}

} // namespace gr::chirphop::lora
