// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/control/transmission.h"
#include "lora/detect/channel_search.h"

#include <deque>
#include <list>

namespace gr::chirphop::lora {

/// A candidate on its way to becoming a frame. Positions are in channel samples.
struct Pending {
    enum class State {
        failed, ///< it waits for the subtraction of a frame that covers it
        held,   ///< until `due`, when a stronger signal of which it may be a trace is known
        waiting ///< for the samples up to `due`
    };
    /// The furthest that it has been followed.
    enum class Progress { preamble, sfd, unreadable_header, header };

    Candidate candidate;
    std::int64_t first; ///< the samples that it is known to cover
    std::int64_t end;
    std::int64_t due;
    State state = State::waiting;
    Progress progress = Progress::preamble;
    int tries = 0;    ///< the times that it has been handed out and has failed
    int failures = 0; ///< the decodings in those
    double work = 0;  ///< that they have cost, as a WorkBudget counts it
    std::vector<Lock> locks{};
    Transmission heard{};             ///< from its SFD on
    Refusal refusal = Refusal::crc;   ///< from its header on
    std::optional<Frame> bad_frame{}; ///< what is reported if it never decodes

    bool has_failed() const { return state == State::failed; }
};

/// The candidates of one channel, and the transmissions that they have turned out to be.
///
/// It hands out the strongest candidate first, and holds back those that may be its traces until it
/// is known. For each one that next() gives, the caller calls postpone(), fail() or remove().
class CandidateQueue
{
public:
    CandidateQueue(const ReceiverConfig& config, const Channel& channel) : search_(config, channel)
    {
    }

    ChannelSearch& search() { return search_; }

    /// The next candidate that has its samples and an SFD, and is no trace of another. `is_final`
    /// says that no more samples will come.
    Pending* next(bool is_final);

    static void postpone(Pending& pending, std::int64_t until)
    {
        pending.due = pending.end = until;
    }
    static void fail(Pending& pending, Pending::Progress progress);
    void remove(const Pending& pending);

    /// Keeps a transmission, to know its traces by. Returns false if it is itself one.
    bool admit(const Transmission& transmission);

    /// Tells that a frame has been subtracted from these samples. What it hid is tried again: all
    /// of its own SF, and if `hid_other_sfs` all the rest.
    void uncover(std::int64_t first, std::int64_t end, int sf, bool hid_other_sfs);

    /// Frees what is no longer needed. Returns the failed candidates that have no further chance,
    /// without those that were only traces.
    std::vector<Pending> retire(bool is_final);

    /// Whether it is in the middle of what may be a frame.
    bool is_busy() const;

    /// Whether it is that, or has found what may be a preamble.
    bool has_candidate() const;

    /// Candidates that were given up because too many were under way.
    std::int64_t dropped() const { return dropped_; }

private:
    void add(const Candidate& candidate);
    void drop_surplus();
    Pending* strongest_due(bool is_final);
    /// If `pending` may be only a trace of a signal that is not known yet, the sample to wait for.
    std::optional<std::int64_t> held_until(const Pending& pending) const;
    void synchronise(Pending& pending);
    bool has_twin(const Pending& pending) const;
    bool is_known(const Transmission& heard) const;
    /// What it will have been if it never decodes.
    Transmission as_bad_frame(const Pending& pending) const;
    /// Failed candidates that end after this sample may yet be uncovered.
    std::int64_t first_unsettled() const;

    ChannelSearch search_;
    std::list<Pending> pending_;
    std::deque<Transmission> known_;
    std::int64_t dropped_ = 0;
};

} // namespace gr::chirphop::lora
