// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/links/fsk.h"

#include "base/require.h"
#include "dsp/maths.h"
#include "fsk/gfsk.h"
#include "sim/interferers.h"

namespace gr::chirphop::sim {
namespace {

/// The scene's rate over the channel's width. It leaves room for the interferers.
constexpr double scene_oversampling = 4;
/// Noise before and after a frame, in which the interference removal settles.
constexpr double lead_bits = 1000;
constexpr double tail_bits = 200;

/// A frame that starts within the first sample, from a transmitter whose clock is off.
Samples send(const fsk::Format& format, const Bytes& payload, double rate_hz, const Errors& errors,
             Random& random)
{
    const fsk::Symbols symbols = fsk::symbols_of(fsk::packet_of(format, payload));
    const fsk::GfskPhase phase(symbols, format.index(), format.bt);
    const double bits_a_sample = format.bit_rate * (1 + errors.clock) / rate_hz;
    Samples samples(std::lround(static_cast<double>(symbols.size()) / bits_a_sample));
    const double first = random.uniform();
    for (std::size_t n = 0; n < samples.size(); ++n)
        samples[n] = dsp::phasor(phase.at((first + static_cast<double>(n)) * bits_a_sample));
    return samples;
}

} // namespace

Link fsk_link(const FskLinkConfig& config)
{
    const fsk::Format& format = config.format;
    require(config.length >= 0, "the length must not be negative");
    fsk::airtime_s(format, config.length); // refuses what does not fit
    require(!config.channel.kinked, "only LoRa has folds to put phase steps at");
    config.channel.check();
    fsk::ReceiverConfig receiver = config.receiver;
    receiver.rate_hz = scene_oversampling * format.bw_hz();
    receiver.center_hz = config.channel.carrier_hz;
    receiver.channels = {{receiver.center_hz}};
    receiver.show_bad = true;
    receiver.threads = 1;
    receiver.check();
    check_interferers(config.channel.interferers, receiver.rate_hz);

    Link link;
    link.title =
        fmt::format("FSK, {} bit/s, deviation {}, BT {}, {} bytes, {} antenna(s)", format.bit_rate,
                    hertz(format.deviation_hz), format.bt, config.length, receiver.antennas);
    // The threshold is at an Eb/N0 of about 10 dB.
    link.limit_db = std::round(10 - dsp::to_db(format.bw_hz() / format.bit_rate)) -
                    dsp::to_db(receiver.antennas);
    link.draw = [config, receiver](double snr_db, Random& random) {
        const double rate_hz = receiver.rate_hz;
        const double samples_a_bit = rate_hz / config.format.bit_rate;
        const Bytes payload = random.payload(config.length);
        const Errors errors(config.channel, random);
        const Samples sent = send(config.format, payload, rate_hz, errors, random);
        const std::int64_t first = std::llround(random.uniform(1, 1.2) * lead_bits * samples_a_bit);
        std::vector<Samples> scenes(
            receiver.antennas,
            Samples(first + sent.size() + std::lround(tail_bits * samples_a_bit)));
        for (Samples& scene : scenes) {
            Errors own = errors;
            own.turns = random.uniform();
            random.add_noise(scene, 1);
            add_at(scene,
                   propagate(sent, rate_hz, 0, dsp::from_db(snr_db) / scene_oversampling,
                             config.channel, own, random),
                   first);
        }
        disturb(scenes, rate_hz, config.format.bw_hz(), config.channel.interferers, random);
        return Trial{std::move(scenes),
                     rate_hz,
                     receiver.center_hz,
                     snr_db,
                     payload,
                     {},
                     static_cast<double>(sent.size()) / rate_hz,
                     {errors.arriving_at(static_cast<double>(first) / rate_hz)}};
    };
    link.receive = [receiver](const Trial& trial) {
        return reception_of(fsk::make_receiver(receiver), trial);
    };
    link.theory = [format, antennas = receiver.antennas](double snr_db) {
        // Orthogonal tones, which an index of 1 gives: Q(sqrt(Eb/N0)), and exp(-Eb/2N0) / 2.
        const double eb_n0 = dsp::from_db(snr_db) * antennas * format.bw_hz() / format.bit_rate;
        return std::map<std::string, double>{{"ber_coherent", std::erfc(std::sqrt(eb_n0 / 2)) / 2},
                                             {"ber_noncoherent", std::exp(-eb_n0 / 2) / 2}};
    };
    return link;
}

} // namespace gr::chirphop::sim
