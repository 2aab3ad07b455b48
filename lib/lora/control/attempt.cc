// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/control/attempt.h"

#include "lora/sync/oscillator.h"

namespace gr::chirphop::lora {
namespace {

/// The tracker takes each symbol of a good frame as right with at least this probability.
constexpr double min_good_probability = 0.9;

} // namespace

void DecodeAttempt::settle()
{
    std::vector<Decision> symbols = decoded.symbols;
    for (Decision& symbol : symbols)
        symbol.probability =
            is_good() ? std::max(symbol.probability, min_good_probability) : symbol.probability;
    demodulator.refit(symbols);
    demodulator.find_preamble_start();
    if (is_good())
        demodulator.measure_lag();
}

Demodulator DecodeAttempt::known_part() const
{
    Demodulator part = demodulator;
    if (!is_good() && decoded.symbols.size() > first_block_symbols)
        part.refit({decoded.symbols.begin(), decoded.symbols.begin() + first_block_symbols});
    return part;
}

Transmission transmission_of(const DecodeAttempt& attempt, const SignalModel& model, double power)
{
    const Demodulator& demodulator = attempt.demodulator;
    Transmission heard = transmission_of(Lock{demodulator.sfd().estimate, std::sqrt(power)}, model);
    heard.start_s = model.seconds(demodulator.track().front().estimate.start());
    heard.end_s = model.seconds(demodulator.end_of(attempt.header.symbols()));
    heard.is_read = true;
    heard.crc = attempt.decoded.crc;
    heard.payload = attempt.decoded.payload;
    heard.checks = checks_of(attempt.header.format);
    heard.is_corrected =
        hard_decisions(attempt.header, attempt.decoded, demodulator.soft()).corrected > 0;
    return heard;
}

Frame describe(const DecodeAttempt& attempt, const SignalModel& model, const PowerLevels& levels,
               std::optional<int> expected_sync_word)
{
    const Demodulator& demodulator = attempt.demodulator;
    Header header = attempt.header;
    header.format.preamble = demodulator.preamble();
    header.format.sync_word = demodulator.sync_word(expected_sync_word);

    Frame frame;
    describe_contents(frame, header, attempt.decoded, demodulator.soft());
    std::get<LoraDetails>(frame.details).lag_chips = demodulator.lag();
    const double rate_hz = oversampling * model.bw_hz;
    const double start = demodulator.track().front().estimate.start();
    frame.time_s = start / rate_hz;
    frame.duration_s =
        (demodulator.end_of(static_cast<int>(attempt.decoded.symbols.size())) - start) / rate_hz;
    frame.bw_hz = model.bw_hz;
    frame.cfo_hz = demodulator.sfd().estimate.cfo * model.bin_hz();
    frame.snr_db = dsp::to_db(levels.signal / levels.noise);
    frame.power_dbfs = dsp::to_db(levels.signal);
    if (attempt.is_good() && demodulator.is_tracking())
        describe_oscillator(frame, demodulator.track(), model);
    if (attempt.is_good() && levels.residue)
        frame.evm_db = dsp::to_db(*levels.residue / levels.signal);
    return frame;
}

} // namespace gr::chirphop::lora
