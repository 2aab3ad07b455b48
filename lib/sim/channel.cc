#include "sim/channel.h"

#include "dsp/kernels.h"
#include "dsp/require.h"

#include <boost/random/normal_distribution.hpp>

namespace gr::chirphop::sim {
namespace {

/// One path's gain: waves from random directions (Clarke 1968), and perhaps a direct one.
class FadingGain
{
public:
    FadingGain(double direct_share, double doppler_turns, Random& random)
    {
        constexpr int scattered = 24;
        for (int wave = 0; wave <= scattered; ++wave) {
            const double power = wave == 0 ? direct_share : (1 - direct_share) / scattered;
            waves_.push_back(
                {static_cast<float>(std::sqrt(power)),
                 {random.uniform(), doppler_turns * std::cos(random.uniform(0, dsp::two_pi))}});
        }
    }

    Sample at(double sample) const
    {
        Sample gain;
        for (const auto& [amplitude, sweep] : waves_)
            gain += amplitude * dsp::phasor(sweep.at(sample));
        return gain;
    }

private:
    std::vector<std::pair<float, dsp::Sweep>> waves_;
};

void fade(Samples& signal, const FadingGain& gain, double doppler_turns)
{
    // The gain is interpolated between points a fiftieth of its fastest turn apart.
    const auto step =
        static_cast<std::size_t>(std::clamp(0.02 / (doppler_turns + 1e-12), 1.0, 1e6));
    Sample from = gain.at(0);
    for (std::size_t first = 0; first < signal.size(); first += step) {
        const Sample to = gain.at(static_cast<double>(first + step));
        const Sample slope = (to - from) / static_cast<float>(step);
        for (std::size_t index = first; index < std::min(first + step, signal.size()); ++index)
            signal[index] *= from + slope * static_cast<float>(index - first);
        from = to;
    }
}

} // namespace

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
    require(carrier_hz > 0 && carrier_hz <= 100e9, "the carrier must be up to 100 GHz, in Hz");
    require(ppm >= 0 && ppm <= 500, "a crystal error of {} ppm is out of range: give 0 to 500",
            ppm);
    require(drift_hz_s >= 0 && drift_hz_s <= 1e5, "the drift must be 0 to 100000 Hz/s");
    require(doppler_hz >= 0 && doppler_hz <= 1e3, "the Doppler shift must be 0 to 1000 Hz");
    require(std::abs(rician_k_db) <= 60, "the Rician K factor must be within 60 dB");
}

Errors::Errors(const ChannelModel& model, Random& random)
    : clock(random.uniform(-1e-6, 1e-6) * model.ppm), cfo_hz(clock * model.carrier_hz),
      drift_hz_s(random.uniform(-1, 1) * model.drift_hz_s), turns(random.uniform())
{
}

Samples propagate(Samples signal, double rate_hz, double offset_hz, double power,
                  const ChannelModel& model, const Errors& errors, Random& random)
{
    if (model.fading != Fading::none) {
        const double direct =
            model.fading == Fading::rician ? 1 / (1 + dsp::from_db(-model.rician_k_db)) : 0;
        const double doppler_turns = model.doppler_hz / rate_hz;
        fade(signal, FadingGain(direct, doppler_turns, random), doppler_turns);
    }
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
