// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/frame_reader.h"

namespace gr::chirphop::lora {
namespace {

/// Bounds the work on one frame: passes over its payload, each with one refit at most.
constexpr int max_passes = 4;
/// A reception that explains the samples this much worse than an earlier one gets no say: every
/// further try is one more chance for a wrong frame to pass the CRC.
constexpr double evidence_margin = 12;
/// A coherent header with this share of the evidence that its SNR promises needs no rival.
constexpr double fitting_share = 0.65;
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
        return {lock.coherent ? Demodulation::coherent : Demodulation::noncoherent};
    if (chosen != Demodulation::automatic)
        return {chosen};
    // Each further way needs a stronger signal than the last.
    const double symbol_snr = dsp::squared(lock.amplitude) / lock.noise;
    std::vector<Demodulation> ways;
    if (lock.coherent)
        ways.push_back(Demodulation::coherent);
    if (symbol_snr > 6)
        ways.push_back(Demodulation::noncoherent);
    if (symbol_snr > 7)
        ways.push_back(Demodulation::cpa);
    return ways;
}

std::vector<FrameReader::Start> FrameReader::read_headers(Baseband& signal, const Lock& lock,
                                                          std::vector<Demodulation>& ways) const
{
    const SignalModel& model = signal.model;
    const double symbol_snr = std::min(dsp::squared(lock.amplitude) / lock.noise, max_symbol_snr);
    std::vector<Start> found;
    while (!ways.empty()) {
        const Demodulation way = ways.front();
        ways.erase(ways.begin());
        Demodulator demodulator(signal, lock, framing_.format(model.sf, model.bw_hz),
                                {way, config_.zero_padding});
        demodulator.extend(first_block_symbols);
        if (const auto header = decoder_.read_header(demodulator.soft(), model.sf, model.bw_hz))
            found.push_back({std::move(demodulator), *header});
        if (way == Demodulation::coherent && !found.empty() &&
            found.back().header.llr > fitting_share * first_block_symbols * (symbol_snr - 3))
            break;
    }
    // A way that trusts the phase too far is sure of wrong symbols, and could fool the CRC.
    std::stable_sort(found.begin(), found.end(),
                     [](const Start& a, const Start& b) { return a.header.llr > b.header.llr; });
    return found;
}

Reading FrameReader::read(Baseband& signal, const std::vector<Lock>& locks, bool is_final) const
{
    const SignalModel& model = signal.model;
    Reading reading;
    const auto must_wait_for = [&](double end) {
        const auto needed = static_cast<std::int64_t>(end + end_margin * model.samples());
        if (!is_final && needed > signal.samples.end())
            reading = {needed, std::nullopt};
        return reading.wait_until.has_value();
    };
    // Keeps a reception if it is the best so far, and says whether it ends the search.
    const auto consider = [&](Reception& reception) {
        const double rival = reading.best ? reading.best->decoded.llr : -INFINITY;
        // Zeros have more evidence with LDRO than without, so the CRC alone chooses between those.
        const bool has_other_ldro =
            reading.best && reception.decoded.crc == Crc::ok && !reception.decoded.repaired &&
            reading.best->header.format.ldro != reception.header.format.ldro;
        if (reception.is_good() &&
            (has_other_ldro || reception.decoded.llr > rival - evidence_margin))
            reading.best = std::move(reception);
        else if (!reception.is_good() && reception.decoded.llr > rival)
            reading.best = reception;
        return reading.best && reading.best->is_good();
    };
    // Returns whether the search is over, for now or for good.
    int passes = 0;
    const auto read_payload = [&](Start& start) {
        Demodulator& demodulator = start.demodulator;
        const auto reach = [&](const Header& header) {
            if (!must_wait_for(demodulator.end_of(header.symbols())))
                demodulator.extend(header.symbols());
            return !reading.wait_until;
        };
        // The length by the drivers' rule for LDRO comes first; the symbols may overrule it.
        if (!reach(start.header))
            return true;
        for (const Header& header : Decoder::ldro_choices(demodulator.soft(), start.header)) {
            if (!reach(header))
                return true;
            Reception reception{demodulator, header, decoder_.decode(demodulator.soft(), header)};
            if (consider(reception))
                return true;
            if (demodulator.is_tracking() && reception.decoded.llr > 0) {
                reception.demodulator.refit(reception.decoded.symbols);
                reception.demodulator.demodulate_again();
                reception.decoded = decoder_.decode(reception.demodulator.soft(), header);
                if (consider(reception))
                    return true;
            }
        }
        return ++passes == max_passes;
    };

    const int extra = extra_chirps(framing_.format(model.sf, model.bw_hz));
    for (const Lock& lock : locks) {
        if (must_wait_for(lock.estimate.start() +
                          (2.25 + extra + first_block_symbols) * model.samples()))
            return reading;
        std::vector<Demodulation> ways = demodulations_for(lock);
        while (!ways.empty())
            for (Start& start : read_headers(signal, lock, ways))
                if (read_payload(start))
                    return reading;
    }
    return reading;
}

Frame describe(const Reception& reception, const SignalModel& model, const PowerLevels& levels,
               std::optional<int> expected_sync_word)
{
    const Demodulator& demodulator = reception.demodulator;
    Header header = reception.header;
    header.format.preamble = demodulator.preamble();
    header.format.sync_word = demodulator.sync_word(expected_sync_word);

    Frame frame;
    describe_contents(frame, header, reception.decoded, demodulator.soft());
    const double rate_hz = oversampling * model.bw_hz;
    const double start = demodulator.track().front().estimate.start();
    frame.time_s = start / rate_hz;
    frame.duration_s =
        (demodulator.end_of(static_cast<int>(reception.decoded.symbols.size())) - start) / rate_hz;
    frame.bw_hz = model.bw_hz;
    frame.cfo_hz = demodulator.delimiter().estimate.cfo * model.bin_hz();
    frame.snr_db = dsp::to_db(levels.signal / levels.noise);
    frame.power_dbfs = dsp::to_db(levels.signal);
    return frame;
}

} // namespace gr::chirphop::lora
