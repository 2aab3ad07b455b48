// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/control/frame_reader.h"

#include "lora/coding/frame_end.h"

namespace gr::chirphop::lora {
namespace {

/// Bounds the work on one frame: passes over its payload, each with one refit at most.
constexpr int max_passes = 4;
/// An attempt whose LLR is this far below an earlier one's is not accepted: every further try is
/// one more chance for a wrong frame to pass the CRC.
constexpr double llr_margin = 12;
/// Once a header has been read with this LLR, only the rake reads on after one with less than this
/// share of it: such a reading does not fit the channel, and its confident errors could pass the
/// CRC.
constexpr double clear_header_llr = 100;
constexpr double min_header_share = 0.55;
/// A coherent header with this share of the LLR that its SNR promises is read without a rival.
constexpr double fitting_share = 0.65;
/// A header symbol promises its SNR less this many nats, which finding its value costs.
constexpr double symbol_llr_loss = 3;
/// The Es/N0 below which these demodulations are not tried, since they would decode nothing.
constexpr double min_noncoherent_snr = 6;
constexpr double min_cpa_snr = 7;
constexpr double min_fading_snr = 10;
/// A header that is read as fading needs this LLR, since a free gain also fits other frames' peaks.
constexpr double min_fading_header_llr = 20;
/// Above this Es/N0 the rake that allows for fading does as well as the coherent one.
constexpr double max_coherent_rake_snr = 20;
/// Samples beyond a frame's predicted end that are waited for, in symbols.
constexpr double end_margin = 0.1;
/// A frame of unknown length is read again after so many more symbols, or this share of those so
/// far. Less gives it sooner after its end, and reads it more often.
constexpr int min_look_ahead = 8;
constexpr double look_ahead_share = 0.25;

/// Soft values that expect a steady signal are confident of noise in a deep fade, and could then
/// pass the CRC, so such a frame is left to the rake. But the rake does not know of phase steps at
/// folds.
bool is_for_the_rake(const DecodeAttempt& attempt, double rake_llr)
{
    // CPA stands if it has this share of the rake's LLR. On a frame without steps it has less.
    constexpr double min_cpa_share = 0.8;
    const Demodulator& demodulator = attempt.demodulator;
    const bool has_steps = demodulator.coherence() == Coherence::piece &&
                           attempt.decoded.llr > min_cpa_share * rake_llr;
    return !demodulator.has_rake() && !has_steps &&
           has_deep_fade(demodulator.track(), demodulator.soft().size(), demodulator.coherence());
}

/// Demodulates until the frame has ended. If the samples run out at the channel sample `limit`
/// before that, returns the one to wait for.
std::optional<double> demodulate_past_end(Demodulator& demodulator, EndWatch watch, double limit)
{
    while (!watch.has_ended(demodulator.soft())) {
        const auto count = static_cast<int>(demodulator.soft().size());
        if (demodulator.end_of(count + 1) > limit)
            return demodulator.end_of(
                count + std::max(min_look_ahead, static_cast<int>(look_ahead_share * count)));
        demodulator.extend(count + 1);
    }
    return std::nullopt;
}

} // namespace

FrameReader::FrameReader(const Framing& framing, const DemodulatorConfig& demodulator,
                         Decoding decoding)
    : framing_(framing), config_(demodulator), decoder_(framing, decoding)
{
}

std::vector<FrameReader::Method> FrameReader::methods_for(const Lock& lock) const
{
    const Demodulation chosen = config_.demodulation;
    if (lock.fixed && (chosen == Demodulation::automatic || chosen == Demodulation::coherent))
        return {{lock.coherent ? Demodulation::coherent : Demodulation::noncoherent}};
    if (chosen != Demodulation::automatic)
        return {{chosen}};
    // Each further demodulation needs a stronger signal than the last.
    const double symbol_snr = dsp::squared(lock.amplitude) / lock.noise;
    std::vector<Method> methods;
    if (lock.coherent)
        methods.push_back({Demodulation::coherent});
    if (lock.coherent && symbol_snr < max_coherent_rake_snr && !lock.fixed)
        methods.push_back({Demodulation::coherent, Propagation::multipath});
    if (symbol_snr > min_fading_snr && !lock.fixed)
        methods.push_back({Demodulation::noncoherent, Propagation::multipath});
    if (symbol_snr > min_noncoherent_snr)
        methods.push_back({Demodulation::noncoherent});
    if (symbol_snr > min_cpa_snr)
        methods.push_back({Demodulation::cpa});
    return methods;
}

std::vector<FrameReader::Start> FrameReader::read_headers(Baseband& signal, const Lock& lock,
                                                          std::vector<Method>& methods,
                                                          ReadResult& result) const
{
    const SignalModel& model = signal.model;
    const double symbol_snr = std::min(dsp::squared(lock.amplitude) / lock.noise, max_symbol_snr);
    std::vector<Start> found;
    while (!methods.empty()) {
        const auto [demodulation, propagation] = methods.front();
        methods.erase(methods.begin());
        Demodulator demodulator(signal, lock, framing_.format(model.sf, model.bw_hz),
                                {demodulation, config_.zero_padding}, propagation);
        if (demodulation == Demodulation::coherent && demodulator.has_rake() &&
            !demodulator.has_echoes())
            continue;
        demodulator.extend(first_block_symbols);
        const auto header = decoder_.read_header(demodulator.soft(), model.sf, model.bw_hz);
        if (!header && decoder_.has_unreadable_header(demodulator.soft(), model.sf, model.bw_hz))
            result.has_unreadable_header = true;
        if (header && (!demodulator.fades() || header->llr > min_fading_header_llr))
            found.push_back({std::move(demodulator), *header});
        if (demodulation == Demodulation::coherent && !found.empty() &&
            found.back().header.llr >
                fitting_share * first_block_symbols * (symbol_snr - symbol_llr_loss))
            break;
    }
    // Assuming too much of the phase gives confident wrong symbols, which could pass the CRC.
    std::stable_sort(found.begin(), found.end(),
                     [](const Start& a, const Start& b) { return a.header.llr > b.header.llr; });
    return found;
}

DecodeAttempt FrameReader::attempt_any_length(const Start& start, const SoftSymbols& symbols) const
{
    Reading reading = decoder_.decode_any_length(symbols, start.header.format);
    // This demodulator has not seen the noise after the frame, which would pass for a fade.
    DecodeAttempt attempt{start.demodulator, reading.header, std::move(reading.decoded)};
    attempt.demodulator.extend(attempt.header.symbols());
    return attempt;
}

void FrameReader::refit(DecodeAttempt& attempt, const Start& start, SoftSymbols ahead) const
{
    Demodulator& demodulator = attempt.demodulator;
    demodulator.refit(attempt.decoded.symbols);
    demodulator.demodulate_again();
    if (ahead.empty()) {
        attempt.decoded = decoder_.decode(demodulator.soft(), attempt.header);
        return;
    }
    std::copy(demodulator.soft().begin(), demodulator.soft().end(), ahead.begin());
    Reading reading = decoder_.decode_any_length(ahead, start.header.format);
    attempt.header = reading.header;
    attempt.decoded = std::move(reading.decoded);
    demodulator.extend(attempt.header.symbols());
}

ReadResult FrameReader::read(Baseband& signal, const std::vector<Lock>& locks, bool is_final) const
{
    const SignalModel& model = signal.model;
    ReadResult result;
    const auto must_wait_for = [&](double end) {
        const auto needed = static_cast<std::int64_t>(end + end_margin * model.samples());
        if (!is_final && needed > signal.samples.end())
            result = {needed, std::nullopt};
        return result.wait_until.has_value();
    };
    // The largest LLR so far without the rake, and with it: the two are not on one scale.
    std::array<double, 2> rivals{-INFINITY, -INFINITY};
    bool can_use_rake = false;
    // Keeps an attempt if it is the best so far, and says whether it ends the search.
    const auto consider = [&](DecodeAttempt& attempt) {
        if (attempt.is_good() && can_use_rake && is_for_the_rake(attempt, rivals[1]))
            attempt.decoded.crc = Crc::bad;
        const double best_llr = result.best ? result.best->decoded.llr : -INFINITY;
        double& rival = rivals[attempt.demodulator.has_rake() ? 1 : 0];
        // Zeros have a larger LLR with LDRO than without, so the CRC alone chooses between those.
        const bool has_other_ldro = result.best && attempt.decoded.crc == Crc::ok &&
                                    !attempt.decoded.repaired &&
                                    result.best->header.format.ldro != attempt.header.format.ldro;
        if (attempt.is_good() && (has_other_ldro || attempt.decoded.llr > rival - llr_margin))
            result.best = std::move(attempt);
        else if (!attempt.is_good()) {
            rival = std::max(rival, attempt.decoded.llr);
            if (attempt.decoded.llr > best_llr)
                result.best = attempt;
        }
        return result.best && result.best->is_good();
    };
    // These return whether the search is over, for now or for good.
    const auto settles = [&](DecodeAttempt attempt, const Start& start, const SoftSymbols& ahead) {
        if (consider(attempt))
            return true;
        if (!start.demodulator.is_tracking() || !(attempt.decoded.llr > 0))
            return false;
        refit(attempt, start, ahead);
        return consider(attempt);
    };
    int passes = 0;
    const auto read_any_length = [&](const Start& start) {
        const double limit =
            is_final ? INFINITY
                     : static_cast<double>(signal.samples.end()) - end_margin * model.samples();
        Demodulator scout = start.demodulator;
        if (const auto end = demodulate_past_end(scout, {framing_, start.header.format}, limit))
            return must_wait_for(*end);
        return settles(attempt_any_length(start, scout.soft()), start, scout.soft()) ||
               ++passes == max_passes;
    };
    const auto read_payload = [&](Start& start) {
        Demodulator& demodulator = start.demodulator;
        const auto demodulate_to_end = [&](const Header& header) {
            if (!must_wait_for(demodulator.end_of(header.symbols())))
                demodulator.extend(header.symbols());
            return !result.wait_until;
        };
        // The length by the drivers' rule for LDRO comes first; the symbols may overrule it.
        if (!demodulate_to_end(start.header))
            return true;
        for (const Header& header : Decoder::ldro_choices(demodulator.soft(), start.header)) {
            if (!demodulate_to_end(header))
                return true;
            if (settles({demodulator, header, decoder_.decode(demodulator.soft(), header)}, start,
                        {}))
                return true;
        }
        return ++passes == max_passes;
    };

    const int extra = extra_chirps(framing_.format(model.sf, model.bw_hz));
    double best_header_llr = 0;
    for (const Lock& lock : locks) {
        if (must_wait_for(lock.estimate.start() +
                          (sfd_symbols + extra + first_block_symbols) * model.samples()))
            return result;
        std::vector<Method> methods = methods_for(lock);
        can_use_rake = std::any_of(methods.begin(), methods.end(), [](const Method& method) {
            return method.demodulation == Demodulation::noncoherent &&
                   method.propagation == Propagation::multipath;
        });
        while (!methods.empty())
            for (Start& start : read_headers(signal, lock, methods, result)) {
                best_header_llr = std::max(best_header_llr, start.header.llr);
                const bool is_outclassed = !start.demodulator.has_rake() &&
                                           best_header_llr > clear_header_llr &&
                                           start.header.llr < min_header_share * best_header_llr;
                if (!is_outclassed &&
                    (framing_.finds_length() ? read_any_length(start) : read_payload(start)))
                    return result;
            }
    }
    return result;
}

Track FrameReader::preamble_of(Baseband& signal, const Lock& lock) const
{
    const Demodulation demodulation =
        lock.coherent ? Demodulation::coherent : Demodulation::noncoherent;
    return Demodulator(signal, lock, framing_.format(signal.model.sf, signal.model.bw_hz),
                       {demodulation})
        .track();
}

} // namespace gr::chirphop::lora
