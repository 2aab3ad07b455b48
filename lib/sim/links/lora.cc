// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/links/lora.h"

#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lora/transmitter.h>

#include "base/require.h"
#include "lora/coding/copy_code.h"
#include "lora/control/frame_reader.h"
#include "lora/published/paper_receiver.h"
#include "lora/published/window_alignment.h"
#include "lora/stages.h"
#include "sim/interferers.h"
#include "sim/theory.h"

namespace gr::chirphop::sim {
namespace {

lora::ReceiverConfig receiver_for(const LoraLinkConfig& config)
{
    const lora::Format& format = config.format;
    lora::ReceiverConfig receiver = config.receiver;
    receiver.rate_hz = lora::oversampling * format.bw_hz;
    receiver.center_hz = config.channel.carrier_hz;
    receiver.channels = {{receiver.center_hz, format.bw_hz, {format.sf}, format.invert_iq}};
    receiver.framing.ldro = format.ldro;
    receiver.framing.sf6_form = format.sf6_form;
    const bool finds = receiver.framing.finds_length();
    require(!finds || format.implicit_header,
            "a length is found only for frames without a header: add --implicit");
    if (format.implicit_header)
        receiver.framing.implicit = {config.length,           format.cr, format.crc,
                                     format.long_interleaver, finds,     finds};
    receiver.show_bad = receiver.air.gives_copies = true;
    receiver.threads = 1;
    receiver.check();
    return receiver;
}

void check_synchronisation(const LoraLinkConfig& config)
{
    if (!config.perfect_sync && !config.window_alignment)
        return;
    const char* name = config.perfect_sync ? "perfect synchronisation" : "window alignment";
    require(!config.format.invert_iq, "{} is not offered with inverted IQ", name);
    require(config.receiver.antennas == 1, "{} is offered for one antenna", name);
    const bool has_another =
        config.perfect_sync || config.receiver.synchronisation != lora::Synchronisation::tracking;
    require(!config.window_alignment || config.receiver.design == lora::Design::own,
            "window alignment is a step for our own receiver: leave it out");
    require(!config.window_alignment || !has_another,
            "window alignment is a synchronisation of its own: leave out --sync");
    require(!config.window_alignment ||
                config.receiver.demodulator.demodulation != lora::Demodulation::coherent,
            "window alignment finds no phase: choose --demod noncoherent, fpa or cpa");
}

/// The truth about a frame's SFD.
lora::Lock true_lock(const lora::Format& format, const Trial& trial)
{
    const Arrival& errors = trial.arrivals.front();
    const double start = errors.start_s * trial.rate_hz;
    const lora::SignalModel model{format.sf, format.bw_hz, 0};
    const double rate_hz = lora::oversampling * format.bw_hz;
    lora::Lock lock;
    const double anchor = start + (format.preamble + 2.0) * model.samples() / (1 + errors.clock);
    const dsp::Sweep carrier =
        dsp::Sweep{errors.turns, errors.cfo_hz / rate_hz, errors.drift_hz_s / dsp::squared(rate_hz)}
            .from(anchor - std::floor(start));
    lock.estimate = {anchor,
                     carrier.turns,
                     carrier.rate * model.samples(),
                     carrier.slope * dsp::squared<double>(model.samples()),
                     0,
                     -errors.clock * model.chips()};
    lock.amplitude = std::sqrt(dsp::from_db(trial.snr_db) / lora::oversampling);
    lock.noise = 1.0 / model.samples();
    lock.preamble = lora::min_preamble;
    lock.coherent = lock.fixed = true;
    return lock;
}

/// What the frame reader makes of a frame without a detector or a tracker. It is given all the
/// truth, or for window alignment only the SFD's place on a coarse grid.
std::vector<Frame> receive_untracked(const LoraLinkConfig& config,
                                     const lora::ReceiverConfig& receiver, const Samples& scene,
                                     const lora::Lock& truth)
{
    constexpr int windows_a_symbol = 8;
    const lora::SignalModel model{config.format.sf, config.format.bw_hz, receiver.center_hz};
    dsp::History samples;
    samples.append(scene.data(), static_cast<int>(scene.size()));
    lora::Baseband signal(samples, model);

    const double grid = static_cast<double>(model.samples()) / windows_a_symbol;
    const lora::Lock lock =
        config.perfect_sync
            ? truth
            : lora::align_window(signal, grid * std::round(truth.estimate.start() / grid),
                                 receiver.demodulator.zero_padding);
    const lora::FrameReader reader(receiver.framing, receiver.demodulator, receiver.decoding);
    const lora::ReadResult result = reader.read(signal, {lock});
    if (!result.best)
        return {};
    return {
        lora::describe(*result.best, model, {dsp::squared(truth.amplitude), 0.5}, std::nullopt)};
}

/// A paper's receiver that is told where the frame is.
MultiReceiver told_receiver(const lora::ReceiverConfig& config, const lora::Format& format,
                            const Trial& trial)
{
    const lora::Estimate sfd = true_lock(format, trial).estimate;
    const lora::Timing truth{sfd.start() / lora::oversampling, sfd.cfo,
                             trial.arrivals.front().clock};
    return receiver_with(config, lora::paper_requests(config, truth));
}

/// Whether a receiver has found the right symbol and carrier . The
/// limits are far wider than the errors that the fine steps of a synchronisation are to remove.
bool is_locked_on(const Frame& frame, const lora::Format& format, const Trial& trial)
{
    constexpr double max_cfo_error_bins = 2;
    const double end_s = trial.arrivals.front().start_s + trial.duration_s;
    return std::abs(frame.time_s + frame.duration_s - end_s) < format.symbol_s() / 2 &&
           std::abs(frame.cfo_hz * format.symbol_s() - true_lock(format, trial).estimate.cfo) <
               max_cfo_error_bins;
}

std::vector<int> symbols_of(const LoraLinkConfig& config, const Bytes& payload)
{
    return config.spc ? spc::encode(*config.spc, config.format, payload)
                      : lora::encode(config.format, payload);
}

void score_symbols(Outcome& outcome, const Frame* frame, const std::vector<int>& sent,
                   const lora::Format& format)
{
    const std::vector<int> none;
    const std::vector<int>& got =
        frame != nullptr ? std::get<LoraDetails>(frame->details).symbols : none;
    for (std::size_t index = 0; index < sent.size(); ++index) {
        const int bits = lora::block_at(format, index).rows;
        const unsigned wrong = index < got.size()
                                   ? lora::to_gray((sent[index] ^ got[index]) >> (format.sf - bits))
                                   : 1;
        outcome.symbols += 1;
        outcome.symbol_bits += bits;
        outcome.symbol_errors += wrong != 0 ? 1 : 0;
        outcome.symbol_bit_errors += index < got.size() ? __builtin_popcount(wrong) : bits / 2.0;
    }
}

LoraStages stages_of(const LoraLinkConfig& config, const lora::ReceiverConfig& receiver)
{
    LoraStages stages;
    stages.detect = [receiver](const Trial& trial) {
        lora::BurstDetector detector(receiver, {true, static_cast<int>(trial.symbols.size())});
        const Samples& samples = trial.antennas.front();
        std::vector<lora::Burst> bursts = detector.push(samples.data(), samples.size());
        for (lora::Burst& burst : detector.finish())
            bursts.push_back(std::move(burst));
        return bursts;
    };
    stages.synchronise = [format = config.format](const Trial& trial, double start_s,
                                                  double cfo_hz) {
        return lora::burst_at(trial.antennas.front(), format, trial.center_hz, start_s, cfo_hz);
    };
    stages.demodulate = [receiver](const lora::Burst& burst) {
        return lora::demodulate_burst(burst, receiver.framing, receiver.demodulator);
    };
    stages.decode = [receiver](lora::SoftFrame soft) {
        return lora::decode_soft_frame(std::move(soft), receiver.framing, receiver.decoding);
    };
    return stages;
}

} // namespace

Samples send_chirps(const std::vector<lora::Chirp>& chirps, const lora::Shaping& shaping,
                    double chips_a_sample, double delay, const ChannelModel& model,
                    const Errors& errors, Random& random)
{
    lora::ChirpTrain train(chirps, chips_a_sample * (1 + errors.clock), delay, shaping);
    if (model.kinked)
        for (lora::ChirpTrain::Piece& piece : train.pieces())
            piece.sweep.turns += random.uniform();
    return std::move(train).waveform().samples();
}

Link lora_link(const LoraLinkConfig& config)
{
    const lora::Format& format = config.format;
    format.check();
    lora::check_length(config.length);
    config.channel.check();
    check_interferers(config.channel.interferers, lora::oversampling * format.bw_hz);
    symbols_of(config, Bytes(config.length)); // refuses what does not fit
    require(format.preamble <= 1024, "simulated preambles have at most 1024 chirps");
    check_synchronisation(config);
    const lora::ReceiverConfig receiver = receiver_for(config);

    Link link;
    link.copy_codes = {{"lora", lora::copy_code()}};
    link.title = fmt::format("LoRa SF{}, {}, CR {}, {} bytes{}", format.sf, hertz(format.bw_hz),
                             name_of(format.cr), config.length,
                             config.spc ? ", SPC " + name_of(*config.spc) : "");
    if (receiver.antennas > 1)
        link.title += fmt::format(", {} antennas", receiver.antennas);
    // A straight line near the SNR at which frames begin to fail.
    link.limit_db = 7.3 - 2.85 * format.sf - dsp::to_db(receiver.antennas);
    link.draw = [config, receiver](double snr_db, Random& random) {
        const lora::Format& format = config.format;
        const Bytes payload = random.payload(config.length);
        const std::vector<int> symbols = symbols_of(config, payload);
        const Errors errors(config.channel, random);
        const int symbol = lora::oversampling * format.chips();
        const double start = random.uniform(15, 25) * symbol;
        const double power = dsp::from_db(snr_db) / lora::oversampling;
        const Samples sent = send_chirps(lora::frame_chirps(format, symbols),
                                         lora::shaping_of(format), 1.0 / lora::oversampling,
                                         start - std::floor(start), config.channel, errors, random);
        // A receiver that looks for the frame's end must meet noise there, and not silence.
        const int tail_symbols = receiver.framing.finds_length() ? 12 : 1;
        std::vector<Samples> antennas(receiver.antennas);
        Errors own = errors;
        for (Samples& scene : antennas) {
            // Each antenna has its own phase, paths and noise.
            own.turns = &scene == antennas.data() ? errors.turns : random.uniform();
            const Samples signal =
                propagate(sent, receiver.rate_hz, 0, power, config.channel, own, random);
            scene.resize(static_cast<std::size_t>(start) + signal.size() + tail_symbols * symbol);
            random.add_noise(scene, 1);
            add_at(scene, signal, static_cast<std::int64_t>(start));
        }
        disturb(antennas, receiver.rate_hz, format.bw_hz, config.channel.interferers, random);

        return Trial{std::move(antennas),
                     receiver.rate_hz,
                     receiver.center_hz,
                     snr_db,
                     payload,
                     symbols,
                     static_cast<double>(sent.size()) / receiver.rate_hz,
                     {errors.arriving_at(start / receiver.rate_hz)}};
    };
    link.receive = [config, receiver](const Trial& trial) {
        if (!config.perfect_sync && !config.window_alignment)
            return reception_of(MultiReceiver(listening_for(receiver, receiver.antennas)), trial);
        if (receiver.design != lora::Design::own)
            return reception_of(told_receiver(receiver, config.format, trial), trial);
        return Reception{receive_untracked(config, receiver, trial.antennas.front(),
                                           true_lock(config.format, trial)),
                         true};
    };
    link.score = [config](const Trial& trial, const std::vector<Frame>& frames) {
        Outcome outcome;
        const Frame* frame = score_payload(outcome, frames, trial.payload);
        score_symbols(outcome, frame, trial.symbols, config.format);
        if (config.locked_only)
            outcome.is_locked = frame != nullptr && is_locked_on(*frame, config.format, trial);
        return outcome;
    };
    if (receiver.design == lora::Design::own && receiver.antennas == 1 && !format.invert_iq &&
        !config.perfect_sync && !config.window_alignment && !config.locked_only)
        link.stages = stages_of(config, receiver);
    link.theory = [config](double snr_db) {
        // Symbols at the reduced rate have only a quarter of the values to be mistaken for.
        const int count = lora::symbol_count(config.format, config.length);
        const double snr = dsp::from_db(snr_db) * config.format.chips() * config.receiver.antennas;
        std::map<std::string, double> rates;
        for (const auto& [index, share] :
             {std::pair(0, lora::first_block_symbols),
              std::pair(lora::first_block_symbols, count - lora::first_block_symbols)}) {
            const int values = 1 << lora::block_at(config.format, index).rows;
            rates["ser_coherent"] += share * coherent_symbol_errors(values, snr) / count;
            rates["ser_noncoherent"] += share * noncoherent_symbol_errors(values, snr) / count;
        }
        return rates;
    };
    return link;
}

} // namespace gr::chirphop::sim
