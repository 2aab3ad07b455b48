// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/links/sfusion.h"

#include "base/require.h"
#include "sfusion/channel_receiver.h"
#include "sfusion/coding/copy_code.h"
#include "sfusion/published/chen.h"
#include "sim/interferers.h"
#include "sim/links/lora.h"
#include "sim/theory.h"

namespace gr::chirphop::sim {

namespace {

/// Whether a candidate has the preamble's peak, and ends within half its length of its end.
bool is_detected(const sfusion::ReceiverConfig& receiver, const sfusion::Format& format,
                 const Trial& trial)
{
    const std::vector<Samples>& scenes = trial.antennas;
    const lora::SignalModel model =
        sfusion::model_of(receiver, receiver.channels.front(), format.sf);
    const int used = dsp::nearest(trial.arrivals.front().start_s * trial.rate_hz) +
                     (format.preamble() + sfusion::max_preamble) * model.samples();
    std::deque<dsp::History> histories(scenes.size());
    std::deque<lora::Baseband> inputs;
    for (std::size_t input = 0; input < scenes.size(); ++input) {
        histories[input].append(scenes[input].data(),
                                std::min(used, static_cast<int>(scenes[input].size())));
        inputs.emplace_back(histories[input], model);
    }
    const std::vector<sfusion::Candidate> candidates = sfusion::Detector(inputs).advance();
    return std::any_of(candidates.begin(), candidates.end(), [&](const sfusion::Candidate& found) {
        const Arrival& arrival = trial.arrivals[found.source % trial.arrivals.size()];
        const double start = arrival.start_s * trial.rate_hz;
        const double chirps = static_cast<double>(found.last_window) - start / model.samples();
        sfusion::Candidate truth = found;
        truth.estimate = {start + std::round(chirps) * model.samples() / (1 + arrival.clock), 0,
                          (arrival.cfo_hz + arrival.drift_hz_s * chirps * model.symbol_s()) /
                              model.bin_hz()};
        return std::abs(chirps + 1 - format.preamble()) <= format.preamble() / 2.0 &&
               sfusion::is_same_peak(truth, found, model.chips());
    });
}

} // namespace

Link sfusion_link(const SfusionLinkConfig& config)
{
    const sfusion::Format& format = config.format;
    require(config.length >= 0, "the length must not be negative");
    sfusion::airtime_s(format, config.length); // refuses what does not fit
    config.channel.check();
    check_interferers(config.channel.interferers, lora::oversampling * format.bw_hz);
    sfusion::ReceiverConfig receiver = config.receiver;
    receiver.rate_hz = lora::oversampling * format.bw_hz;
    receiver.center_hz = config.channel.carrier_hz;
    receiver.channels = {{receiver.center_hz, format.bw_hz, {format.sf}}};
    receiver.pilot_spacing = format.pilot_spacing;
    receiver.show_bad = receiver.air.gives_copies = true;
    receiver.threads = 1;
    receiver.check();

    Link link;
    link.copy_codes = {{"sfusion", sfusion::copy_code(receiver.decoding)}};
    link.title =
        fmt::format("SFusion SF{}+{}, {}, CR {}, {} bytes, {} {}", format.sf, format.fusion,
                    hertz(format.bw_hz), name_of(format.cr), config.length, receiver.inputs,
                    config.has_one_clock ? "antenna(s) on one clock" : "receiver(s)");
    link.limit_db = 7.3 - 2.85 * format.sf - 2 * format.fusion;
    link.draw = [config, receiver](double snr_db, Random& random) {
        const Bytes payload = random.payload(config.length);
        const std::vector<lora::Chirp> chirps = sfusion::frame_chirps(config.format, payload);
        const int symbol = lora::oversampling << config.format.sf;
        const int first = (15 + random.below(10)) * symbol;
        Trial trial{std::vector(receiver.inputs, Samples(first + (chirps.size() + 2) * symbol)),
                    receiver.rate_hz,
                    receiver.center_hz,
                    snr_db,
                    payload,
                    {},
                    sfusion::airtime_s(config.format, config.length)};
        std::optional<std::pair<Errors, double>> shared; // by antennas on one clock
        for (Samples& scene : trial.antennas) {
            Errors errors(config.channel, random);
            double delay = random.uniform(0, symbol);
            if (shared) {
                shared->first.turns = errors.turns;
                std::tie(errors, delay) = *shared;
            } else {
                trial.arrivals.push_back(errors.arriving_at((first + delay) / receiver.rate_hz));
            }
            if (config.has_one_clock)
                shared = {errors, delay};

            random.add_noise(scene, 1);
            add_at(scene,
                   propagate(send_chirps(chirps, lora::shaping_of(config.format.radio()),
                                         1.0 / lora::oversampling, delay, config.channel, errors,
                                         random),
                             receiver.rate_hz, 0, dsp::from_db(snr_db) / lora::oversampling,
                             config.channel, errors, random),
                   first);
        }
        disturb(trial.antennas, receiver.rate_hz, config.format.bw_hz, config.channel.interferers,
                random);
        return trial;
    };
    link.receive = [config, receiver](const Trial& trial) {
        if (config.perfect_sync) {
            const Arrival& arrival = trial.arrivals.front();
            const lora::Format radio = config.format.radio();
            const lora::Timing start{arrival.start_s * radio.bw_hz,
                                     arrival.cfo_hz * radio.symbol_s(), arrival.clock};
            const double sfd = start.after((radio.preamble + lora::sync_chirps) * radio.chips());
            return reception_of(
                receiver_with(receiver, sfusion::chen::requests(receiver, {{sfd, start.cfo}})),
                trial);
        }
        if (config.is_detection_only && receiver.design == sfusion::Design::own)
            return Reception{{}, is_detected(receiver, config.format, trial)};
        return reception_of(MultiReceiver(listening_for(receiver, receiver.inputs)), trial);
    };
    link.theory = [format, inputs = receiver.inputs](double snr_db) {
        // As if all the repeats were one long chirp.
        const double snr = dsp::from_db(snr_db) * inputs * (1 << (format.sf + format.fusion));
        return std::map<std::string, double>{
            {"ser_noncoherent", noncoherent_symbol_errors(1 << format.sf, snr)}};
    };
    return link;
}

} // namespace gr::chirphop::sim
