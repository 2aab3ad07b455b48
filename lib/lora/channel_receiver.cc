// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/channel_receiver.h"

#include "lora/antennas/steering.h"
#include "lora/demod/impulse_response.h"

namespace gr::chirphop::lora {
namespace {

/// These bound the work and the memory on a channel that is flooded.
constexpr std::size_t max_pending = 96;
constexpr int max_tries = 12;
/// A failed frame waits at most this many samples for those that cover it to be cancelled.
constexpr std::int64_t max_wait = 1 << 20;
/// Symbols from a frame's start until its preamble has certainly been detected.
constexpr int detection_symbols = 16;
/// A frame weaker than this, against the noise, hides nothing of another spreading factor.
constexpr double min_hiding_snr = 0.3;

/// A frame this many times stronger than another of its spreading factor is read first.
constexpr float dominance = 4;
/// Locks that differ by less than this, in chips and in bins, are on the same frame.
constexpr double same_frame_distance = 1.5;
/// A frame that covers no more windows than this has not hidden a preamble from the detector.
constexpr int max_harmless_windows = 3;
/// A lock is on a cancelled frame's residue if it has at most this share of the amplitude, its SFD
/// is within so many symbols, and its chirps are within so many chips of one of the frame's
/// paths. Wider limits read fewer residues, and lose more weak frames that start with a strong one.
constexpr double max_residue_amplitude = 0.25;
constexpr double max_residue_symbols = 3.5;
constexpr double max_residue_delay = 2;
/// A gain that changes within a symbol leaves a residue that reaches this far from the main path.
constexpr double max_fading_residue_delay = 8;

bool is_same_frame(const Lock& a, const Lock& b)
{
    return std::abs(a.estimate.start() - b.estimate.start()) < same_frame_distance * oversampling &&
           std::abs(a.estimate.cfo - b.estimate.cfo) < same_frame_distance;
}

} // namespace

/// A residue's up-chirps may be those of one path and its down-chirps those of another, and its SFD
/// may be found whole symbols off.
bool ChannelReceiver::DecodedFrame::explains(const Lock& other) const
{
    if (is_same_frame(lock, other))
        return true;
    const double chips = 1 << sf;
    const double apart = (other.estimate.start() - lock.estimate.start()) / oversampling;
    if (other.amplitude > max_residue_amplitude * lock.amplitude ||
        std::abs(apart) > max_residue_symbols * chips)
        return false;
    const double reach = fades ? max_fading_residue_delay : max_residue_delay;
    const auto is_on_a_path = [&](double delay) {
        return std::abs(delay) < reach || std::any_of(paths.begin(), paths.end(), [&](double path) {
                   return std::abs(delay - path) < max_residue_delay;
               });
    };
    const double higher = other.estimate.cfo - lock.estimate.cfo;
    return is_on_a_path(std::remainder(apart - higher, chips)) &&
           is_on_a_path(std::remainder(apart + higher, chips));
}

bool ChannelReceiver::DecodedFrame::covers(const Lock& other) const
{
    const std::int64_t sfd = std::llround(other.estimate.start());
    return sfd > first && sfd < end && other.amplitude < max_residue_amplitude * lock.amplitude;
}

bool ChannelReceiver::DecodedFrame::is_repeated_by(const DecodedFrame& other) const
{
    const std::int64_t apart = std::abs(other.end - end);
    if (other.sf != sf || other.payload.size() != payload.size() || apart >= oversampling << sf)
        return false;
    const std::size_t equal =
        std::inner_product(payload.begin(), payload.end(), other.payload.begin(), std::size_t{0},
                           std::plus<>(), std::equal_to<>());
    return equal == payload.size() ||
           (apart <= oversampling * max_delay && 2 * equal >= payload.size());
}

ChannelReceiver::ChannelReceiver(const ReceiverConfig& config, const Channel& channel)
    : config_(config), channel_(channel), search_(config, channel),
      reader_(config.framing, config.demodulator, config.decoding)
{
}

std::vector<Frame> ChannelReceiver::push(std::vector<Samples>& inputs)
{
    search_.append(inputs);
    work(false);
    return std::exchange(frames_, {});
}

std::vector<Frame> ChannelReceiver::finish()
{
    search_.append_silence();
    work(true);
    return std::exchange(frames_, {});
}

bool ChannelReceiver::is_busy() const
{
    return std::any_of(pending_.begin(), pending_.end(),
                       [](const PendingFrame& pending) { return pending.due && pending.had_sfd; });
}

void ChannelReceiver::work(bool is_final)
{
    for (;;) {
        for (const Candidate& candidate : search_.detect())
            add(candidate);
        // The strongest frame is the likeliest to decode, and frees the most.
        auto next = pending_.end();
        for (auto pending = pending_.begin(); pending != pending_.end(); ++pending)
            if (pending->due && (is_final || *pending->due <= search_.end()) &&
                (next == pending_.end() || pending->candidate.strength > next->candidate.strength))
                next = pending;
        if (next == pending_.end())
            break;
        if (try_to_decode(*next, is_final))
            pending_.erase(next);
    }
    retire(is_final);
}

void ChannelReceiver::add(const Candidate& candidate)
{
    const bool is_known =
        std::any_of(pending_.begin(), pending_.end(), [&](const PendingFrame& pending) {
            return pending.candidate.sf == candidate.sf && pending.candidate.bin == candidate.bin &&
                   pending.candidate.last_window == candidate.last_window;
        });
    if (is_known)
        return;
    const std::int64_t needed = ChannelSearch::needed_for(candidate);
    pending_.push_back({candidate, ChannelSearch::start_of(candidate), needed, needed});
    if (pending_.size() > max_pending) {
        const auto weakest =
            std::min_element(pending_.begin(), pending_.end(), [](auto& a, auto& b) {
                return std::tuple(!a.locks.empty(), a.due.has_value(), a.candidate.strength) <
                       std::tuple(!b.locks.empty(), b.due.has_value(), b.candidate.strength);
            });
        counters_.dropped += weakest->due ? 1 : 0;
        pending_.erase(weakest);
    }
}

/// Returns false if another pending entry follows the same frame.
bool ChannelReceiver::synchronise(PendingFrame& pending)
{
    pending.locks = search_.synchronise(pending.candidate);
    return pending.locks.empty() ||
           std::none_of(pending_.begin(), pending_.end(), [&](const PendingFrame& other) {
               return &other != &pending && other.candidate.sf == pending.candidate.sf &&
                      !other.locks.empty() &&
                      is_same_frame(other.locks.front(), pending.locks.front());
           });
}

bool ChannelReceiver::try_to_decode(PendingFrame& pending, bool is_final)
{
    // Within a much stronger frame, a candidate is likelier its skirts; if not, it can wait.
    for (const PendingFrame& other : pending_)
        if (!is_final && cancels() && other.due > search_.end() &&
            other.candidate.sf == pending.candidate.sf &&
            other.candidate.strength > dominance * pending.candidate.strength &&
            other.first < pending.end) {
            pending.due = other.due;
            return false;
        }
    pending.due.reset();
    if (pending.locks.empty() && !synchronise(pending))
        return true;
    for (const DecodedFrame& decoded : decoded_)
        if (decoded.sf == pending.candidate.sf && !pending.locks.empty() &&
            decoded.explains(pending.locks.front()))
            return true;
    pending.had_sfd |= !pending.locks.empty();

    ReadResult result = read(pending, is_final);
    if (result.wait_until) {
        pending.due = pending.end = *result.wait_until;
        return false;
    }
    ++pending.tries;
    pending.has_unreadable_header |= result.has_unreadable_header;
    if (!result.best)
        return false;
    DecodeAttempt& attempt = *result.best;
    if (attempt.is_good()) {
        accept(attempt, pending);
        return true;
    }
    pending.has_header = true;
    pending.end = std::llround(attempt.demodulator.end_of(attempt.header.symbols()));
    if (config_.show_bad) {
        attempt.settle();
        pending.bad_frame =
            report(attempt, measure_on_antennas(search_.array(pending.candidate.sf),
                                                attempt.demodulator, Removal::none));
    }
    return false;
}

/// Leaves the antennas steered as they were for the attempt that it returns.
ReadResult ChannelReceiver::read(const PendingFrame& pending, bool is_final)
{
    if (pending.locks.empty())
        return {};
    AntennaArray& array = search_.array(pending.candidate.sf);
    const Lock& lock = pending.locks.front();
    array.steer(lock.steering);
    ReadResult first = reader_.read(array.beam(), pending.locks, is_final);
    if (array.size() == 1 || first.is_settled())
        return first;

    // The beam was steered by the preamble alone. What has been read of the frame steers it better.
    array.steer(steering_for(array, first.best ? first.best->demodulator.track()
                                               : reader_.preamble_of(array.beam(), lock)));
    ReadResult second =
        reader_.read(array.beam(), search_.synchronise_in_beam(pending.candidate), is_final);
    if (second.is_settled() || !first.best)
        return second;
    array.steer(lock.steering);
    return first;
}

std::optional<Frame> ChannelReceiver::report(const DecodeAttempt& attempt,
                                             const ArrayLevels& levels)
{
    const SignalModel& model = search_.array(attempt.header.format.sf).model();
    Frame frame = describe(attempt, model, levels.combined, config_.sync_word);
    frame.antennas = levels.antennas;
    const int sync_word = std::get<LoraDetails>(frame.details).format.sync_word;
    if (sync_word != config_.sync_word.value_or(sync_word))
        return std::nullopt;
    place_in_input(frame, channel_, config_.rate_hz);
    return frame;
}

void ChannelReceiver::accept(DecodeAttempt& attempt, const PendingFrame& pending)
{
    attempt.settle();
    const Demodulator& demodulator = attempt.demodulator;
    const Track& track = demodulator.track();
    const ArrayLevels levels = measure_on_antennas(search_.array(pending.candidate.sf), demodulator,
                                                   cancels() ? Removal::cancel : Removal::measure);
    DecodedFrame decoded{pending.candidate.sf,
                         {},
                         levels.paths,
                         demodulator.fades(),
                         attempt.decoded.payload,
                         std::llround(track.front().estimate.start()),
                         std::llround(demodulator.end_of(attempt.header.symbols()))};
    decoded.lock.estimate = demodulator.sfd().estimate;

    // An echo, or what a poor subtraction has left, decodes to the same frame again, or to a near
    // copy.
    const bool is_repeat =
        std::any_of(decoded_.begin(), decoded_.end(),
                    [&](const DecodedFrame& other) { return other.is_repeated_by(decoded); });
    decoded.lock.amplitude = levels.amplitude;
    decoded_.push_back(decoded);
    if (!is_repeat) {
        ++counters_.preambles;
        const std::optional<Frame> frame = report(attempt, levels);
        ++(frame ? counters_.frames : counters_.filtered);
        if (frame)
            frames_.push_back(*frame);
    }
    if (cancels())
        retry_covered(decoded, levels.combined, pending);
}

void ChannelReceiver::retry_covered(const DecodedFrame& decoded, const PowerLevels& levels,
                                    const PendingFrame& own)
{
    const auto was_hidden = [&](int sf) {
        return sf == decoded.sf || levels.signal > min_hiding_snr * levels.noise;
    };
    const auto is_searched_again = [&](int sf) {
        const int symbol = oversampling << sf;
        return was_hidden(sf) &&
               decoded.end - decoded.first > std::int64_t{max_harmless_windows} * symbol;
    };
    search_.search_again(decoded.first, decoded.end, is_searched_again);
    // That search finds the real ones among these again.
    pending_.remove_if([&](const PendingFrame& pending) {
        const std::int64_t detected =
            pending.candidate.last_window * (oversampling << pending.candidate.sf);
        return &pending != &own && pending.locks.empty() &&
               is_searched_again(pending.candidate.sf) && detected >= decoded.first &&
               detected < decoded.end;
    });
    for (PendingFrame& pending : pending_) {
        if (!was_hidden(pending.candidate.sf) || pending.end <= decoded.first ||
            pending.first >= decoded.end || pending.tries >= max_tries)
            continue;
        const std::int64_t sfd_end = ChannelSearch::needed_for(pending.candidate);
        const std::int64_t header_end =
            sfd_end + ((first_block_symbols * oversampling) << pending.candidate.sf);
        if (decoded.first < sfd_end)
            pending.locks.clear();
        // Its header may have been misread, so it does not go on waiting for that length.
        if (!pending.due || decoded.first < header_end)
            pending.due = sfd_end;
    }
}

void ChannelReceiver::retire(bool is_final)
{
    // A failed frame is kept while a chain of overlaps joins it to one that may yet be cancelled.
    const std::int64_t now = search_.end();
    std::int64_t keep_after = now - std::int64_t{detection_symbols} * search_.longest_symbol();
    for (const PendingFrame& pending : pending_)
        keep_after = pending.due ? std::min(keep_after, pending.first) : keep_after;
    for (auto pending = pending_.rbegin(); pending != pending_.rend(); ++pending)
        keep_after = pending->has_header && pending->end > keep_after
                         ? std::min(keep_after, pending->first)
                         : keep_after;
    keep_after = std::max(keep_after, now - max_wait);

    std::int64_t oldest = now;
    pending_.remove_if([&](const PendingFrame& pending) {
        if (!is_final && (pending.due || pending.end > keep_after)) {
            oldest = std::min(oldest, pending.first);
            return false;
        }
        const bool was_decoded =
            std::any_of(decoded_.begin(), decoded_.end(), [&](const DecodedFrame& decoded) {
                return decoded.sf == pending.candidate.sf &&
                       (std::abs(decoded.end - pending.end) < oversampling << decoded.sf ||
                        (!pending.locks.empty() && decoded.covers(pending.locks.front())));
            });
        if (!was_decoded) {
            counters_.preambles += pending.had_sfd ? 1 : 0;
            counters_.bad += pending.has_header ? 1 : 0;
            counters_.unreadable += pending.has_unreadable_header && !pending.has_header ? 1 : 0;
            if (pending.bad_frame)
                frames_.push_back(*pending.bad_frame);
        }
        return true;
    });
    while (!decoded_.empty() && decoded_.front().end < std::min(oldest, now - 2 * max_wait))
        decoded_.pop_front();
    search_.forget_before(oldest);
}

} // namespace gr::chirphop::lora
