// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/control/sf_receiver.h"

#include "sfusion/control/cued_reader.h"
#include "sfusion/control/frame_reader.h"

#include <utility>

namespace gr::chirphop::sfusion {
namespace {

/// A candidate is tried only when no longer preamble can still take its place.
constexpr int settling_windows = max_preamble;
/// Nats by which a candidate goes before an earlier one that it overlaps.
constexpr double clearer_score = 5;
/// This bounds the candidates that wait from one source; the weakest is dropped.
constexpr std::size_t max_pending = 96;
/// Candidates within a bad frame are still tried if they have this share of its score.
constexpr double bad_frame_score_share = 0.5;
/// Candidates centred within this many symbols of a bad frame's start are its own preamble.
constexpr double bad_frame_symbols = min_preamble;

/// Another source's candidate is of the same preamble if it ends within this many windows of it,
/// and half its own length.
constexpr int same_end_windows = 2;
/// Symbols that are kept before a frame's start. A separate receiver may have it earlier.
constexpr int frame_lead_symbols = 4;

std::deque<lora::Baseband> basebands_of(std::deque<dsp::History>& inputs,
                                        const lora::SignalModel& model)
{
    std::deque<lora::Baseband> basebands;
    for (dsp::History& samples : inputs)
        basebands.emplace_back(samples, model);
    return basebands;
}

} // namespace

SfReceiver::SfReceiver(const ReceiverConfig& config, const lora::SignalModel& model,
                       std::deque<dsp::History>& inputs)
    : config_(config), model_(model), inputs_(basebands_of(inputs, model)), detector_(inputs_),
      screen_(model), budgets_(inputs.size() + 1, WorkBudget(model))
{
}

void SfReceiver::add_candidate(const Candidate& candidate)
{
    std::size_t count = 0;
    auto weakest = pending_.end();
    for (auto other = pending_.begin(); other != pending_.end(); ++other) {
        if (other->source != candidate.source)
            continue;
        if (is_same_peak(*other, candidate, model_.chips())) {
            if (candidate.score > other->score)
                *other = candidate;
            return;
        }
        if (count++ == 0 || other->score < weakest->score)
            weakest = other;
    }
    if (count < max_pending)
        pending_.push_back(candidate);
    else if (candidate.score > weakest->score)
        *weakest = candidate;
}

void SfReceiver::detect()
{
    for (const Candidate& candidate : detector_.advance())
        add_candidate(candidate);
}

/// The earliest candidate, unless it may be a part of a much clearer one that follows it, or
/// another source has it more clearly. The same then goes for that one.
std::list<Candidate>::iterator SfReceiver::next_pending()
{
    const auto is_earlier = [](const Candidate& a, const Candidate& b) {
        return a.last_window < b.last_window;
    };
    for (auto next = std::min_element(pending_.begin(), pending_.end(), is_earlier);;) {
        auto clearer = pending_.end();
        for (auto other = pending_.begin(); other != pending_.end(); ++other)
            if (other->last_window - other->windows - min_preamble <= next->last_window &&
                other->score > next->score + (other->source == next->source ? clearer_score : 0) &&
                (clearer == pending_.end() || is_earlier(*other, *clearer)))
                clearer = other;
        if (clearer == pending_.end())
            return next;
        next = clearer;
    }
}

/// Tries to acquire a frame from the next candidate. False if none is ready.
bool SfReceiver::try_next(bool is_final, std::vector<Frame>& frames, Counters& counters)
{
    const bool is_retry = !retries_.empty();
    if (!is_retry)
        pending_.remove_if([&](const Candidate& each) {
            const std::int64_t middle = each.last_window - each.windows / 2;
            return reaches(each, bad_start_) &&
                   static_cast<double>(middle * model_.samples()) <
                       bad_start_ + bad_frame_symbols * model_.samples();
        });
    std::list<Candidate>& queue = is_retry ? retries_ : pending_;
    const auto next = is_retry ? retries_.begin() : next_pending();
    if (next == queue.end() ||
        (!is_final &&
         detector_.window() <=
             next->last_window + std::max(settling_windows, windows_to_synchronise(*next))))
        return false;
    followed_ = std::move(*next);
    queue.erase(next);

    WorkBudget& budget = budgets_[followed_.source];
    if (!budget.allows(followed_)) {
        counters.dropped += !is_retry && followed_.score > WorkBudget::clear_score ? 1 : 0;
        return true;
    }
    has_tried_separate_ = has_tried_separate_ && is_retry;
    if (screen_.passes(inputs_, followed_)) {
        acquired_ = acquire(inputs_, followed_, config_, has_tried_separate_);
        if (acquired_.empty() && config_.air.takes_cues && followed_.source < inputs_.size())
            if (std::optional<Frame> copy =
                    headerless_copy(inputs_[followed_.source], followed_, config_))
                frames.push_back(std::move(*copy));
    }
    if (acquired_.empty()) {
        budget.charge(followed_);
        return true;
    }
    has_tried_separate_ = has_tried_separate_ || followed_.source < inputs_.size();
    counters.preambles += is_retry ? 0 : 1;
    return true;
}

Frame SfReceiver::read()
{
    std::vector<AcquiredFrame> acquired = std::exchange(acquired_, {});
    Frame frame = read_frame(acquired.front(), inputs_, config_);
    if (frame.crc != Crc::ok && acquired.size() > 1 &&
        acquired.back().header.chirps() <= acquired.front().header.chirps())
        if (Frame other = read_frame(acquired.back(), inputs_, config_); other.crc == Crc::ok)
            return other;
    return frame;
}

/// Sets aside each other source's best candidate for a bad frame's preamble, best first.
void SfReceiver::keep_retries(const Frame& bad)
{
    const double last_window = bad.time_s / model_.symbol_s() +
                               std::get<SfusionDetails>(bad.details).format.preamble() - 1;
    std::list<Candidate> near;
    for (const Candidate& each : pending_)
        if (each.source != followed_.source &&
            std::abs(static_cast<double>(each.last_window) - last_window) <=
                same_end_windows + each.windows / 2.0)
            near.push_back(each);
    near.sort([](auto& a, auto& b) { return a.score > b.score; });
    for (const Candidate& each : near)
        if (std::none_of(retries_.begin(), retries_.end(),
                         [&](auto& kept) { return kept.source == each.source; }))
            retries_.push_back(each);
}

bool SfReceiver::reaches(const Candidate& candidate, double sample) const
{
    return static_cast<double>((candidate.last_window + same_end_windows) * model_.samples()) >
           sample;
}

/// Removes the candidates that a frame explains. Those that it has overtaken still get their turn.
void SfReceiver::clear_after(const Frame& frame)
{
    const double start = frame.time_s * lora::oversampling * model_.bw_hz;
    const double end = start + frame.duration_s * lora::oversampling * model_.bw_hz;
    if (frame.crc == Crc::ok) {
        const bool is_latest = end > good_end_;
        pending_.remove_if([&](const Candidate& each) {
            return reaches(each, start) && (is_latest || !reaches(each, end));
        });
        if (is_latest) {
            // The long sums that reach back into it would outscore the preamble of the next frame.
            good_end_ = end;
            detector_.restart(std::llround(end / model_.samples()));
            detect();
        }
        return;
    }
    bad_start_ = start;
    // A bad frame's length may be wrong, so what is clear within it still gets its turn. So does
    // all that another input has, unless that input had the frame too.
    const double min_score = followed_.score * bad_frame_score_share;
    const bool is_everywhere = std::get<SfusionDetails>(frame.details).receivers > 1;
    pending_.remove_if([&](const Candidate& each) {
        const bool has_frame =
            is_everywhere || each.source == followed_.source || each.source == inputs_.size();
        return reaches(each, start) &&
               static_cast<double>(each.last_window * model_.samples()) < end && has_frame &&
               each.score < min_score;
    });
}

void SfReceiver::work(bool is_final, std::vector<Frame>& frames, Counters& counters)
{
    detect();
    do {
        if (!acquired_.empty()) {
            if (!is_final && acquired_.front().end() >
                                 static_cast<double>((detector_.window() - 1) * model_.samples()))
                return;
            Frame frame = read();
            if (frame.crc == Crc::ok)
                retries_.clear();
            else
                budgets_[followed_.source].charge(followed_);
            if (frame.crc != Crc::ok && !result_)
                keep_retries(frame);
            clear_after(frame);
            if (frame.crc == Crc::ok || !result_)
                result_ = std::move(frame);
        }
        if (result_ && retries_.empty()) {
            ++(result_->crc == Crc::ok ? counters.frames : counters.bad);
            frames.push_back(std::move(*result_));
            result_.reset();
        }
    } while (try_next(is_final, frames, counters));
}

bool SfReceiver::hears_signal() const
{
    return !acquired_.empty() ||
           std::any_of(pending_.begin(), pending_.end(),
                       [](const Candidate& each) { return each.score > WorkBudget::clear_score; });
}

std::int64_t SfReceiver::oldest_sample() const
{
    std::int64_t window = detector_.window() - lead_windows(max_preamble);
    for (const std::list<Candidate>* queue : {&pending_, &retries_})
        for (const Candidate& each : *queue)
            window = std::min(window, each.last_window - lead_windows(each.windows));
    std::int64_t oldest = window * model_.samples();
    for (const AcquiredFrame& acquired : acquired_)
        oldest = std::min(oldest, static_cast<std::int64_t>(acquired.demodulators.front().start()) -
                                      frame_lead_symbols * model_.samples());
    return oldest;
}

} // namespace gr::chirphop::sfusion
