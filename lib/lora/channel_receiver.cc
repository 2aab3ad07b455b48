// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/channel_receiver.h"

#include "lora/antennas/steering.h"
#include "lora/control/cued_reader.h"

namespace gr::chirphop::lora {
namespace {

/// A frame weaker than this, against the noise, hides nothing of another spreading factor.
constexpr double min_hiding_snr = 0.3;

/// A header with a lower LLR may be only the noise in a fade, so other copies' headers overrule it.
constexpr double min_trusted_header_llr = 12;

using Progress = Pending::Progress;

/// Soft values that assume a steady gain speak against the right symbol in a fade, and would
/// outvote another copy there.
SoftCopy soft_copy_of(const DecodeAttempt& best, ReadResult& result, Baseband& signal)
{
    const SoftSymbols& soft = best.demodulator.soft();
    const bool has_header = best.header.llr > min_trusted_header_llr;
    if (best.decoded.is_steady || best.demodulator.fades() || !best.demodulator.is_tracking())
        return {soft, has_header, !best.demodulator.has_rake(), result.failures};
    if (result.in_fading.size() != soft.size()) {
        Demodulator fading(signal, result.lock, best.header.format, {Demodulation::noncoherent},
                           Propagation::multipath);
        fading.extend(best.header.symbols());
        result.in_fading = fading.soft();
    }
    return {std::move(result.in_fading), has_header, false, result.failures};
}

} // namespace

ChannelReceiver::ChannelReceiver(const ReceiverConfig& config, const Channel& channel)
    : config_(config), channel_(channel), queue_(config, channel),
      reader_(config.framing, config.demodulator, config.decoding)
{
}

std::vector<Frame> ChannelReceiver::push(std::vector<Samples>& inputs)
{
    budget_.leak(static_cast<double>(inputs.front().size()) / oversampling);
    queue_.search().append(inputs);
    return work(false);
}

std::vector<Frame> ChannelReceiver::finish()
{
    queue_.search().append_silence();
    return work(true);
}

std::optional<Frame> ChannelReceiver::look_for(const Cue& cue)
{
    const Format& format = std::get<LoraDetails>(cue.frame.details).format;
    if (!carries(channel_, format))
        return std::nullopt;
    AntennaArray& array = queue_.search().array(format.sf);
    std::optional<CuedReading> reading = read_cued(array.beam(), cue, config_.framing);
    if (!reading)
        return std::nullopt;
    const DecodeAttempt& attempt = reading->attempt;
    std::optional<Frame> frame =
        report(attempt, measure_on_antennas(array, attempt.known_part(), Removal::none));
    if (frame)
        frame->copy = std::make_shared<SoftCopy>(std::move(reading->copy));
    return frame;
}

Counters ChannelReceiver::counters() const
{
    Counters counters = counters_;
    counters.dropped = queue_.dropped();
    return counters;
}

std::vector<Frame> ChannelReceiver::work(bool is_final)
{
    while (Pending* pending = queue_.next(is_final)) {
        ReadResult result = read(*pending, is_final);
        if (result.wait_until) {
            CandidateQueue::postpone(*pending, *result.wait_until);
        } else if (result.is_settled()) {
            budget_.charge(-pending->work);
            queue_.remove(*pending);
            accept(*result.best);
        } else {
            refuse(*pending, result);
        }
    }
    advance_blind(is_final);
    for (const Pending& pending : queue_.retire(is_final))
        give_up(pending);
    // The strongest was read first.
    std::stable_sort(frames_.begin(), frames_.end(), [](const Frame& a, const Frame& b) {
        return a.time_s + a.duration_s < b.time_s + b.duration_s;
    });
    return std::exchange(frames_, {});
}

/// Leaves the antennas steered as they were for the attempt that it returns.
ReadResult ChannelReceiver::read(const Pending& pending, bool is_final)
{
    AntennaArray& array = queue_.search().array(pending.candidate.sf);
    const Lock& lock = pending.locks.front();
    array.steer(lock.steering);
    ReadOptions options{is_final, pending.failures, is_shedding_load_ || budget_.is_spent()};
    ReadResult first = reader_.read(array.beam(), pending.locks, options);
    if (array.size() == 1 || options.tries_once || first.is_settled())
        return first;

    // The beam was steered by the preamble alone. What has been read of the frame steers it better.
    array.steer(steering_for(array, first.best ? first.best->demodulator.track()
                                               : reader_.preamble_of(array.beam(), lock).track()));
    options.failures = first.failures;
    ReadResult second =
        reader_.read(array.beam(), queue_.search().synchronise_in_beam(pending.candidate), options);
    second.symbols += first.symbols;
    if (second.is_settled() || !first.best)
        return second;
    array.steer(lock.steering);
    first.failures = second.failures;
    first.symbols = second.symbols;
    return first;
}

std::optional<Frame> ChannelReceiver::report(const DecodeAttempt& attempt,
                                             const ArrayLevels& levels)
{
    const SignalModel& model = queue_.search().array(attempt.header.format.sf).model();
    Frame frame = describe(attempt, model, levels.combined, config_.sync_word);
    frame.antennas = levels.antennas;
    const int sync_word = std::get<LoraDetails>(frame.details).format.sync_word;
    if (sync_word != config_.sync_word.value_or(sync_word))
        return std::nullopt;
    place_in_input(frame, channel_, config_.rate_hz);
    return frame;
}

void ChannelReceiver::accept(DecodeAttempt& attempt)
{
    const int sf = attempt.header.format.sf;
    AntennaArray& array = queue_.search().array(sf);
    const bool subtracts = config_.cancellation && !is_shedding_load_;
    attempt.settle();
    const Demodulator& demodulator = attempt.demodulator;
    const ArrayLevels levels =
        measure_on_antennas(array, demodulator, subtracts ? Removal::cancel : Removal::measure);

    Transmission transmission = transmission_of(attempt, array.model(), levels.in_beam);
    transmission.is_subtracted = subtracts;
    transmission.spread_chips = levels.spread_chips;
    if (queue_.admit(transmission)) {
        ++counters_.preambles;
        const std::optional<Frame> frame = report(attempt, levels);
        ++(frame ? counters_.frames : counters_.filtered);
        if (frame)
            frames_.push_back(*frame);
    }
    if (subtracts)
        queue_.uncover(std::llround(demodulator.track().front().estimate.start()),
                       std::llround(demodulator.end_of(attempt.header.symbols())), sf,
                       levels.combined.signal > min_hiding_snr * levels.combined.noise);
}

void ChannelReceiver::refuse(Pending& pending, ReadResult& result)
{
    const double work = WorkBudget::work_of(result.symbols, 1 << pending.candidate.sf);
    budget_.charge(work);
    pending.work += work;
    pending.failures = result.failures;
    if (!result.best) {
        CandidateQueue::fail(pending, result.has_unreadable_header ? Progress::unreadable_header
                                                                   : Progress::sfd);
        if (pending.tries == 1 && !result.has_unreadable_header && !blind_ &&
            !pending.locks.front().fixed && wants_copy() && !queue_.is_busy())
            start_blind(pending);
        return;
    }
    CandidateQueue::fail(pending, Progress::header);
    DecodeAttempt& attempt = *result.best;
    pending.end = std::llround(attempt.demodulator.end_of(attempt.header.symbols()));
    pending.refusal = refusal_of(attempt.decoded, attempt.demodulator.soft());
    const bool gives_copy = wants_copy() && attempt.header.format.crc;
    if (!config_.show_bad && !gives_copy)
        return;
    attempt.settle();
    AntennaArray& array = queue_.search().array(pending.candidate.sf);
    const std::optional<Frame> frame =
        report(attempt, measure_on_antennas(array, attempt.known_part(), Removal::none));
    if (config_.show_bad)
        pending.bad_frame = frame;
    if (frame && gives_copy)
        give_copy(*frame, soft_copy_of(attempt, result, array.beam()));
}

bool ChannelReceiver::wants_copy() const
{

    return config_.air.combining && !is_shedding_load_ && !budget_.is_spent() &&
           config_.framing.is_combinable();
}

void ChannelReceiver::give_copy(Frame frame, SoftCopy soft)
{
    frame.copy = std::make_shared<SoftCopy>(std::move(soft));
    frames_.push_back(std::move(frame));
}

void ChannelReceiver::start_blind(const Pending& pending)
{
    AntennaArray& array = queue_.search().array(pending.candidate.sf);
    BlindReader reader(array, pending.locks.front(),
                       config_.framing.format(pending.candidate.sf, channel_.bw_hz));
    DecodeAttempt attempt = reader.attempt();
    attempt.settle();
    if (std::optional<Frame> frame =
            report(attempt, measure_on_antennas(array, attempt.demodulator, Removal::none)))
        blind_.emplace(std::move(reader), std::move(*frame));
}

void ChannelReceiver::advance_blind(bool is_final)
{
    if (!blind_ || !blind_->first.advance(is_final))
        return;
    auto& [reader, frame] = *blind_;
    const Format& format = std::get<LoraDetails>(frame.details).format;
    const auto symbols = static_cast<int>(reader.demodulator().soft().size());
    budget_.charge(WorkBudget::work_of(symbols, format.chips()));
    frame.duration_s += (symbols - first_block_symbols) * format.symbol_s();
    give_copy(frame, {reader.demodulator().soft(), false, false});
    blind_.reset();
}

void ChannelReceiver::give_up(const Pending& pending)
{
    if (pending.progress == Progress::header)
        add_to(counters_, Crc::bad, pending.refusal, 1);
    else
        ++counters_.preambles;
    counters_.unreadable += pending.progress == Progress::unreadable_header ? 1 : 0;
    if (pending.bad_frame)
        frames_.push_back(*pending.bad_frame);
}

} // namespace gr::chirphop::lora
