// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/links/sfusion.h"

#include "base/require.h"
#include "sfusion/channel_receiver.h"
#include "sim/interferers.h"
#include "sim/links/lora.h"
#include "sim/theory.h"

namespace gr::chirphop::sim {

namespace {

struct Arrival {
    Errors errors;
    double delay; ///< in samples
};

/// Whether a candidate has the preamble's peak, and ends within half its length of its end.
bool is_detected(const sfusion::ReceiverConfig& receiver, const sfusion::Format& format,
                 const std::vector<Samples>& scenes, int first,
                 const std::vector<Arrival>& arrivals)
{
    const lora::SignalModel model =
        sfusion::model_of(receiver, receiver.channels.front(), format.sf);
    const int used = first + (format.preamble() + sfusion::max_preamble) * model.samples();
    std::deque<dsp::History> histories(scenes.size());
    std::deque<lora::Baseband> inputs;
    for (std::size_t input = 0; input < scenes.size(); ++input) {
        histories[input].append(scenes[input].data(),
                                std::min(used, static_cast<int>(scenes[input].size())));
        inputs.emplace_back(histories[input], model);
    }
    const std::vector<sfusion::Candidate> candidates = sfusion::Detector(inputs).advance();
    return std::any_of(candidates.begin(), candidates.end(), [&](const sfusion::Candidate& found) {
        const Arrival& arrival = arrivals[found.source % arrivals.size()];
        const double start = first + arrival.delay;
        const double chirps = static_cast<double>(found.last_window) - start / model.samples();
        sfusion::Candidate truth = found;
        truth.estimate = {
            start + std::round(chirps) * model.samples() / (1 + arrival.errors.clock), 0,
            (arrival.errors.cfo_hz + arrival.errors.drift_hz_s * chirps * model.symbol_s()) /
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
    receiver.show_bad = true;
    receiver.threads = 1;
    receiver.check();

    Link link;
    link.title =
        fmt::format("SFusion SF{}+{}, {}, CR {}, {} bytes, {} {}{}", format.sf, format.fusion,
                    hertz(format.bw_hz), name_of(format.cr), config.length, receiver.inputs,
                    config.has_one_clock ? "antenna(s) on one clock" : "receiver(s)",
                    config.is_detection_only ? ", detection only" : "");
    link.limit_db = 7.3 - 2.85 * format.sf - 2 * format.fusion;
    link.send = [config, receiver](double snr_db, Random& random) {
        const Bytes payload = random.bytes(config.length);
        const std::vector<lora::Chirp> chirps = sfusion::frame_chirps(config.format, payload);
        const int symbol = lora::oversampling << config.format.sf;
        const int first = (15 + random.below(10)) * symbol;
        std::vector<Samples> scenes(receiver.inputs, Samples(first + (chirps.size() + 2) * symbol));
        std::vector<Arrival> arrivals;
        for (Samples& scene : scenes) {
            Arrival arrival{Errors(config.channel, random), random.uniform(0, symbol)};
            if (config.has_one_clock && !arrivals.empty()) {
                const double turns = arrival.errors.turns;
                arrival = arrivals.front();
                arrival.errors.turns = turns;
            }
            const auto& [errors, delay] = arrivals.emplace_back(arrival);

            random.add_noise(scene, 1);
            add_at(scene,
                   propagate(send_chirps(chirps, lora::shaping_of(config.format.radio()),
                                         1.0 / lora::oversampling, delay, config.channel, errors,
                                         random),
                             receiver.rate_hz, 0, dsp::from_db(snr_db) / lora::oversampling,
                             config.channel, errors, random),
                   first);
        }
        disturb(scenes, receiver.rate_hz, config.format.bw_hz, config.channel.interferers, random);
        Outcome outcome;
        if (config.is_detection_only) {
            outcome.is_lost = !is_detected(receiver, config.format, scenes, first, arrivals);
            return outcome;
        }
        sfusion::Receiver modem(receiver);
        score_payload(outcome, receive_all(modem, scenes), payload);
        return outcome;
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
