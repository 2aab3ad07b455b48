// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/control/frame_reader.h"

#include "lora/sync/oscillator.h"

namespace gr::chirphop::sfusion {
namespace {

/// The lowest power that is reported, for an input that is silent.
constexpr double min_power = 1e-30;
/// The lowest SNR that is reported, as a ratio.
constexpr double min_snr = 1e-6;

/// Leaves out each receiver but the first whose soft symbols make the frame less likely: it has
/// locked on to noise or to another frame.
void drop_dissenters(std::vector<Demodulator>& demodulators)
{
    for (std::size_t index = demodulators.size() - 1; index > 0; --index) {
        lora::SoftSymbols sum = combined(demodulators);
        double gain = 0;
        double as_another_frame = 0;
        for (std::size_t symbol = 0; symbol < sum.size(); ++symbol) {
            const lora::SoftSymbol& own = demodulators[index].soft()[symbol];
            as_another_frame += lora::symbol_llr(own);
            gain += lora::symbol_llr(sum[symbol]);
            std::transform(sum[symbol].begin(), sum[symbol].end(), own.begin(), sum[symbol].begin(),
                           std::minus<>());
            gain -= lora::symbol_llr(sum[symbol]);
        }
        if (gain < std::max(0.0, as_another_frame))
            demodulators.erase(demodulators.begin() + static_cast<std::ptrdiff_t>(index));
    }
}

/// While the CRC fails, refits the tracks and any beam to the decisions, and adds repeats in phase.
lora::Decoded decode_with_retries(AcquiredFrame& acquired, const ReceiverConfig& config)
{
    const Header& header = acquired.header;
    std::vector<Demodulator>& demodulators = acquired.demodulators;
    for (Demodulator& demodulator : demodulators)
        demodulator.extend(header, header.superblocks());
    drop_dissenters(demodulators);
    lora::Decoded decoded = decode(header, combined(demodulators), config.decoding);

    // A group of 1 is the plain combination, on the refitted track.
    const int repeats = header.format.repeats();
    for (const int group : {1, repeats, repeats, repeats / 4, repeats / 8}) {
        if (decoded.crc == Crc::ok || (group != 1 && !config.coherent) || group == 0)
            break;
        for (Demodulator& demodulator : demodulators) {
            demodulator.assume(decoded.symbols);
            if (acquired.beam)
                acquired.beam->steer(demodulator.track());
            demodulator.refit();
        }
        lora::Decoded trial = decode(
            header, group == 1 ? combined(demodulators) : combined_in_phase(demodulators, group),
            config.decoding);
        if (trial.crc == Crc::ok || trial.llr > decoded.llr)
            decoded = std::move(trial);
    }
    return decoded;
}

/// An input without a demodulator of its own is measured on the first one's track. Phases are
/// those of the whole frame on that track, so they mean nothing between separate receivers.
std::vector<AntennaReport> reports_of(const std::vector<Demodulator>& demodulators,
                                      std::deque<lora::Baseband>& inputs)
{
    const Demodulator& lead = demodulators.front();
    const Samples reference = lead.chirps_at(inputs.front());
    std::vector<AntennaReport> reports;
    for (lora::Baseband& input : inputs) {
        const auto own =
            std::find_if(demodulators.begin(), demodulators.end(),
                         [&](const Demodulator& each) { return &each.signal() == &input; });
        const lora::PowerLevels levels =
            own != demodulators.end() ? own->levels() : lead.levels_at(input);
        const Samples chirps = lead.chirps_at(input);
        std::complex<double> product;
        for (std::size_t index = 0; index < chirps.size(); ++index)
            product += chirps[index] * std::conj(reference[index]);
        reports.push_back(
            {dsp::to_db(std::max(min_snr, levels.signal / std::max(levels.noise, min_power))),
             dsp::to_db(std::max(levels.signal, min_power)),
             360 * std::arg(product) / dsp::two_pi});
    }
    return reports;
}

} // namespace

Frame describe(const AcquiredFrame& acquired, const lora::Decoded& decoded)
{
    const std::vector<Demodulator>& demodulators = acquired.demodulators;
    const Demodulator& first = demodulators.front();
    const double bw_hz = first.signal().model.bw_hz;
    const double rate_hz = lora::oversampling * bw_hz;
    Frame frame{decoded.payload, decoded.crc};
    frame.time_s = first.start() / rate_hz;
    frame.duration_s = acquired.end() / rate_hz - frame.time_s;
    frame.bw_hz = bw_hz;
    frame.cfo_hz = first.cfo_hz();
    const int receivers =
        acquired.beam ? acquired.beam->receivers() : static_cast<int>(demodulators.size());
    frame.details =
        SfusionDetails{acquired.header.format, decoded.repaired, receivers, combined(demodulators)};
    const lora::PowerLevels levels = first.levels();
    frame.snr_db = dsp::to_db(levels.signal / levels.noise);
    frame.power_dbfs = dsp::to_db(levels.signal);
    if (frame.crc != Crc::bad)
        lora::describe_oscillator(frame, first.track(), first.signal().model);
    return frame;
}

Frame read_frame(AcquiredFrame& acquired, std::deque<lora::Baseband>& inputs,
                 const ReceiverConfig& config)
{
    std::vector<Demodulator>& demodulators = acquired.demodulators;

    std::optional<AcquiredFrame> alone;
    if (demodulators.size() > 1)
        alone = {acquired.header, {demodulators.front()}, acquired.llr, nullptr};
    lora::Decoded decoded = decode_with_retries(acquired, config);
    if (decoded.crc != Crc::ok && alone && demodulators.size() > 1)
        if (lora::Decoded own = decode_with_retries(*alone, config); own.crc == Crc::ok) {
            decoded = std::move(own);
            acquired = std::move(*alone);
        }

    Frame frame = describe(acquired, decoded);
    if (inputs.size() == 1)
        return frame;
    demodulators.front().assume(decoded.symbols);
    frame.antennas = reports_of(demodulators, inputs);
    const AntennaReport& best =
        *std::max_element(frame.antennas.begin(), frame.antennas.end(),
                          [](auto& a, auto& b) { return a.snr_db < b.snr_db; });
    frame.snr_db = best.snr_db;
    frame.power_dbfs = best.power_dbfs;
    return frame;
}

} // namespace gr::chirphop::sfusion
