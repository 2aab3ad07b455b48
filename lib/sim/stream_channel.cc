// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/stream_channel.h"

#include "base/require.h"
#include "settings/table.h"

namespace gr::chirphop::sim {

void StreamChannel::check(const ChannelConfig& config)
{
    table::check("channel block", config);
    config.model.check();
    require(config.bw_hz <= config.rate_hz, "the bandwidth must be within the sample rate");
    check_interferers(config.model.interferers, config.rate_hz);
}

StreamChannel::StreamChannel(const ChannelConfig& config)
    : config_(config), random_(config.seed), paths_(config.model, config.rate_hz, random_)
{
    if (config.ppm != 0)
        clock_.emplace(1 + 1e-6 * config.ppm);
    for (const Interferer& each : config.model.interferers)
        interferers_.emplace_back(each, config.rate_hz, config.bw_hz,
                                  Random(config.seed, interferers_.size() + 1));
    // The radio's gain acts on all that is on the air.
    std::stable_partition(interferers_.begin(), interferers_.end(),
                          [](const EndlessInterferer& each) { return !each.is_gain(); });
}

void StreamChannel::shift_carrier(Samples& samples)
{
    const double cfo_hz = config_.cfo_hz + 1e-6 * config_.ppm * config_.model.carrier_hz;
    for (Sample& sample : samples) {
        drifted_hz_ = sample == Sample{} ? 0 : drifted_hz_ + config_.drift_hz_s / config_.rate_hz;
        sample *= dsp::phasor(turns_);
        turns_ += (cfo_hz + drifted_hz_) / config_.rate_hz;
    }
    turns_ = std::remainder(turns_, 1);
}

void StreamChannel::fade(Samples& samples)
{
    const auto count = static_cast<std::ptrdiff_t>(samples.size());
    if (config_.model.is_selective()) {
        // The zeros take what the paths' filters give before their delay.
        samples.insert(samples.begin(), Multipath::filter_reach, {});
        samples = paths_.convolve(samples);
        add_at(samples, echoes_, 0);
        echoes_.assign(samples.begin() + count, samples.end());
        samples.resize(count);
    } else {
        paths_.apply(samples, 0, samples.size(), 0);
    }
    paths_.advance(count);
}

Samples StreamChannel::pass(Samples samples)
{
    if (clock_) {
        const Samples sent = std::exchange(samples, {});
        clock_->push(sent.data(), static_cast<int>(sent.size()), samples);
    }
    if (config_.model.fading != Fading::none)
        fade(samples);
    shift_carrier(samples);
    const double noise_in_band = dsp::from_db(-config_.snr_db);
    random_.add_noise(samples, noise_in_band * config_.rate_hz / config_.bw_hz);
    for (EndlessInterferer& interferer : interferers_)
        interferer.disturb(samples, noise_in_band);
    return samples;
}

} // namespace gr::chirphop::sim
