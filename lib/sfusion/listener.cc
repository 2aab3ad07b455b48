// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/listener.h"

#include <functional>

namespace gr::chirphop::sfusion {
namespace {

/// Noise alone gives a header an LLR this high very rarely.
constexpr double min_header_llr = 12;
/// Once a header is this clear, no lower fusion is tried, which saves work.
constexpr double clear_header_llr = 40;
/// A transmitter is first taken to drift by less than this, in Hz/s. One that drifts more must
/// show so many nats more, and only a candidate this clear is tried as one.
constexpr double steady_drift_hz_s = 0.1;
constexpr double drift_cost = 4;
constexpr double min_drifting_score = 4.5;
/// A candidate is tried only when no longer preamble can still take its place.
constexpr int settling_windows = max_preamble;
/// Nats by which a candidate goes before an earlier one that it overlaps.
constexpr double clearer_score = 5;
/// This bounds the candidates that wait; the weakest is dropped.
constexpr std::size_t max_pending = 96;
/// Windows for which weak candidates are kept, for the other inputs' sake, and how many are tried.
constexpr int remembered_windows = 1500;
constexpr std::size_t tried_candidates = 4;
/// A header below this LLR is read again with its repeats added in phase, which costs more.
constexpr double coherent_retry_llr = 2 * min_header_llr;
/// A steady transmitter's random walks have this many times less variance.
constexpr double steady_wander_ratio = 100;
/// Two candidates are one preamble if their peaks are within this many bins, and this many more for
/// each window between them. Wider limits try fewer duplicates, and merge more frames.
constexpr double same_peak_bins = 1.6;
constexpr double same_peak_bins_per_window = 0.05;
/// Another input's candidate must end within this many windows of the frame's preamble, plus the
/// interval at which the detector evaluates that length.
constexpr double same_end_windows = 1.5;
/// Its lock must start within this many symbols, which allows for inputs that are not aligned.
constexpr double same_start_symbols = 1.3;
/// Nats by which a later lock at that input must be better to replace one from a clearer candidate.
constexpr double better_lock_margin = 3;
/// Candidates within a bad frame are still tried if they have this share of its score.
constexpr double bad_frame_score_share = 0.5;
/// Candidates centred within this many symbols of a bad frame's start are its own preamble.
constexpr double bad_frame_symbols = min_preamble;

template <typename Soft>
lora::SoftSymbols sum_over(const std::vector<Demodulator>& demodulators, Soft soft_of)
{
    lora::SoftSymbols sum(demodulators.front().soft().size());
    for (const Demodulator& demodulator : demodulators) {
        const lora::SoftSymbols& own = soft_of(demodulator);
        for (std::size_t index = 0; index < sum.size(); ++index)
            add_soft(sum[index], own[index]);
    }
    return sum;
}

lora::SoftSymbols combined(const std::vector<Demodulator>& demodulators)
{
    return sum_over(demodulators, std::mem_fn(&Demodulator::soft));
}

} // namespace

Listener::Listener(const ReceiverConfig& config, const lora::SignalModel& model,
                   std::deque<dsp::History>& inputs)
    : config_(config), model_(model), budget_(model)
{
    for (dsp::History& samples : inputs)
        inputs_.emplace_back(samples, model);
}

void Listener::add_candidate(std::size_t input, const Candidate& candidate)
{
    std::deque<Candidate>& recent = inputs_[input].recent;
    if (inputs_.size() > 1)
        recent.push_back(candidate);
    while (!recent.empty() &&
           recent.front().last_window < candidate.last_window - remembered_windows)
        recent.pop_front();
    if (candidate.score < 0)
        return;

    for (Pending& other : pending_) {
        const auto apart = static_cast<double>(candidate.last_window - other.candidate.last_window);
        const double chips =
            (candidate.estimate.start() - other.candidate.estimate.start()) / lora::oversampling;
        const double tone =
            std::remainder(chips - apart * candidate.estimate.sfo - candidate.estimate.cfo +
                               other.candidate.estimate.cfo,
                           model_.chips());
        if (other.input == input && apart <= candidate.windows &&
            std::abs(tone) < same_peak_bins + same_peak_bins_per_window * apart) {
            other.candidate = candidate.score > other.candidate.score ? candidate : other.candidate;
            return;
        }
    }
    pending_.push_back({input, candidate});
    if (pending_.size() > max_pending)
        pending_.erase(std::min_element(pending_.begin(), pending_.end(), [](auto& a, auto& b) {
            return a.candidate.score < b.candidate.score;
        }));
}

/// The frame of `lock`, at input `own` and at all the others that have it.
std::vector<Demodulator> Listener::follow(std::size_t own, const lora::SignalModel& model,
                                          const Lock& lock)
{
    std::vector<Demodulator> demodulators{{inputs_[own].signal, lock}};
    const double preamble_end =
        lock.estimate.start() / model_.samples() + lock.format.preamble() - 1;
    for (std::size_t input = 0; input < inputs_.size(); ++input) {
        std::vector<Candidate> near;
        for (const Candidate& candidate : inputs_[input].recent)
            if (input != own && candidate.windows == lock.format.preamble() &&
                std::abs(static_cast<double>(candidate.last_window) - preamble_end) <=
                    same_end_windows + candidate.windows / static_cast<double>(min_preamble))
                near.push_back(candidate);
        std::stable_sort(near.begin(), near.end(),
                         [](auto& a, auto& b) { return a.score > b.score; });
        near.resize(std::min(near.size(), tried_candidates));
        std::optional<Lock> best;
        for (const Candidate& candidate : near)
            for (const Lock& other :
                 synchronise(inputs_[input].signal, model, candidate, &lock.format))
                if (std::abs(other.estimate.start() - lock.estimate.start()) <
                        same_start_symbols * model_.samples() &&
                    (!best || other.score > best->score + better_lock_margin))
                    best = other;
        if (best)
            demodulators.emplace_back(inputs_[input].signal, *best);
    }
    return demodulators;
}

std::optional<Listener::AcquiredFrame> Listener::acquire(const Pending& pending,
                                                         const lora::SignalModel& model)
{
    std::optional<AcquiredFrame> best;
    lora::Baseband& signal = inputs_[pending.input].signal;
    for (Lock lock : synchronise(signal, model, pending.candidate)) {
        if (best && best->llr > clear_header_llr && lock.format.fusion < best->header.format.fusion)
            continue;
        lock.format.pilot_spacing = config_.pilot_spacing;
        std::vector<Demodulator> demodulators = follow(pending.input, model, lock);
        for (Demodulator& demodulator : demodulators)
            demodulator.extend({lock.format}, 1);
        auto header = read_header(lock.format, combined(demodulators), config_.decoding);
        if (config_.coherent && lock.format.fusion > 1 &&
            (!header || header->second < coherent_retry_llr)) {
            const auto in_phase = [&](const Demodulator& each) {
                return each.soft_in_phase(lock.format.repeats());
            };
            header = read_header(lock.format, sum_over(demodulators, in_phase), config_.decoding);
        }
        if (header && header->second > (best ? best->llr : min_header_llr))
            best = {header->first, std::move(demodulators), header->second};
    }
    return best;
}

std::vector<Listener::AcquiredFrame> Listener::acquire(const Pending& pending)
{
    lora::SignalModel steady = model_;
    steady.max_drift_hz_s = std::min(steady_drift_hz_s, model_.max_drift_hz_s);
    steady.wander_scale /= steady_wander_ratio;
    std::vector<AcquiredFrame> found;
    if (std::optional<AcquiredFrame> acquired = acquire(pending, steady))
        found.push_back(std::move(*acquired));
    if (found.empty() && pending.candidate.score < min_drifting_score)
        return found;
    if (std::optional<AcquiredFrame> acquired = acquire(pending, model_)) {
        const bool is_better = found.empty() || acquired->llr > found.front().llr + drift_cost;
        found.insert(is_better ? found.begin() : found.end(), std::move(*acquired));
    }
    return found;
}

Frame Listener::read(AcquiredFrame& acquired) const
{
    const Header& header = acquired.header;
    std::vector<Demodulator>& demodulators = acquired.demodulators;
    for (Demodulator& demodulator : demodulators)
        demodulator.extend(header, header.superblocks());
    lora::Decoded decoded = decode(header, combined(demodulators), config_.decoding);

    // A group of 1 is the plain combination, on the refitted track.
    const int repeats = header.format.repeats();
    for (const int group : {1, repeats, repeats, repeats / 4, repeats / 8}) {
        if (decoded.crc == Crc::ok || (group != 1 && !config_.coherent) || group == 0)
            break;
        for (Demodulator& demodulator : demodulators)
            demodulator.refit(decoded.symbols);
        const auto in_phase = [group](const Demodulator& each) {
            return each.soft_in_phase(group);
        };
        lora::Decoded trial =
            decode(header, group == 1 ? combined(demodulators) : sum_over(demodulators, in_phase),
                   config_.decoding);
        if (trial.crc == Crc::ok || trial.llr > decoded.llr)
            decoded = std::move(trial);
    }

    const Demodulator& first = demodulators.front();
    const double rate_hz = lora::oversampling * model_.bw_hz;
    const lora::PowerLevels levels = first.levels();
    Frame frame{decoded.payload, decoded.crc};
    frame.time_s = first.start() / rate_hz;
    frame.duration_s = first.end_of(header.chirps()) / rate_hz - frame.time_s;
    frame.bw_hz = model_.bw_hz;
    frame.cfo_hz = first.cfo_hz();
    frame.snr_db = dsp::to_db(levels.signal / levels.noise);
    frame.power_dbfs = dsp::to_db(levels.signal);
    frame.details = SfusionDetails{header.format, decoded.repaired,
                                   static_cast<int>(demodulators.size()), combined(demodulators)};
    return frame;
}

/// The earliest candidate, unless it may be a part of a much clearer one that follows it.
std::list<Listener::Pending>::iterator Listener::next_pending()
{
    auto next = std::min_element(pending_.begin(), pending_.end(), [](auto& a, auto& b) {
        return a.candidate.last_window < b.candidate.last_window;
    });
    const auto earliest = next;
    for (auto other = pending_.begin(); other != pending_.end(); ++other)
        if (other->candidate.last_window - other->candidate.windows - min_preamble <=
                earliest->candidate.last_window &&
            other->candidate.score > next->candidate.score + clearer_score)
            next = other;
    return next;
}

void Listener::work(bool is_final, std::vector<Frame>& frames, Counters& counters)
{
    for (std::size_t input = 0; input < inputs_.size(); ++input)
        for (const Candidate& candidate : inputs_[input].detector.advance())
            add_candidate(input, candidate);
    const std::int64_t now = inputs_.front().detector.window();

    for (;;) {
        if (!acquired_.empty()) {
            AcquiredFrame& acquired = acquired_.front();
            const double end = acquired.demodulators.front().end_of(acquired.header.chirps());
            if (!is_final && end > static_cast<double>((now - 1) * model_.samples()))
                return;
            Frame frame = read(acquired);
            if (frame.crc != Crc::ok &&
                acquired_.back().header.chirps() <= acquired.header.chirps() &&
                acquired_.size() > 1) {
                Frame other = read(acquired_.back());
                if (other.crc == Crc::ok)
                    frame = std::move(other);
            }
            acquired_.clear();
            if (frame.crc != Crc::ok)
                budget_.charge(followed_);
            ++(frame.crc == Crc::ok ? counters.frames : counters.bad);
            // A bad frame's length may be wrong, so what is clear within it still gets its turn.
            const double min_score =
                frame.crc == Crc::ok ? INFINITY : followed_.score * bad_frame_score_share;
            busy_until_ = frame.crc == Crc::ok ? end
                                               : frame.time_s * lora::oversampling * model_.bw_hz +
                                                     bad_frame_symbols * model_.samples();
            pending_.remove_if([&](const Pending& each) {
                return static_cast<double>(each.candidate.last_window * model_.samples()) < end &&
                       each.candidate.score < min_score;
            });
            frames.push_back(std::move(frame));
        }
        pending_.remove_if([&](const Pending& each) {
            const std::int64_t middle = each.candidate.last_window - each.candidate.windows / 2;
            return static_cast<double>(middle * model_.samples()) < busy_until_;
        });
        const auto next = next_pending();
        if (next == pending_.end() ||
            (!is_final &&
             now <= next->candidate.last_window +
                        std::max(settling_windows, windows_to_synchronise(next->candidate))))
            return;
        followed_ = next->candidate;
        if (budget_.allows(followed_)) {
            acquired_ = acquire(*next);
            if (acquired_.empty())
                budget_.charge(followed_);
        } else if (followed_.score > WorkBudget::clear_score) {
            ++counters.dropped;
        }
        counters.preambles += acquired_.empty() ? 0 : 1;
        pending_.erase(next);
    }
}

std::int64_t Listener::oldest_sample() const
{
    std::int64_t window = inputs_.front().detector.window();
    for (const Pending& each : pending_)
        window = std::min(window, each.candidate.last_window);
    std::int64_t oldest = (window - 2 * max_preamble) * model_.samples();
    for (const AcquiredFrame& acquired : acquired_)
        oldest = std::min(oldest, static_cast<std::int64_t>(acquired.demodulators.front().start()) -
                                      2 * model_.samples());
    return oldest;
}

} // namespace gr::chirphop::sfusion
