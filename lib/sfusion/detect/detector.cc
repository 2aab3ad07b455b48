// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/detect/detector.h"

#include "dsp/kernels.h"

#include <utility>

namespace gr::chirphop::sfusion {
namespace {

/// The trajectories that each evaluation tries in phase, for each 1024 chips of a symbol, and
/// their minimum. More find weaker preambles, at one FFT each.
constexpr int tried_trajectories = 64;
constexpr int min_tried_trajectories = 8;
/// The threshold at SF12, in nats. Lower finds more, and spends more time on noise.
constexpr double threshold_sf12 = 14;
/// Fusion 2 has the weakest preamble for its payload: eight chirps. Those get a lower threshold.
constexpr double min_preamble_bonus = 1.8;
/// Nats against the steepest trajectory: most crystals are better than the worst.
constexpr double slope_cost = 1.5;
/// Each lower SF has half the cells, and a threshold that is this many nats lower.
constexpr double threshold_per_sf = 0.5;
/// Noise passes a sum of n + sigmas sqrt(n) + offset, over n powers, on one trajectory in 300.
constexpr double screening_sigmas = 2.75;
constexpr double screening_offset = 2;
/// A sum over inputs has more noise for the same signal, so more of it is tried in phase.
constexpr int one_clock_effort = 2;
constexpr double one_clock_screening_sigmas = 1.9;
/// search_preamble() tries this many times as many trajectories, from this lower limit up.
constexpr int search_effort = 8;
constexpr double search_screening_sigmas = 0.8;
/// Nats added to the score in power, whose Chernoff bound overstates how often noise reaches it.
constexpr double in_power_bonus = 2;
/// Noise raises the strongest coherent sum of a cell by about this much for each further input.
constexpr double carrier_per_input = 2;
/// Nats against a candidate on one clock. Less finds more, and spends more time on noise.
constexpr double one_clock_cost = 1.3;
/// Nats against each input's own candidates, if there are several inputs. The time that this saves
/// on noise pays for the searches across them.  More loses frames that only one input has.
constexpr double shared_time_cost = 0.5;
/// A separate receiver supports another's candidate with what its own score has above this. Lower
/// finds more, and spends more time on noise.
constexpr double min_supporting_score = 1.5;
/// Two candidates are one preamble if their peaks are within this many bins, and this many more for
/// each window between them. Wider limits try fewer duplicates, and merge more frames.
constexpr double same_peak_bins = 1.6;
constexpr double same_peak_bins_per_window = 0.05;

using Inputs = std::vector<Accumulator*>;

std::size_t usual_trajectories(const lora::SignalModel& model)
{
    return std::max(min_tried_trajectories, tried_trajectories * model.chips() / 1024);
}

/// The trajectories with the most power, which are worth a sum in phase.
class Shortlist
{
public:
    /// Each sum holds `terms` powers.
    Shortlist(std::size_t size, int terms, double sigmas)
        : size_(size),
          min_power_(static_cast<float>(terms + sigmas * std::sqrt(terms) + screening_offset))
    {
    }

    /// A step of the sums is worth `unit` times the noise.
    void add(const Powers& sums, int plane, double slope, float unit = 1 / steps_per_power)
    {
        thread_local std::vector<int> cells;
        cells.resize(std::max(cells.size(), sums.size() + 1));
        const int least = std::min<int>(static_cast<int>(min_power_ / unit) + 1, INT16_MAX);
        const int count = dsp::kernels().find_reaching(sums.data(), static_cast<int>(sums.size()),
                                                       least, cells.data());
        for (int index = 0; index < count; ++index)
            best_.push_back(
                {static_cast<float>(sums[cells[index]]) * unit, plane, cells[index], slope});
        if (best_.size() > 2 * size_)
            trim();
    }

    const std::vector<Trajectory>& trajectories()
    {
        if (best_.size() > size_)
            trim();
        return best_;
    }

private:
    void trim()
    {
        const auto end = best_.begin() + static_cast<std::ptrdiff_t>(size_);
        std::nth_element(
            best_.begin(), end, best_.end(),
            [](const Trajectory& a, const Trajectory& b) { return a.power > b.power; });
        min_power_ = end->power;
        best_.resize(size_);
    }

