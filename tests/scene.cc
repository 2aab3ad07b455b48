// SPDX-License-Identifier: GPL-3.0-or-later

#include "scene.h"

#include <gnuradio/chirphop/lora/transmitter.h>

#include "outputs/frame_text.h"
#include "sim/links/lora.h"

namespace gr::chirphop::test {

Bytes Scene::add(const lora::Format& format, const Arrival& arrival, int length)
{
    sim::ChannelModel model;
    model.kinked = arrival.kinked;
    sim::Errors errors(model, random);
    errors.clock = arrival.clock_ppm * 1e-6;
    const Bytes& payload = sent.emplace_back(random.bytes(length));
    const double start = arrival.time_s * rate_hz;
    add(sim::send_chirps(lora::frame_chirps(format, lora::encode(format, payload)),
                         lora::shaping_of(format), format.bw_hz / rate_hz,
                         start - std::floor(start), model, errors, random),
        format.bw_hz, arrival);
    return payload;
}

void Scene::add(Samples signal, double bw_hz, const Arrival& arrival)
{
    sim::Errors errors({}, random);
    errors.cfo_hz = 0;
    errors.drift_hz_s = arrival.drift_hz_s;
    const auto start = static_cast<std::int64_t>(std::floor(arrival.time_s * rate_hz));
    signals_.resize(std::max<std::size_t>(signals_.size(), start + signal.size()));
    sim::add_at(signals_,
                sim::propagate(std::move(signal), rate_hz, arrival.offset_hz,
                               dsp::from_db(arrival.snr_db) * bw_hz / rate_hz, {}, errors, random),
                start);
}

Samples Scene::noisy(double tail_s) const
{
    Samples samples = signals_;
    samples.resize(samples.size() + std::llround(tail_s * rate_hz));
    sim::Random(random).add_noise(samples, 1);
    return samples;
}

lora::ReceiverConfig Scene::config(const lora::Format& format, int length) const
{
    lora::ReceiverConfig config;
    config.rate_hz = rate_hz;
    config.channels = {{0, format.bw_hz, {format.sf}, format.invert_iq}};
    config.framing.sf6_form = format.sf6_form;
    if (format.implicit_header)
        config.framing.implicit = {length, format.cr, format.crc, format.long_interleaver};
    return config;
}

std::vector<Bytes> sorted(std::vector<Bytes> payloads)
{
    std::sort(payloads.begin(), payloads.end());
    return payloads;
}

std::vector<Bytes> payloads_of(const std::vector<Frame>& frames)
{
    std::vector<Bytes> payloads;
    for (const Frame& frame : frames)
        if (frame.crc != Crc::bad)
            payloads.push_back(frame.payload);
    return sorted(payloads);
}

std::string text_of(const std::vector<Frame>& frames)
{
    std::string text;
    for (const Frame& frame : frames)
        text += json_line(record_of(frame)) + "\n";
    return text;
}

} // namespace gr::chirphop::test
