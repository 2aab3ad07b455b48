// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/multipath.h"

#include <utility>

namespace gr::chirphop::sim {
namespace {

struct Path {
    double delay_ns;
    double power_db;
    bool is_direct = false;
};

std::vector<Path> paths_of(const ChannelModel& model)
{
    switch (model.fading) {
    case Fading::rayleigh:
        return {{0, 0}};
    case Fading::rician:
        return {{0, model.rician_k_db, true}, {0, 0}};
    case Fading::etu: // 3GPP TS 36.104, table B.2-4
        return {{0, -1},  {50, -1},   {120, -1},  {200, 0},  {230, 0},
                {500, 0}, {1600, -3}, {2300, -5}, {5000, -7}};
    case Fading::ntn_tdl_d: // 3GPP TR 38.811, table 6.9.2-4, at a delay spread of 30 ns
        return {{0, -0.284, true}, {0, -11.991}, {0.5596 * 30, -9.887}, {7.334 * 30, -16.771}};
    case Fading::echo:
        return {{0, 0, true}, {model.echo_delay_s * 1e9, -3, true}};
    default:
        return {{0, 0, true}};
    }
}

/// The signal later by any part of a sample, through a Hann-windowed sinc.
Samples delayed(const Samples& signal, double delay)
{
    constexpr int half_width = Multipath::filter_reach;
    const auto whole = static_cast<int>(delay);
    Samples later(signal.size() + whole + half_width);
    for (int lag = whole - half_width + 1; lag <= whole + half_width; ++lag) {
        const double angle = M_PI * (lag - delay);
        const auto tap = static_cast<float>((angle == 0 ? 1 : std::sin(angle) / angle) *
                                            dsp::squared(std::cos(angle / (2 * half_width))));
        for (std::size_t index = std::max(0, -lag); index < signal.size(); ++index)
            later[index + lag] += tap * signal[index];
    }
    return later;
}

} // namespace

Multipath::Multipath(const ChannelModel& model, double rate_hz, Random& random)
    : rate_hz_(rate_hz),
      // A fiftieth of the gain's fastest turn.
      step_(static_cast<std::size_t>(
          std::clamp(0.02 * rate_hz / (model.doppler_hz + 1e-9), 1.0, 1e6)))
{
    const std::vector<Path> paths = paths_of(model);
    double total = 0;
    for (const Path& path : paths)
        total += dsp::from_db(path.power_db);
    const bool is_steady = model.fading == Fading::none || model.fading == Fading::echo;
    const double doppler = is_steady ? 0 : model.doppler_hz / rate_hz;
    for (const Path& path : paths) {
        const int count = path.is_direct ? 1 : std::max<int>(6, 24 / paths.size());
        for (int wave = 0; wave < count; ++wave)
            waves_.push_back(
                {static_cast<float>(std::sqrt(dsp::from_db(path.power_db) / total / count)),
                 path.delay_ns * 1e-9,
                 {random.uniform(), doppler * std::cos(random.uniform(0, dsp::two_pi))}});
    }
}

Sample Multipath::gain(std::size_t sample, double offset_hz) const
{
    Sample sum;
    for (const Wave& wave : waves_)
        sum += wave.amplitude *
               dsp::phasor(wave.phase.at(static_cast<double>(sample)) - offset_hz * wave.delay_s);
    return sum;
}

void Multipath::apply(Samples& signal, std::size_t first, std::size_t end, double offset_hz) const
{
    for (Sample from = gain(first, offset_hz); first < end; first += step_) {
        const Sample to = gain(first + step_, offset_hz);
        const Sample slope = (to - from) / static_cast<float>(step_);
        for (std::size_t index = first; index < std::min(first + step_, end); ++index)
            signal[index] *= from + slope * static_cast<float>(index - first);
        from = to;
    }
}

void Multipath::advance(std::int64_t samples)
{
    for (Wave& wave : waves_)
        wave.phase.turns = std::remainder(wave.phase.at(static_cast<double>(samples)), 1);
}

Samples Multipath::convolve(const Samples& signal) const
{
    Samples sum;
    for (auto first = waves_.begin(); first != waves_.end();) {
        const double delay_s = first->delay_s;
        const auto end = std::find_if(first, waves_.end(),
                                      [=](const Wave& wave) { return wave.delay_s != delay_s; });
        Multipath path = *this;
        path.waves_.assign(std::exchange(first, end), end);
        Samples arrival = delayed(signal, delay_s * rate_hz_);
        path.apply(arrival, 0, arrival.size(), 0);
        sum.resize(std::max(sum.size(), arrival.size()));
        add_at(sum, arrival, 0);
    }
    return sum;
}

} // namespace gr::chirphop::sim