    std::size_t size_;
    float min_power_;
    std::vector<Trajectory> best_;
};

/// -ln of the probability that the sum of `terms` unit exponential variables exceeds x:
/// x - ln(sum over k < terms of x^k / k!).
double surprise(double x, std::size_t terms)
{
    double term = 1;
    double sum = 1;
    for (std::size_t k = 1; k < terms; ++k)
        sum += term *= x / static_cast<double>(k);
    return terms == 1 ? x : x - std::log(sum);
}

/// Scores trajectories over the last W windows of M inputs on one clock; M may be 1. With P the
/// summed power, C the power_in_phase(), n = M W, and R the slopes to each side:
///
///     in_phase = surprise((sqrt(C) - allowance for a steady carrier)^2, M) - ln(W / 2)
///     in_power = P - n - n ln(P / n) + in_power_bonus
///     score = max(in_phase, in_power) + ln(W / 8) / 2 - threshold - ln(2 R + 1)
///             - slope_cost (slope / max_slope)^2
class Scorer
{
public:
    Scorer(Inputs inputs, std::int64_t last_window, int windows)
        : inputs_(std::move(inputs)), first_(*inputs_.front()), last_window_(last_window),
          windows_(windows), cfo_cost_(std::log(windows / 2.0))
    {
        const double threshold = threshold_sf12 -
                                 threshold_per_sf * (lora::max_sf - first_.model().sf) -
                                 (windows == min_preamble ? min_preamble_bonus : 0);
        offset_ = std::log(static_cast<double>(windows) / min_preamble) / 2 - threshold -
                  std::log(2 * first_.reach(windows) + 1);
        // A steady carrier adds up in phase in every cell; a preamble in only one.
        const int third = first_.model().samples() / 3;
        gather({{0, 0, 0, 0}, {0, 0, third, 0}, {0, 0, 2 * third, 0}});
        const double carrier = std::min({power_in_phase(0), power_in_phase(1), power_in_phase(2)});
        const double noise = std::log(2.0 * windows) + 1 +
                             carrier_per_input * static_cast<double>(inputs_.size() - 1);
        allowance_ = std::sqrt(std::max(0.0, carrier - noise));
    }

    Candidate candidate(const Trajectory& trajectory)
    {
        gather({trajectory});
        const auto [score, is_in_phase] = score_of(trajectory, 0);

        // A later chirp shows in a lower cell.
        const int cells = first_.model().samples();
        const double sto = -dsp::wrap_signed(trajectory.cell, cells) / 2.0;
        const double whole = std::round(sto);
        const lora::Estimate in_cell{static_cast<double>(last_window_ * cells) +
                                         lora::oversampling * whole,
                                     0,
                                     0.5 * trajectory.plane,
                                     0,
                                     sto - whole,
                                     trajectory.slope / 2};
        // The turn from window to window tells the CFO from the STO much better than the plane
        // does. The windows are newest first, which negates it.
        const auto size = static_cast<int>(powers_.size());
        const double residual = -dsp::wrap_signed(best_cfo(), size) / static_cast<double>(size);

        return {last_window_, windows_,
                in_cell.offset_by(is_in_phase ? residual : 0, first_.model().chips()), score,
                is_in_phase};
    }

    /// The best of them, and its trajectory.
    std::pair<Candidate, Trajectory> best_of(Shortlist& shortlist)
    {
        const std::vector<Trajectory>& all = shortlist.trajectories();
        const Trajectory* best = nullptr;
        double best_score = -INFINITY;
        gather(all);
        for (std::size_t index = 0; index < all.size(); ++index) {
            if (const double score = score_of(all[index], index).first; score > best_score) {
                best_score = score;
                best = &all[index];
            }
        }
        if (best == nullptr)
            return {};
        return {candidate(*best), *best};
    }

    /// Any input's coherent sum, at the residual CFO that is best for all.
    Sample gain_at(Accumulator& input, const Trajectory& trajectory)
    {
        gather({trajectory});
        power_in_phase(0);
        Accumulator::Cells own;
        input.gather(windows_, {trajectory}, own);
        return input.sum_in_phase(windows_, own, 0)[best_cfo()];
    }

private:
    void gather(const std::vector<Trajectory>& trajectories)
    {
        cells_.resize(inputs_.size());
        for (std::size_t input = 0; input < inputs_.size(); ++input)
            inputs_[input]->gather(windows_, trajectories, cells_[input]);
    }

