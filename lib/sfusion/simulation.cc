// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/simulation.h"

#include "core/require.h"
#include "lora/simulation.h"
#include "sfusion/coding.h"
#include "sim/interferers.h"
#include "sim/theory.h"

namespace gr::chirphop::sim {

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
    link.title = fmt::format("SFusion SF{}+{}, {}, CR {}, {} bytes, {} receiver(s)", format.sf,
                             format.fusion, hertz(format.bw_hz), name_of(format.cr), config.length,
                             receiver.inputs);
    link.limit_db = 7.3 - 2.85 * format.sf - 2 * format.fusion;
    link.send = [config, receiver](double snr_db, Random& random) {
        const Bytes payload = random.bytes(config.length);
        const std::vector<lora::Chirp> chirps = sfusion::frame_chirps(config.format, payload);
        const int symbol = lora::oversampling << config.format.sf;
        const int first = (15 + random.below(10)) * symbol;
        std::vector<Samples> scenes(receiver.inputs, Samples(first + (chirps.size() + 2) * symbol));
        for (Samples& scene : scenes) {
            const Errors errors(config.channel, random);
            const double delay = random.uniform(0, symbol);
            random.add_noise(scene, 1);
            add_at(scene,
                   propagate(send_chirps(chirps, 1.0 / lora::oversampling, delay, config.channel,
                                         errors, random),
                             receiver.rate_hz, 0, dsp::from_db(snr_db) / lora::oversampling,
                             config.channel, errors, random),
                   first);
        }
        disturb(scenes, receiver.rate_hz, config.format.bw_hz, config.channel.interferers, random);
        sfusion::Receiver modem(receiver);
        Outcome outcome;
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
