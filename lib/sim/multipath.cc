// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/multipath.h"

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
    default:
        return {{0, 0, true}};
    }
}

} // namespace

Multipath::Multipath(const ChannelModel& model, double rate_hz, Random& random)
    // A fiftieth of the gain's fastest turn.
    : step_(static_cast<std::size_t>(
          std::clamp(0.02 * rate_hz / (model.doppler_hz + 1e-9), 1.0, 1e6)))
{
    const std::vector<Path> paths = paths_of(model);
    double total = 0;
    for (const Path& path : paths)
        total += dsp::from_db(path.power_db);
    const double doppler = model.fading == Fading::none ? 0 : model.doppler_hz / rate_hz;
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

} // namespace gr::chirphop::sim