    /// The score of a trajectory with this place among those gathered, and whether it comes from
    /// the sum in phase.
    std::pair<double, bool> score_of(const Trajectory& trajectory, std::size_t place)
    {
        const double amplitude = std::max(0.0, std::sqrt(power_in_phase(place)) - allowance_);
        const double in_phase = surprise(dsp::squared(amplitude), inputs_.size()) - cfo_cost_;
        const double terms = static_cast<double>(inputs_.size()) * windows_;
        const double in_power =
            trajectory.power - terms - terms * std::log(trajectory.power / terms) + in_power_bonus;
        return {std::max(in_phase, in_power) + offset_ -
                    slope_cost * dsp::squared(trajectory.slope / first_.max_slope()),
                in_phase > in_power};
    }

    int best_cfo() const { return dsp::index_of_max(powers_); }

    /// The powers of the inputs' coherent sums over their noise, added, at the best residual CFO.
    double power_in_phase(std::size_t place)
    {
        for (std::size_t input = 0; input < inputs_.size(); ++input) {
            const dsp::Buffer& sums = inputs_[input]->sum_in_phase(windows_, cells_[input], place);
            std::vector<float>& own = input == 0 ? powers_ : own_powers_;
            own.resize(sums.size());
            dsp::kernels().powers(own.data(), sums.data(), static_cast<int>(sums.size()), 0);
            if (input > 0)
                std::transform(powers_.begin(), powers_.end(), own.begin(), powers_.begin(),
                               std::plus<>());
        }
        return greatest_of(powers_) / static_cast<double>(windows_);
    }

