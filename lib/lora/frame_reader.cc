#include "lora/frame_reader.h"

namespace gr::chirphop::lora {
namespace {

/// Bounds the work on one frame: passes over its payload, each with one refit at most.
constexpr int most_passes = 4;
/// A reception that explains the samples this much worse than an earlier one gets no say: every
/// further try is one more chance for a wrong frame to pass the CRC.
constexpr double evidence_margin = 12;
/// Samples beyond a frame's predicted end that are waited for, in symbols.
constexpr double end_margin = 0.1;

} // namespace

void Reception::settle()
{
    std::vector<Decision> symbols = decoded.symbols;
    for (Decision& symbol : symbols)
        symbol.probability = is_good() ? std::max(symbol.probability, 0.9) : symbol.probability;
    demodulator.refit(symbols);
    demodulator.find_preamble_start();
}

FrameReader::FrameReader(const Framing& framing, const DemodulatorConfig& demodulator,
                         Decoding decoding)
    : framing_(framing), config_(demodulator), decoder_(framing, decoding)
{
}

std::vector<Demodulation> FrameReader::demodulations_for(const Lock& lock) const
{
    const Demodulation chosen = config_.demodulation;
    if (lock.fixed && (chosen == Demodulation::automatic || chosen == Demodulation::coherent))
        return {Demodulation::noncoherent};
    if (chosen != Demodulation::automatic)
        return {chosen};
    // Each further way needs a stronger signal than the last.
    const double symbol_snr = dsp::squared(lock.amplitude) / lock.noise;
    std::vector<Demodulation> ways;
    if (lock.coherent)
        ways.push_back(Demodulation::coherent);
    if (symbol_snr > 6)
        ways.push_back(Demodulation::noncoherent);
    if (symbol_snr > 9)
        ways.push_back(Demodulation::cpa);
    return ways;
}

Reading FrameReader::read(Signal& signal, const std::vector<Lock>& locks, bool is_final) const
{
    const Link& link = signal.link;
    const Format expected = framing_.format(link.sf, link.bw_hz);
    Reading reading;
    const auto must_wait_for = [&](double end) {
        const auto needed = static_cast<std::int64_t>(end + end_margin * link.samples());
        if (!is_final && needed > signal.samples.end())
            reading = {needed, std::nullopt};
        return reading.wait_until.has_value();
    };
    /// Keeps a reception if it is the best so far, and says whether it ends the search.
    const auto consider = [&](const Reception& reception) {
        const double rival = reading.best ? reading.best->decoded.evidence : -INFINITY;
        const double margin = reception.is_good() ? evidence_margin : 0;
        if (reception.decoded.evidence > rival - margin)
            reading.best = reception;
        return reading.best && reading.best->is_good();
    };

    int passes = 0;
    for (const Lock& lock : locks)
        for (const Demodulation way : demodulations_for(lock)) {
            const double header_symbols = 2.25 + extra_chirps(expected) + first_block_symbols;
            if (must_wait_for(lock.estimate.start() + header_symbols * link.samples()))
                return reading;
            Demodulator demodulator(signal, lock, expected, {way, config_.zero_padding});
            demodulator.extend(first_block_symbols);
            std::optional<Header> header =
                decoder_.read_header(demodulator.soft(), link.sf, link.bw_hz);
            if (!header)
                continue;
            // The length by the drivers' rule for LDRO comes first; the symbols may overrule it.
            for (int round = 0; round < 2; ++round) {
                if (must_wait_for(demodulator.end_of(header->symbols())))
                    return reading;
                demodulator.extend(header->symbols());
                header = Decoder::with_likelier_ldro(demodulator.soft(), *header);
            }

            Decoded decoded = decoder_.decode(demodulator.soft(), *header);
            Reception reception{std::move(demodulator), *header, std::move(decoded)};
            if (reception.is_good() && !reading.best)
                return {std::nullopt, std::move(reception)};
            if (consider(reception))
                return reading;
            if (!lock.fixed) {
                reception.demodulator.refit(reception.decoded.symbols);
                reception.demodulator.demodulate_again();
                reception.decoded = decoder_.decode(reception.demodulator.soft(), *header);
                if (consider(reception))
                    return reading;
            }
            if (++passes == most_passes)
                return reading;
        }
    return reading;
}

Frame describe(const Reception& reception, const Link& link, const Levels& levels,
               std::optional<int> expected_sync_word)
{
    const Demodulator& demodulator = reception.demodulator;
    Header header = reception.header;
    header.format.preamble = demodulator.preamble();
    header.format.sync_word = demodulator.sync_word(expected_sync_word);

    Frame frame;
    describe_contents(frame, header, reception.decoded, demodulator.soft());
    const double rate_hz = oversampling * link.bw_hz;
    const double start = demodulator.track().front().estimate.start();
    frame.time_s = start / rate_hz;
    frame.duration_s = (demodulator.end_of(header.symbols()) - start) / rate_hz;
    frame.bw_hz = link.bw_hz;
    frame.cfo_hz = demodulator.track()[demodulator.preamble()].estimate.freq * link.bin_hz();
    frame.snr_db = dsp::to_db(levels.signal / levels.noise);
    frame.power_dbfs = dsp::to_db(levels.signal);
    return frame;
}

} // namespace gr::chirphop::lora
