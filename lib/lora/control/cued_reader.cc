// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/control/cued_reader.h"

#include "lora/control/methods.h"
#include "lora/sync/cued_search.h"
#include "receiver/copy_evidence.h"

#include <map>

namespace gr::chirphop::lora {
namespace {

/// Each method that a lock is tried with. The others gain little at such low SNRs.
constexpr std::array<Method, 2> cued_methods{{{Demodulation::coherent, Propagation::direct},
                                              {Demodulation::noncoherent, Propagation::multipath}}};

/// Every lock is read this far, and so many of the likeliest are read to the end.
constexpr std::size_t screened_symbols = 16;
constexpr std::size_t max_finalists = 6;

std::optional<Demodulator> likeliest_demodulator(Baseband& signal, const Cue& cue,
                                                 const Format& format)
{
    const double rate_hz = oversampling * signal.model.bw_hz;
    const double sfd =
        cue.frame.time_s * rate_hz + (format.preamble + sync_chirps) * signal.model.samples();
    const SoftSymbols likelihoods = normalised(cue.frame.copy->symbols);
    std::multimap<double, Demodulator, std::greater<>> ranked;
    const auto rank = [&](Demodulator demodulator, std::size_t symbols) {
        demodulator.extend(static_cast<int>(std::min(symbols, likelihoods.size())), likelihoods);
        const double llr = whole_likeness(demodulator.soft(), likelihoods);
        ranked.emplace(llr, std::move(demodulator));
    };
    for (const Lock& lock : synchronise_near(signal, sfd, cue.tolerance_s * rate_hz))
        for (const Method& method : cued_methods)
            if (lock.coherent || method.demodulation != Demodulation::coherent)
                rank({signal, lock, format, {method.demodulation}, method.propagation},
                     screened_symbols);
    std::size_t finalists = 0;
    for (auto& [llr, demodulator] : std::exchange(ranked, {}))
        if (finalists++ < max_finalists)
            rank(std::move(demodulator), likelihoods.size());
    if (ranked.empty() || ranked.begin()->first < min_cued_llr)
        return std::nullopt;
    return std::move(ranked.begin()->second);
}

} // namespace

std::optional<CuedReading> read_cued(Baseband& signal, const Cue& cue, const Framing& framing)
{
    const Format& format = std::get<LoraDetails>(cue.frame.details).format;
    std::optional<Demodulator> demodulator = likeliest_demodulator(signal, cue, format);
    if (!demodulator)
        return std::nullopt;
    const std::optional<Header> header =
        cue.frame.copy->has_header
            ? Header{format, static_cast<int>(cue.frame.payload.size())}
            : Decoder(framing, Decoding::list)
                  .read_header(sum_with(demodulator->soft(), cue), format.sf, format.bw_hz);
    if (!header || !header->format.crc)
        return std::nullopt;
    demodulator->extend(header->symbols());

    DecodeAttempt attempt{std::move(*demodulator), *header, {Bytes(header->length)}};
    for (const SoftSymbol& symbol : sum_with(attempt.demodulator.soft(), cue))
        attempt.decoded.symbols.push_back(decide(symbol));
    attempt.decoded.symbols.resize(header->symbols());
    attempt.settle();
    attempt.demodulator.demodulate_again();
    SoftCopy copy{attempt.demodulator.soft(), true, !attempt.demodulator.has_rake(),
                  cue.frame.copy->failures + 1};
    return CuedReading{std::move(attempt), std::move(copy)};
}

} // namespace gr::chirphop::lora