    Inputs inputs_;
    const Accumulator& first_;
    std::int64_t last_window_;
    int windows_;
    double cfo_cost_;
    double offset_ = 0;
    double allowance_ = 0;
    std::vector<float> powers_; ///< at each residual CFO, as power_in_phase() last found them
    std::vector<float> own_powers_;
    std::vector<Accumulator::Cells> cells_; ///< of each input
};

/// Calls visit(plane, slope) for all that a sum over this many windows tries.
template <typename Visit>
void for_each_slope(const Accumulator& input, int windows, Visit visit)
{
    const int reach = input.reach(windows);
    for (int plane = 0; plane < Accumulator::planes; ++plane)
        for (int slope_index = -reach; slope_index <= reach; ++slope_index)
            visit(plane, static_cast<double>(slope_index) / windows);
}

/// total += sums / Divisor, rounded. A constant divisor keeps the work in 16-bit lanes.
template <int Divisor>
void add_coarser(Powers& total, const Powers& sums)
{
    total.resize(sums.size());
    std::transform(sums.begin(), sums.end(), total.begin(), total.begin(),
                   [](std::int16_t sum, std::int16_t before) {
                       return static_cast<std::int16_t>(
                           before + static_cast<std::uint16_t>(sum + Divisor / 2) / Divisor);
                   });
}

bool is_weaker(const Candidate& a, const Candidate& b) { return a.score < b.score; }

} // namespace

bool is_same_peak(const Candidate& earlier, const Candidate& later, int chips)
{
    const auto apart = static_cast<double>(later.last_window - earlier.last_window);
    const double delay = (later.estimate.start() - earlier.estimate.start()) / lora::oversampling;
    const double tone = std::remainder(
        delay - apart * later.estimate.sfo - later.estimate.cfo + earlier.estimate.cfo, chips);
    return apart <= later.windows &&
           std::abs(tone) < same_peak_bins + same_peak_bins_per_window * std::abs(apart);
}

Detector::Detector(std::deque<lora::Baseband>& inputs) : samples_(inputs.front().samples)
{
    for (lora::Baseband& signal : inputs)
        inputs_.emplace_back(signal);
}

std::vector<Candidate> Detector::advance()
{
    std::vector<Candidate> found;
    for (; (window_ + 1) * inputs_.front().model().samples() <= samples_.end(); ++window_) {
        for (Accumulator& input : inputs_)
            input.take(window_);
        for (int windows = min_preamble; windows <= max_preamble; windows *= 2)
            if (inputs_.front().can_sum(windows))
                for (Candidate& candidate : evaluate(windows))
                    if (candidate.score >= 0)
                        found.push_back(std::move(candidate));
    }
    return found;
}

void Detector::restart(std::int64_t window)
{
    window_ = window;
    last_scores_.clear();
    for (Accumulator& input : inputs_)
        input.forget();
}

/// The best candidate at each input, and then any on one clock that is better than all of those.
std::vector<Candidate> Detector::evaluate(int windows)
{
    Inputs live;
    for (Accumulator& input : inputs_)
        if (!input.is_silent())
            live.push_back(&input);
    const std::size_t size = usual_trajectories(inputs_.front().model());
    std::vector<Shortlist> own(inputs_.size(), {size, windows, screening_sigmas});
    Shortlist shared(one_clock_effort * size, windows * static_cast<int>(live.size()),
                     one_clock_screening_sigmas);
    // The sum over the inputs takes coarser steps, so that it fits the same integers.
    const int divisor = live.size() <= 2 ? 2 : live.size() <= 4 ? 4 : 8;
    const auto add = divisor == 2 ? add_coarser<2> : divisor == 4 ? add_coarser<4> : add_coarser<8>;
    Powers total;
    for_each_slope(inputs_.front(), windows, [&](int plane, double slope) {
        total.clear();
        for (std::size_t input = 0; input < inputs_.size(); ++input) {
            const Powers& sums = inputs_[input].sum_in_power(windows, plane, slope);
            own[input].add(sums, plane, slope);
            if (live.size() > 1 && !inputs_[input].is_silent())
                add(total, sums);
        }
        shared.add(total, plane, slope, static_cast<float>(divisor) / steps_per_power);
    });

    std::vector<Candidate> best;
    for (std::size_t input = 0; input < inputs_.size(); ++input) {
        best.push_back(Scorer({&inputs_[input]}, window_, windows).best_of(own[input]).first);
        best.back().source = input;
    }
    const double best_alone = std::max_element(best.begin(), best.end(), is_weaker)->score;
    if (live.size() < 2)
        return best;
    add_support(best, windows);
    for (Candidate& candidate : best)
        candidate.score -= shared_time_cost;

    Scorer scorer(live, window_, windows);
    auto [joint, trajectory] = scorer.best_of(shared);
    joint.score -= one_clock_cost;
    joint.source = inputs_.size();
    if (joint.score > std::max(0.0, best_alone)) {
        for (Accumulator& input : inputs_)
            joint.gains.push_back(scorer.gain_at(input, trajectory));
        best.push_back(std::move(joint));
    }
    return best;
}

/// Sums the evidence of separate receivers, in the candidate of the one that has the most. Their
/// preambles may end a window apart, so the evaluation before this one counts too.
void Detector::add_support(std::vector<Candidate>& best, int windows)
{
    const auto lead = std::max_element(best.begin(), best.end(), is_weaker);
    std::vector<double>& last = last_scores_[windows];
    last.resize(best.size(), -INFINITY);
    // With more inputs, noise has more chances to give support.
    const double floor = min_supporting_score + std::log(static_cast<double>(best.size()) / 2) / 2;
    double support = 0;
    bool is_lead_best = true;
    for (const Candidate& other : best) {
        const double score = std::max(other.score, std::exchange(last[other.source], other.score));
        if (other.source == lead->source)
            continue;
        support += std::max(0.0, score - floor);
        is_lead_best = is_lead_best && score <= lead->score;
    }
    lead->score += is_lead_best ? support : 0;
}

std::vector<Candidate> search_preamble(lora::Baseband& signal, std::int64_t last_window,
                                       int windows, std::size_t count)
{
    Accumulator input(signal, last_window);
    std::vector<Candidate> all;
    // One end is as good as its neighbours for a long preamble.
    const int reach = windows == min_preamble ? 1 : 0;
    for (auto window = last_window - reach - windows + 1; window <= last_window + reach; ++window) {
        input.take(window);
        if (window < last_window - reach)
            continue;
        Shortlist shortlist(search_effort * usual_trajectories(signal.model), windows,
                            search_screening_sigmas);
        for_each_slope(input, windows, [&](int plane, double slope) {
            shortlist.add(input.sum_in_power(windows, plane, slope), plane, slope);
        });
        Scorer scorer({&input}, window, windows);
        for (const Trajectory& trajectory : shortlist.trajectories())
            all.push_back(scorer.candidate(trajectory));
    }
    std::stable_sort(all.rbegin(), all.rend(), is_weaker);

    std::vector<Candidate> peaks;
    for (auto next = all.begin(); next != all.end() && peaks.size() < count; ++next)
        if (std::none_of(peaks.begin(), peaks.end(), [&](const Candidate& peak) {
                return is_same_peak(peak, *next, signal.model.chips());
            }))
            peaks.push_back(*next);
    return peaks;
}

} // namespace gr::chirphop::sfusion
