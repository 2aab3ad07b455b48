// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/published/trace.h"

#include <gnuradio/chirphop/lr_fhss/format.h>

#include "dsp/filters.h"
#include "dsp/kernels.h"

namespace gr::chirphop::lr_fhss::bukhari {
namespace {

constexpr double passband_hz = 200;
constexpr int filter_bits = 12; ///< to each side
/// The decimation before it reaches over so many of its outputs to each side.
constexpr int decimator_reach = 3;
constexpr double kaiser_beta = 6;

Samples with_unit_gain(Samples taps)
{
    const float sum = std::accumulate(taps.begin(), taps.end(), Sample{}).real();
    for (Sample& tap : taps)
        tap /= sum;
    return taps;
}

Samples decimator_taps(int decimation)
{
    const int reach = decimator_reach * decimation;
    Samples taps;
    for (int n = -reach; n <= reach; ++n)
        taps.emplace_back(
            static_cast<float>(dsp::windowed_sinc(n, 0.5 / decimation, reach + 1, kaiser_beta)));
    return with_unit_gain(taps);
}

/// The paper's settings for Matlab's filter give one of the third order with a ripple of 0.1 dB,
/// which runs forwards and backwards. Its gain is then 1 / (1 + e^2 T3(f / 200 Hz)^2), where T3 is
/// Chebyshev's polynomial. These taps are the inverse transform of that.
Samples low_pass_taps()
{
    const double e2 = dsp::from_db(0.1) - 1;
    constexpr int reach = 5;  // in passbands
    constexpr int steps = 40; // in each
    constexpr double rate_hz = baseband_samples * bit_rate;
    Samples taps;
    for (int n = -filter_bits * baseband_samples; n <= filter_bits * baseband_samples; ++n) {
        double tap = 0;
        for (int step = 0; step < reach * steps; ++step) {
            const double x = (step + 0.5) / steps;
            tap += std::cos(dsp::two_pi * n * x * passband_hz / rate_hz) /
                   (1 + e2 * dsp::squared(x * (4 * x * x - 3)));
        }
        taps.emplace_back(static_cast<float>(tap));
    }
    return with_unit_gain(taps);
}

} // namespace

Trace::Trace(int antennas, int decimation)
    : antennas_(antennas), decimation_(decimation), decimator_(decimator_taps(decimation)),
      low_pass_(low_pass_taps())
{
}

void Trace::append(const std::vector<Samples>& antennas)
{
    for (std::size_t index = 0; index < antennas.size(); ++index)
        antennas_[index].append(antennas[index].data(), static_cast<int>(antennas[index].size()));
}

void Trace::forget_before(double time)
{
    for (dsp::History& samples : antennas_)
        samples.forget_before(std::llround(time * samples_a_bit()));
}

Baseband Trace::down_convert(double start, int bits, double freq) const
{
    const dsp::Kernels& kernels = dsp::kernels();
    const auto decimator_size = static_cast<int>(decimator_.size());
    const auto low_pass_size = static_cast<int>(low_pass_.size());
    const int count = bits * baseband_samples + low_pass_size - 1;
    const std::int64_t first =
        std::llround((start - filter_bits) * samples_a_bit()) - decimator_size / 2;
    Samples tuned(decimator_size);
    kernels.mix(tuned.data(), decimator_.data(), decimator_size,
                dsp::Sweep{0, freq / samples_a_bit()}.from((1 - decimator_size) / 2.0));

    Baseband baseband;
    Samples decimated(count);
    for (const dsp::History& antenna : antennas_) {
        const Sample* samples = antenna.read(first, count * decimation_ + decimator_size, scratch_);
        for (int n = 0; n < count; ++n, samples += decimation_)
            decimated[n] = kernels.correlate(samples, tuned.data(), decimator_size);
        kernels.mix(decimated.data(), decimated.data(), count,
                    {freq * filter_bits, -freq / baseband_samples});
        Samples& filtered = baseband.emplace_back(bits * baseband_samples);
        for (std::size_t n = 0; n < filtered.size(); ++n)
            filtered[n] = kernels.correlate(&decimated[n], low_pass_.data(), low_pass_size);
    }
    return baseband;
}

void Trace::subtract_bit(int antenna, double start, float amplitude, const dsp::Sweep& phase)
{
    const std::int64_t first = std::llround(start * samples_a_bit());
    const dsp::Sweep own = phase.from(static_cast<double>(first) / samples_a_bit() - start);
    scratch_.assign(samples_a_bit(), amplitude);
    dsp::kernels().mix(scratch_.data(), scratch_.data(), samples_a_bit(),
                       {own.turns, own.rate / samples_a_bit()});
    antennas_[antenna].subtract(first, scratch_.data(), samples_a_bit());
}

std::vector<double> edge_phases(const std::vector<std::uint8_t>& bits)
{
    std::vector<double> phases{0};
    for (const std::uint8_t bit : bits)
        phases.push_back(phases.back() + (bit != 0 ? 0.25 : -0.25));
    return phases;
}

} // namespace gr::chirphop::lr_fhss::bukhari
