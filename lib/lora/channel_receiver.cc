// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/channel_receiver.h"

namespace gr::chirphop::lora {
namespace {

/// These bound the work and the memory on a channel that is flooded.
constexpr std::size_t max_jobs = 96;
constexpr int max_tries = 12;
/// A failed frame waits at most this many samples for those that cover it to be cancelled.
constexpr std::int64_t longest_wait = 1 << 20;
/// Symbols from a frame's start until it is surely a job.
constexpr int detection_symbols = 16;
/// A frame weaker than this, against the noise, hides nothing of another spreading factor.
constexpr double min_hiding_snr = 0.3;

/// A frame this many times stronger than another of its spreading factor is read first.
constexpr float dominance = 4;

bool is_same_frame(const Lock& a, const Lock& b)
{
    return std::abs(a.estimate.start() - b.estimate.start()) < 1.5 * oversampling &&
           std::abs(a.estimate.cfo - b.estimate.cfo) < 1.5;
}

} // namespace

ChannelReceiver::ChannelReceiver(const ReceiverConfig& config, const Channel& channel)
    : config_(config), channel_(channel), search_(config, channel),
      reader_(config.framing, config.demodulator, config.decoding)
{
}

std::vector<Frame> ChannelReceiver::push(std::vector<Samples>& inputs)
{
    search_.append(inputs.front());
    work(false);
    return std::exchange(frames_, {});
}

std::vector<Frame> ChannelReceiver::finish()
{
    search_.append_silence();
    work(true);
    return std::exchange(frames_, {});
}

void ChannelReceiver::work(bool is_final)
{
    for (;;) {
        for (const Candidate& candidate : search_.detect())
            add(candidate);
        // The strongest frame is the likeliest to decode, and frees the most.
        auto next = jobs_.end();
        for (auto job = jobs_.begin(); job != jobs_.end(); ++job)
            if (job->due && (is_final || *job->due <= search_.end()) &&
                (next == jobs_.end() || job->candidate.strength > next->candidate.strength))
                next = job;
        if (next == jobs_.end())
            break;
        if (attempt(*next, is_final))
            jobs_.erase(next);
    }
    retire(is_final);
}

void ChannelReceiver::add(const Candidate& candidate)
{
    const bool is_known = std::any_of(jobs_.begin(), jobs_.end(), [&](const Job& job) {
        return job.candidate.sf == candidate.sf && job.candidate.bin == candidate.bin &&
               job.candidate.last_window == candidate.last_window;
    });
    if (is_known)
        return;
    const std::int64_t needed = ChannelSearch::needed_for(candidate);
    jobs_.push_back({candidate, ChannelSearch::start_of(candidate), needed, needed});
    if (jobs_.size() > max_jobs) {
        const auto least = std::min_element(jobs_.begin(), jobs_.end(), [](auto& a, auto& b) {
            return std::tuple(!a.locks.empty(), a.due.has_value(), a.candidate.strength) <
                   std::tuple(!b.locks.empty(), b.due.has_value(), b.candidate.strength);
        });
        counters_.dropped += least->due ? 1 : 0;
        jobs_.erase(least);
    }
}

/// Returns false if another job follows the same frame.
bool ChannelReceiver::synchronise(Job& job)
{
    job.locks = search_.synchronise(job.candidate);
    return job.locks.empty() || std::none_of(jobs_.begin(), jobs_.end(), [&](const Job& other) {
               return &other != &job && other.candidate.sf == job.candidate.sf &&
                      !other.locks.empty() && is_same_frame(other.locks.front(), job.locks.front());
           });
}

bool ChannelReceiver::attempt(Job& job, bool is_final)
{
    // Within a much stronger frame, a candidate is likelier its skirts; if not, it can wait.
    for (const Job& other : jobs_)
        if (!is_final && cancels() && other.due > search_.end() &&
            other.candidate.sf == job.candidate.sf &&
            other.candidate.strength > dominance * job.candidate.strength &&
            other.first < job.end) {
            job.due = other.due;
            return false;
        }
    job.due.reset();
    if (job.locks.empty() && !synchronise(job))
        return true;
    for (const Taken& taken : taken_)
        if (taken.sf == job.candidate.sf && !job.locks.empty() &&
            is_same_frame(taken.lock, job.locks.front()))
            return true;
    job.had_delimiter |= !job.locks.empty();

    Baseband& signal = search_.signal(job.candidate.sf);
    Reading reading = reader_.read(signal, job.locks, is_final);
    if (reading.wait_until) {
        job.due = job.end = *reading.wait_until;
        return false;
    }
    ++job.tries;
    if (!reading.best)
        return false;
    Reception& reception = *reading.best;
    if (reception.is_good()) {
        take(reception, job);
        return true;
    }
    job.has_header = true;
    job.end = std::llround(reception.demodulator.end_of(reception.header.symbols()));
    if (config_.show_bad) {
        reception.settle();
        const Demodulator& demodulator = reception.demodulator;
        job.bad_frame =
            report(reception, measure_levels(signal, demodulator.track(), demodulator.coherence()));
    }
    return false;
}

std::optional<Frame> ChannelReceiver::report(const Reception& reception, const PowerLevels& levels)
{
    const SignalModel& model = search_.signal(reception.header.format.sf).model;
    Frame frame = describe(reception, model, levels, config_.sync_word);
    const int sync_word = std::get<LoraDetails>(frame.details).format.sync_word;
    if (sync_word != config_.sync_word.value_or(sync_word))
        return std::nullopt;
    place_in_input(frame, channel_, config_.rate_hz);
    return frame;
}

void ChannelReceiver::take(Reception& reception, const Job& job)
{
    reception.settle();
    Baseband& signal = search_.signal(job.candidate.sf);
    const Demodulator& demodulator = reception.demodulator;
    const Track& track = demodulator.track();
    Taken taken{job.candidate.sf,
                {},
                reception.decoded.payload,
                std::llround(track.front().estimate.start()),
                std::llround(demodulator.end_of(reception.header.symbols()))};
    taken.lock.estimate = demodulator.delimiter().estimate;

    // An echo, or what a poor subtraction has left, decodes to the same frame again.
    const bool is_repeat = std::any_of(taken_.begin(), taken_.end(), [&](const Taken& other) {
        return other.sf == taken.sf && other.payload == taken.payload &&
               std::abs(other.end - taken.end) < signal.model.samples();
    });
    taken_.push_back(taken);
    const PowerLevels levels = cancels() ? cancel(signal, track, demodulator.coherence())
                                         : measure_levels(signal, track, demodulator.coherence());
    if (!is_repeat) {
        ++counters_.preambles;
        const std::optional<Frame> frame = report(reception, levels);
        ++(frame ? counters_.frames : counters_.filtered);
        if (frame)
            frames_.push_back(*frame);
    }
    if (cancels())
        wake_covered(taken, levels, job);
}

void ChannelReceiver::wake_covered(const Taken& taken, const PowerLevels& levels, const Job& own)
{
    const auto was_hidden = [&](int sf) {
        return sf == taken.sf || levels.signal > min_hiding_snr * levels.noise;
    };
    // A frame that covers only a window or two has not hidden a preamble from the detector.
    const auto is_searched_again = [&](int sf) {
        return was_hidden(sf) && taken.end - taken.first > (3 * oversampling) << sf;
    };
    search_.search_again(taken.first, taken.end, is_searched_again);
    // That search finds the real ones among these again.
    jobs_.remove_if([&](const Job& job) {
        const std::int64_t detected =
            job.candidate.last_window * (oversampling << job.candidate.sf);
        return &job != &own && job.locks.empty() && is_searched_again(job.candidate.sf) &&
               detected >= taken.first && detected < taken.end;
    });
    for (Job& job : jobs_) {
        if (!was_hidden(job.candidate.sf) || job.end <= taken.first || job.first >= taken.end ||
            job.tries >= max_tries)
            continue;
        const std::int64_t delimiter_end = ChannelSearch::needed_for(job.candidate);
        const std::int64_t header_end = delimiter_end + ((8 * oversampling) << job.candidate.sf);
        if (taken.first < delimiter_end)
            job.locks.clear();
        // Its header may have been misread, so it does not go on waiting for that length.
        if (!job.due || taken.first < header_end)
            job.due = delimiter_end;
    }
}

void ChannelReceiver::retire(bool is_final)
{
    // A failed job still has hope while it is joined, by overlaps, to one that is under way.
    const std::int64_t now = search_.end();
    std::int64_t hope = now - std::int64_t{detection_symbols} * search_.longest_symbol();
    for (const Job& job : jobs_)
        hope = job.due ? std::min(hope, job.first) : hope;
    for (auto job = jobs_.rbegin(); job != jobs_.rend(); ++job)
        hope = job->has_header && job->end > hope ? std::min(hope, job->first) : hope;
    hope = std::max(hope, now - longest_wait);

    std::int64_t oldest = now;
    jobs_.remove_if([&](const Job& job) {
        if (!is_final && (job.due || job.end > hope)) {
            oldest = std::min(oldest, job.first);
            return false;
        }
        const bool was_taken = std::any_of(taken_.begin(), taken_.end(), [&](const Taken& taken) {
            return taken.sf == job.candidate.sf && std::abs(taken.end - job.end) < oversampling
                                                                                       << taken.sf;
        });
        if (!was_taken) {
            counters_.preambles += job.had_delimiter ? 1 : 0;
            counters_.bad += job.has_header ? 1 : 0;
            if (job.bad_frame)
                frames_.push_back(*job.bad_frame);
        }
        return true;
    });
    while (!taken_.empty() && taken_.front().end < std::min(oldest, now - 2 * longest_wait))
        taken_.pop_front();
    search_.forget_before(oldest);
}

} // namespace gr::chirphop::lora
