// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/control/candidate_queue.h"

#include "lora/coding/coding.h"

namespace gr::chirphop::lora {
namespace {

/// These bound the work and the memory on a channel that is flooded.
constexpr std::size_t max_pending = 96;
constexpr int max_tries = 12;
/// A failed frame waits at most this many samples for those that cover it to be subtracted.
constexpr std::int64_t max_wait = 1 << 20;
/// Symbols from a frame's start until its preamble has certainly been detected.
constexpr int detection_symbols = 16;
/// A candidate waits for one that has this many times its power.
constexpr float dominance = 4;
/// A frame that covers no more windows than this has not hidden a preamble from the detector.
constexpr int max_harmless_windows = 3;

using State = Pending::State;
using Progress = Pending::Progress;

} // namespace

Pending* CandidateQueue::next(bool is_final)
{
    for (const Candidate& candidate : search_.detect())
        add(candidate);
    while (Pending* pending = strongest_due(is_final)) {
        if (const auto until = is_final ? std::nullopt : held_until(*pending)) {
            pending->due = *until;
            pending->state = State::held;
            continue;
        }
        pending->state = State::waiting;
        const bool is_new = pending->locks.empty();
        if (is_new)
            synchronise(*pending);
        if (pending->locks.empty())
            fail(*pending, Progress::preamble);
        else if ((is_new && has_twin(*pending)) || is_known(pending->heard))
            remove(*pending);
        else
            return pending;
    }
    drop_surplus();
    return nullptr;
}

void CandidateQueue::add(const Candidate& candidate)
{
    if (std::any_of(pending_.begin(), pending_.end(), [&](const Pending& pending) {
            return pending.candidate.sf == candidate.sf && pending.candidate.bin == candidate.bin &&
                   pending.candidate.last_window == candidate.last_window;
        }))
        return;
    const std::int64_t needed = ChannelSearch::needed_for(candidate);
    pending_.push_back({candidate, ChannelSearch::start_of(candidate), needed, needed});
}

void CandidateQueue::drop_surplus()
{
    // What is held is searched for again once its source has been subtracted, so the newest can go.
    const auto worth = [](const Pending& pending) {
        return std::tuple(!pending.locks.empty(), pending.state,
                          pending.state == State::held ? -pending.end : 0, pending.candidate.power);
    };
    while (pending_.size() > max_pending) {
        const auto least = std::min_element(pending_.begin(), pending_.end(),
                                            [&](auto& a, auto& b) { return worth(a) < worth(b); });
        dropped_ += least->state == State::waiting ? 1 : 0;
        pending_.erase(least);
    }
}

/// The strongest frame is the likeliest to decode, and frees the most.
Pending* CandidateQueue::strongest_due(bool is_final)
{
    Pending* strongest = nullptr;
    for (Pending& pending : pending_)
        if (!pending.has_failed() && (is_final || pending.due <= search_.end()) &&
            (strongest == nullptr || pending.candidate.power > strongest->candidate.power))
            strongest = &pending;
    return strongest;
}

/// A strong frame's skirts pass for preambles of its own SF, and its preamble for those of higher
/// SFs. It also hides all of a frame of its own SF, but of the others only the preamble matters.
/// What may itself be a trace holds nothing back.
std::optional<std::int64_t> CandidateQueue::held_until(const Pending& pending) const
{
    const Candidate& own = pending.candidate;
    const auto dominates = [&](const Candidate& other) {
        return other.power > dominance * own.power &&
               ChannelSearch::start_of(other) < pending.end &&
               (other.sf == own.sf || (other.sf < own.sf && pending.locks.empty()));
    };
    for (const Pending& other : pending_)
        if (other.state == State::waiting && other.due > search_.end() &&
            dominates(other.candidate) && (other.locks.empty() || !is_known(as_bad_frame(other))))
            return other.due;
    if (search_.end() < pending.end + max_wait)
        for (const Candidate& other : search_.under_way())
            if (dominates(other))
                return std::max(ChannelSearch::needed_for(other), search_.end() + 1);
    return std::nullopt;
}

void CandidateQueue::synchronise(Pending& pending)
{
    pending.locks = search_.synchronise(pending.candidate);
    if (pending.locks.empty()) {
        // If it had an SFD, that has gone with the frame that was subtracted.
        pending.progress = Progress::preamble;
        pending.bad_frame.reset();
        return;
    }
    pending.candidate.power = static_cast<float>(dsp::squared(pending.locks.front().amplitude));
    pending.heard =
        transmission_of(pending.locks.front(), search_.array(pending.candidate.sf).model());
    pending.progress = std::max(pending.progress, Progress::sfd);
}

bool CandidateQueue::has_twin(const Pending& pending) const
{
    return std::any_of(pending_.begin(), pending_.end(), [&](const Pending& other) {
        return &other != &pending && !other.locks.empty() && comes_from(pending.heard, other.heard);
    });
}

bool CandidateQueue::is_known(const Transmission& heard) const
{
    return std::any_of(known_.begin(), known_.end(),
                       [&](const Transmission& source) { return comes_from(heard, source); });
}

Transmission CandidateQueue::as_bad_frame(const Pending& pending) const
{
    Transmission heard = pending.heard;
    heard.is_read = true;
    heard.end_s = search_.seconds(pending.end);
    return heard;
}

void CandidateQueue::fail(Pending& pending, Progress progress)
{
    pending.state = State::failed;
    pending.progress = std::max(pending.progress, progress);
    ++pending.tries;
}

void CandidateQueue::remove(const Pending& pending)
{
    pending_.remove_if([&](const Pending& each) { return &each == &pending; });
}

bool CandidateQueue::admit(const Transmission& transmission)
{
    const bool is_new = !is_known(transmission);
    known_.push_back(transmission);
    return is_new;
}

void CandidateQueue::uncover(std::int64_t first, std::int64_t end, int sf, bool hid_other_sfs)
{
    const auto was_hidden = [&](int other_sf) { return other_sf == sf || hid_other_sfs; };
    const auto is_searched_again = [&](int other_sf) {
        return was_hidden(other_sf) &&
               end - first > std::int64_t{max_harmless_windows} * (oversampling << other_sf);
    };
    search_.search_again(first, end, is_searched_again);
    // That search finds the real ones among these again.
    pending_.remove_if([&](const Pending& pending) {
        const Candidate& candidate = pending.candidate;
        const std::int64_t detected = candidate.last_window * (oversampling << candidate.sf);
        return pending.locks.empty() && is_searched_again(candidate.sf) && detected >= first &&
               detected < end;
    });
    for (Pending& pending : pending_) {
        if (!was_hidden(pending.candidate.sf) || pending.end <= first || pending.first >= end ||
            pending.tries >= max_tries)
            continue;
        const std::int64_t sfd_end = ChannelSearch::needed_for(pending.candidate);
        const std::int64_t header_end =
            sfd_end + ((first_block_symbols * oversampling) << pending.candidate.sf);
        if (first < sfd_end)
            pending.locks.clear();
        // Its header may have been misread, so it does not go on waiting for that length.
        if (pending.has_failed() || first < header_end)
            pending.due = sfd_end;
        pending.state = State::waiting;
    }
}

/// A failed frame is kept while a chain of overlaps joins it to one that may yet be subtracted.
std::int64_t CandidateQueue::first_unsettled() const
{
    std::int64_t first = search_.end() - std::int64_t{detection_symbols} * search_.longest_symbol();
    for (const Pending& pending : pending_)
        if (!pending.has_failed())
            first = std::min(first, pending.first);
    for (auto pending = pending_.rbegin(); pending != pending_.rend(); ++pending)
        if (pending->progress == Progress::header && pending->end > first)
            first = std::min(first, pending->first);
    return std::max(first, search_.end() - max_wait);
}

std::vector<Pending> CandidateQueue::retire(bool is_final)
{
    const std::int64_t unsettled = first_unsettled();
    std::int64_t oldest = search_.end();
    std::vector<Pending> retired;
    pending_.remove_if([&](Pending& pending) {
        if (!is_final && (!pending.has_failed() || pending.end > unsettled)) {
            oldest = std::min(oldest, pending.first);
            return false;
        }
        if (pending.progress > Progress::preamble && !is_known(as_bad_frame(pending)))
            retired.push_back(std::move(pending));
        return true;
    });
    const double forgotten_s = search_.seconds(std::min(oldest, search_.end() - 2 * max_wait));
    while (!known_.empty() && known_.front().end_s < forgotten_s)
        known_.pop_front();
    search_.forget_before(oldest);
    return retired;
}

bool CandidateQueue::has_candidate() const
{
    return !search_.under_way().empty() ||
           std::any_of(pending_.begin(), pending_.end(),
                       [](const Pending& pending) { return !pending.has_failed(); });
}

bool CandidateQueue::is_busy() const
{
    return std::any_of(pending_.begin(), pending_.end(), [](const Pending& pending) {
        return !pending.has_failed() && pending.progress > Progress::preamble;
    });
}

} // namespace gr::chirphop::lora
