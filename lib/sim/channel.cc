// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/channel.h"

#include "base/require.h"
#include "dsp/kernels.h"
#include "settings/table.h"
#include "sim/multipath.h"

#include <boost/random/normal_distribution.hpp>

namespace gr::chirphop::sim {

Random::Random(std::uint64_t seed, std::uint64_t stream)
{
    std::seed_seq sequence{seed, seed >> 32, stream, stream >> 32};
    engine_.seed(sequence);
}

double Random::uniform(double least, double greatest)
{
    return least + (greatest - least) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
}

Bytes Random::bytes(int count)
{
    Bytes drawn(count);
    for (std::uint8_t& byte : drawn)
        byte = engine_() & 0xFF;
    return drawn;
}

void Random::add_noise(Samples& samples, double power)
{
    boost::random::normal_distribution<float> normal(0, static_cast<float>(std::sqrt(power / 2)));
    for (Sample& sample : samples)
        sample += Sample{normal(engine_), normal(engine_)};
}

void ChannelModel::check() const
{
    table::check("channel", *this);
    for (const Interferer& interferer : interferers)
        require(std::abs(interferer.level_db) <= 100,
                "an interferer's level must be within 100 dB");
}

Errors::Errors(const ChannelModel& model, Random& random)
    : clock(random.uniform(-1e-6, 1e-6) * model.ppm), cfo_hz(clock * model.carrier_hz),
      drift_hz_s(random.uniform(-1, 1) * model.drift_hz_s), turns(random.uniform())
{
    if (model.cfo_hz > 0)
        cfo_hz += random.uniform(-1, 1) * model.cfo_hz;
    if (const Arrival* first = random.repeated_arrival()) {
        clock = first->clock;
        cfo_hz = first->cfo_hz;
    }
}

Samples propagate(Samples signal, double rate_hz, double offset_hz, double power,
                  const ChannelModel& model, const Errors& errors, Random& random)
{
    if (model.is_selective())
        signal = Multipath(model, rate_hz, random).convolve(signal);
    else if (model.fading != Fading::none)
        Multipath(model, rate_hz, random).apply(signal, 0, signal.size(), 0);
    dsp::kernels().mix(signal.data(), signal.data(), static_cast<int>(signal.size()),
                       {errors.turns, (offset_hz + errors.cfo_hz) / rate_hz,
                        errors.drift_hz_s / dsp::squared(rate_hz)});
    const auto amplitude = static_cast<float>(std::sqrt(power));
    for (Sample& sample : signal)
        sample *= amplitude;
    return signal;
}

void add_at(Samples& scene, const Samples& signal, std::int64_t start)
{
    const std::int64_t end = std::min(static_cast<std::int64_t>(scene.size()),
                                      start + static_cast<std::int64_t>(signal.size()));
    for (std::int64_t index = std::max<std::int64_t>(0, start); index < end; ++index)
        scene[index] += signal[index - start];
}

} // namespace gr::chirphop::sim
