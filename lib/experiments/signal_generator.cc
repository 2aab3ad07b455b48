// SPDX-License-Identifier: GPL-3.0-or-later

#include "experiments/signal_generator.h"

#include "dsp/maths.h"
#include "experiments/experiment.h"
#include "settings/table.h"

namespace gr::chirphop::sim {
namespace {

constexpr std::int64_t piece_samples = 1 << 16;
constexpr double noiseless_db = 200;
/// The peaks that there is room for, over the RMS amplitudes of noise and of a fading signal.
constexpr double noise_crest = 4;
constexpr double fading_crest = 3;

double peak_of(const ChannelConfig& config)
{
    const double noise = dsp::from_db(-config.snr_db);
    double peak = (config.model.fading == Fading::none ? 1 : fading_crest) +
                  noise_crest * std::sqrt(noise * config.rate_hz / config.bw_hz);
    for (const Interferer& interferer : config.model.interferers)
        peak += std::sqrt(noise * dsp::from_db(interferer.level_db));
    return peak;
}

} // namespace

SignalGenerator::SignalGenerator(Transmitter transmitter, double rate_hz, double gap_s,
                                 const Settings& settings)
    : transmitter_(std::move(transmitter)), rate_hz_(rate_hz), gap_s_(gap_s)
{
    constexpr auto group = "generator channel";
    const std::vector<std::string> keywords = table::keywords_of(group);
    if (std::none_of(keywords.begin(), keywords.end(),
                     [&](const std::string& each) { return settings.has(each); }))
        return;
    ChannelConfig config{rate_hz, transmitter_.bw_hz, noiseless_db};
    config.model.carrier_hz = settings.hertz("freq_hz").value_or(
        settings.hertz("center_hz").value_or(config.model.carrier_hz));
    table::read(group, settings, config);
    config.model = channel_model_from(settings, group, config.model);
    StreamChannel::check(config);
    channel_.emplace(config);
    scale_ = static_cast<float>(1 / peak_of(config));
}

void SignalGenerator::pass(const Waveform& waveform, const Sink& sink)
{
    for (std::int64_t done = 0; done < waveform.size(); done += piece_samples) {
        Samples piece(std::min(piece_samples, waveform.size() - done));
        waveform.render(done, piece.size(), piece.data());
        if (channel_)
            piece = channel_->pass(std::move(piece));
        for (Sample& sample : piece)
            sample *= scale_;
        samples_ += static_cast<std::int64_t>(piece.size());
        sink(piece);
    }
}

void SignalGenerator::pass_gap(const Sink& sink)
{
    pass({std::llround(gap_s_ * rate_hz_), [](std::int64_t /*first*/, std::size_t count,
                                              Sample* out) { std::fill_n(out, count, Sample{}); }},
         sink);
}

void SignalGenerator::add(const Bytes& payload, const Sink& sink)
{
    const Waveform waveform = transmitter_.modulate(payload, rate_hz_);
    if (channel_ || samples_ > 0)
        pass_gap(sink);
    pass(waveform, sink);
    airtime_s_ += static_cast<double>(waveform.size()) / rate_hz_;
}

void SignalGenerator::finish(const Sink& sink)
{
    if (channel_)
        pass_gap(sink);
}

} // namespace gr::chirphop::sim
