// SPDX-License-Identifier: GPL-3.0-or-later

#include "inspect/levels.h"

#include "dsp/ranking.h"

namespace gr::chirphop::inspect {
namespace {

constexpr std::size_t trace_points = 400;
/// LoRaWAN's channels of 125 kHz lie 200 kHz apart.
constexpr double channel_spacing = 1.6;
/// Beyond this share of the rate, a radio's own filter lowers the spectrum.
constexpr double flat_share = 0.47;

std::vector<Record> power_trace(const Cutout& cutout, std::size_t first, std::size_t end)
{
    const std::size_t step = (end - first) / trace_points + 1;
    std::vector<Record> trace;
    for (; first + step <= end; first += step) {
        double energy = 0;
        for (std::size_t index = first; index < first + step; ++index)
            energy += dsp::power_of(cutout.samples[index]);
        const auto count = static_cast<double>(step);
        trace.push_back(
            {{"time_s",
              to_step(cutout.time_of(static_cast<double>(first) + (count - 1) / 2), 1e-7)},
             {"power_dbfs", level_db(energy / count)}});
    }
    return trace;
}

/// Goes from the sample `inside` in the direction `outwards` until the signal has gone, and back
/// until it is whole again.
void measure_ramp(const Cutout& cutout, std::ptrdiff_t inside, int outwards,
                  const std::string& name, Record& ramps)
{
    constexpr std::ptrdiff_t level_samples = 255;
    const auto size = static_cast<std::ptrdiff_t>(cutout.samples.size());
    if (inside < level_samples || inside + level_samples >= size)
        return;
    const auto amplitude = [&](std::ptrdiff_t index) -> double {
        return dsp::magnitude_of(cutout.samples[index]);
    };
    std::vector<double> amplitudes;
    for (std::ptrdiff_t index = 0; index < level_samples; ++index)
        amplitudes.push_back(amplitude(inside - outwards * index));
    const double level = dsp::median(amplitudes);

    // Both ends lie between two samples.
    const auto crossing = [&](std::ptrdiff_t low, double share) {
        const double part =
            (share * level - amplitude(low)) / (amplitude(low - outwards) - amplitude(low));
        return static_cast<double>(low) - outwards * std::clamp(part, 0.0, 1.0);
    };
    std::ptrdiff_t gone = inside;
    while (gone >= 0 && gone < size && amplitude(gone) >= 0.1 * level)
        gone += outwards;
    if (gone < 0 || gone == size || gone == inside)
        return;
    std::ptrdiff_t rising = gone;
    while (rising != inside && amplitude(rising - outwards) < 0.9 * level)
        rising -= outwards;
    const double samples = std::abs(crossing(rising, 0.9) - crossing(gone, 0.1));
    if (!std::isfinite(samples))
        return;
    ramps.set(name + "_s", to_step(samples / cutout.rate_hz, 1e-7));
    const std::ptrdiff_t around = std::abs(rising - gone) + 16;
    ramps.set_nested(
        name, {power_trace(cutout, std::max<std::ptrdiff_t>(0, std::min(gone, rising) - around),
                           std::min(size, std::max(gone, rising) + around))});
}

double offset_of(const Cutout& cutout, double bin)
{
    return (bin / static_cast<double>(cutout.spectrum.size()) - 0.5) * cutout.input_rate_hz -
           cutout.place.offset_hz;
}

/// The mean over one bandwidth.
double density_at(const Cutout& cutout, double offset_hz)
{
    double sum = 0;
    int bins = 0;
    for (std::size_t bin = 0; bin < cutout.spectrum.size(); ++bin)
        if (std::abs(offset_of(cutout, static_cast<double>(bin)) - offset_hz) <=
            cutout.place.bw_hz / 2) {
            sum += cutout.spectrum[bin];
            ++bins;
        }
    return std::max(1e-30, sum / std::max(1, bins));
}

} // namespace

std::vector<Record> envelope_of(const Cutout& cutout)
{
    return power_trace(cutout, 0, cutout.samples.size());
}

Record ramps_of(const Cutout& cutout)
{
    const Place& place = cutout.place;
    const double inset_s = (place.end_s - place.start_s) / 8;
    Record ramps;
    measure_ramp(cutout, static_cast<std::ptrdiff_t>(cutout.sample_at(place.start_s + inset_s)), -1,
                 "rise", ramps);
    measure_ramp(cutout, static_cast<std::ptrdiff_t>(cutout.sample_at(place.end_s - inset_s)), 1,
                 "fall", ramps);
    return ramps;
}

std::vector<Record> spectrum_of(const Cutout& cutout)
{
    constexpr double shown_widths = 4;
    const double own = density_at(cutout, 0);
    std::vector<Record> trace;
    for (std::size_t bin = 0; bin < cutout.spectrum.size(); ++bin)
        if (const double offset_hz = offset_of(cutout, static_cast<double>(bin));
            std::abs(offset_hz) <= shown_widths * cutout.place.bw_hz)
            trace.push_back({{"offset_hz", std::round(offset_hz)},
                             {"level_db", level_db(cutout.spectrum[bin] / own)}});
    return trace;
}

std::vector<Record> neighbours_of(const Cutout& cutout, double snr_db)
{
    const Place& place = cutout.place;
    const double noise_share = 1 / (1 + dsp::from_db(snr_db));
    std::vector<Record> neighbours;
    for (const int channel : {-2, -1, 1, 2}) {
        const double offset_hz = channel * channel_spacing * place.bw_hz;
        if (std::abs(place.offset_hz + offset_hz) + place.bw_hz / 2 >
            flat_share * cutout.input_rate_hz)
            continue;
        const double share = density_at(cutout, offset_hz) / density_at(cutout, 0);
        neighbours.push_back({{"offset_hz", std::round(offset_hz)},
                              {"level_db", level_db(std::max(share, noise_share))},
                              {"is_noise", share < 2 * noise_share}});
    }
    return neighbours;
}

} // namespace gr::chirphop::inspect
