// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/links/lr_fhss.h"

#include "base/require.h"
#include "lr_fhss/coding/copy_code.h"
#include "lr_fhss/gmsk.h"
#include "receiver/channel_receiver.h"
#include "sim/interferers.h"
#include "sim/multipath.h"

namespace gr::chirphop::sim {
namespace {

using lr_fhss::bit_rate;

/// The lowest of 125 kS/s, 250 kS/s and so on that leaves room for a crystal's error.
double rate_for(const lr_fhss::Format& format)
{
    return std::exp2(std::ceil(std::log2((format.bw_hz + 60e3) / 125e3))) * 125e3;
}

MultiReceiver receiver_for(const LrFhssLinkConfig& link)
{
    lr_fhss::ReceiverConfig config = link.receiver;
    config.rate_hz = rate_for(link.format);
    config.center_hz = link.channel.carrier_hz;
    config.channels = {{config.center_hz, link.format.bw_hz}};
    config.sync_word = link.format.sync_word;
    config.show_bad = config.air.gives_copies = true;
    config.threads = 1;
    return MultiReceiver(listening_for(config, config.antennas));
}

/// A recording for each antenna, in noise of unit power.
class Scene
{
public:
    Scene(const LrFhssLinkConfig& config, double seconds, Random& random)
        : config_(config), random_(random), rate_hz_(rate_for(config.format)),
          antennas_(config.receiver.antennas, Samples(static_cast<std::size_t>(seconds * rate_hz_)))
    {
        for (Samples& samples : antennas_)
            random.add_noise(samples, 1);
    }

    /// Returns the truth about the frame, without any samples.
    Trial add(double time_s, double snr_db)
    {
        lr_fhss::Format format = config_.format;
        format.hop_sequence_id = random_.below(format.hop_sequences());
        format.device_offset = random_.below(8) - 4;
        const Bytes payload =
            random_.payload(config_.length ? *config_.length : 8 + random_.below(9));
        const std::vector<lr_fhss::Hop> hops = lr_fhss::encode(format, payload);
        const Errors errors(config_.channel, random_);
        ChannelModel unfaded = config_.channel;
        unfaded.fading = Fading::none;
        const Samples sent =
            propagate(lr_fhss::modulate(hops, rate_hz_ / (1 + errors.clock)).samples(), rate_hz_, 0,
                      dsp::from_db(snr_db) * format.bw_hz / rate_hz_, unfaded, errors, random_);
        for (Samples& samples : antennas_)
            add_at(samples, faded(sent, hops), std::llround(time_s * rate_hz_));
        return {{},
                rate_hz_,
                config_.channel.carrier_hz,
                snr_db,
                payload,
                {},
                static_cast<double>(sent.size()) / rate_hz_,
                {errors.arriving_at(time_s)}};
    }

    std::vector<Samples> finish()
    {
        disturb(antennas_, rate_hz_, config_.format.bw_hz, config_.channel.interferers, random_);
        return std::move(antennas_);
    }

private:
    Samples faded(Samples signal, const std::vector<lr_fhss::Hop>& hops)
    {
        const Multipath paths(config_.channel, rate_hz_, random_);
        std::size_t first = 0;
        double time = lr_fhss::lead_in + lr_fhss::retune_time;
        for (const lr_fhss::Hop& hop : hops) {
            time += static_cast<double>(hop.bits.size());
            const auto end =
                std::min<std::size_t>(signal.size(), std::llround(time / bit_rate * rate_hz_));
            paths.apply(signal, std::exchange(first, end), end, hop.offset_hz);
        }
        return signal;
    }

    const LrFhssLinkConfig& config_;
    Random& random_;
    double rate_hz_;
    std::vector<Samples> antennas_;
};

} // namespace

Link lr_fhss_link(const LrFhssLinkConfig& config)
{
    const lr_fhss::Format& format = config.format;
    const int longest = config.length.value_or(16);
    require(longest >= 0 && longest <= 255, "a payload of {} bytes is out of range", longest);
    lr_fhss::encode(format, Bytes(longest)); // refuses what does not fit
    config.channel.check();
    check_interferers(config.channel.interferers, rate_for(format));
    require(!config.channel.kinked, "only LoRa has folds to put phase steps at");
    require(config.receiver.antennas >= 1 && config.receiver.antennas <= 8, "give 1 to 8 antennas");

    receiver_for(config); // refuses bad settings

    Link link;
    link.copy_codes = {{"lr-fhss", lr_fhss::copy_code()}};
    link.title =
        fmt::format("LR-FHSS {:.0f} kHz, rate {}, {} header(s), {} antenna(s)", format.bw_hz / 1e3,
                    name_of(format.cr), format.headers, config.receiver.antennas);
    link.limit_db = dsp::to_db(bit_rate / format.bw_hz) + 1 - static_cast<int>(format.cr);
    link.draw = [config, longest](double snr_db, Random& random) {
        Scene scene(config, lr_fhss::airtime_s(config.format, longest) + 0.3, random);
        Trial trial = scene.add(random.uniform(0.1, 0.25), snr_db);
        trial.antennas = scene.finish();
        return trial;
    };
    link.receive = [config](const Trial& trial) {
        return reception_of(receiver_for(config), trial);
    };
    link.theory = [format](double snr_db) {
        // Coherent MSK without precoding: a wrong edge spoils two bits.
        const double edge =
            std::erfc(std::sqrt(dsp::from_db(snr_db) * format.bw_hz / bit_rate)) / 2;
        return std::map<std::string, double>{{"ber_uncoded", 2 * edge * (1 - edge)}};
    };
    return link;
}

LoadResult lr_fhss_load(const LrFhssLinkConfig& config, int frames, double weakest_db,
                        Random& random)
{
    constexpr double last_start_s = 8.2;
    Scene scene(
        config,
        std::max(load_seconds,
                 last_start_s + lr_fhss::airtime_s(config.format, config.length.value_or(16))),
        random);
    std::map<Bytes, int> awaited;
    for (int frame = 0; frame < frames; ++frame) {
        const double time_s = random.uniform(0, last_start_s);
        ++awaited[scene.add(time_s, weakest_db + random.uniform(0, 20)).payload];
    }
    LoadResult result;
    int received = 0;
    MultiReceiver receiver = receiver_for(config);
    for (const Frame& frame : receive_all(receiver, scene.finish())) {
        if (frame.crc != Crc::ok)
            continue;
        const bool was_sent = awaited[frame.payload]-- > 0;
        ++(was_sent ? received : result.false_frames);
        result.payload_bits += was_sent ? 8 * static_cast<double>(frame.payload.size()) : 0;
    }
    for (int frame = 0; frame < frames; ++frame)
        result.lost.add(frame < received ? 0 : 1, 1);
    return result;
}

} // namespace gr::chirphop::sim
