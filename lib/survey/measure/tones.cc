// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/measure/tones.h"

#include "dsp/maths.h"

namespace gr::chirphop::survey {
namespace {

/// They hold some hundred bits even at a high deviation.
constexpr std::size_t max_keyed_samples = 1 << 16;
/// The discriminator is smoothed over up to so many samples, for deviations above the bit rate.
constexpr std::size_t max_smoothing = 128;
constexpr std::size_t min_transitions = 24;
/// The mean of the transitions' phasors at the bit rate. It is 1 for a perfect clock.
constexpr double min_clock_strength = 0.65;
/// A clock's harmonics are as strong as it is, so the lowest line near the strongest counts.
constexpr double min_fundamental_share = 0.85;
/// Half of the bits lie within this share of the deviation from their tone.
constexpr double max_tone_spread = 0.25;

/// A wider signal does something else as well, such as hopping.
constexpr double max_carson_widths = 10;

/// In turns, unwrapped.
using Phases = std::vector<double>;

Phases phases_of(const Baseband& baseband, const Pulse& pulse)
{
    const Sample* samples = &baseband.samples[pulse.first];
    Phases phases(std::min(pulse.size(), max_keyed_samples));
    for (std::size_t index = 1; index < phases.size(); ++index)
        phases[index] =
            phases[index - 1] + dsp::turns_of(samples[index] * std::conj(samples[index - 1]));
    return phases;
}

/// In samples and turns a sample.
struct BitClock {
    double strength = 0;
    double period = 0;
    double first_edge = 0;
    double threshold = 0; ///< between the tones
};

/// The line in the spectrum of the moments at which the frequency crosses its middle.
BitClock clock_of(const Phases& phases, std::size_t smoothing)
{
    std::vector<double> frequency(phases.size() - smoothing);
    for (std::size_t index = 0; index < frequency.size(); ++index)
        frequency[index] =
            (phases[index + smoothing] - phases[index]) / static_cast<double>(smoothing);
    const double low = dsp::nth_smallest(frequency, frequency.size() / 6);
    const double high = dsp::nth_smallest(frequency, frequency.size() * 5 / 6);
    const double middle = (low + high) / 2;

    dsp::Buffer impulses(frequency.size());
    std::size_t transitions = 0;
    std::size_t crossing = 0;
    bool is_high = frequency.front() > middle;
    for (std::size_t index = 1; index < frequency.size(); ++index) {
        if ((frequency[index] > middle) != (frequency[index - 1] > middle))
            crossing = index;
        // A crossing counts once the frequency has gone half the way to the other tone.
        if (crossing > 0 && (frequency[index] - middle) * (is_high ? -1 : 1) > (high - low) / 4) {
            const auto early = static_cast<float>((frequency[crossing] - middle) /
                                                  (frequency[crossing] - frequency[crossing - 1]));
            impulses[crossing - 1] += early;
            impulses[crossing] += 1 - early;
            is_high = !is_high;
            ++transitions;
        }
    }
    if (transitions < min_transitions)
        return {};

    constexpr std::size_t padding = 8;
    const std::size_t size = padding * power_of_two_from(static_cast<double>(impulses.size()));
    const dsp::Buffer spectrum = padded_fft(impulses.data(), impulses.size(), size);
    // There are at least as many bits as transitions, give or take the noise's.
    const std::size_t lowest = std::min(size / 2, transitions * size / impulses.size() * 3 / 4);
    const auto strength_at = [&](std::size_t bin) {
        return dsp::magnitude_of(spectrum[bin]) / static_cast<double>(transitions);
    };
    double strongest = 0;
    for (std::size_t bin = lowest; bin <= size / 2; ++bin)
        strongest = std::max(strongest, strength_at(bin));
    std::size_t bin = lowest;
    while (bin < size / 2 && (strength_at(bin) < min_fundamental_share * strongest ||
                              strength_at(bin + 1) > strength_at(bin)))
        ++bin;
    const double period = static_cast<double>(size) / static_cast<double>(bin);
    const double edge = static_cast<double>(smoothing) / 2 - dsp::turns_of(spectrum[bin]) * period;
    return {strength_at(bin), period, std::fmod(edge + period, period), middle};
}

/// The frequency in the middle half of each bit.
std::vector<double> bit_frequencies(const Phases& phases, const BitClock& clock)
{
    const auto phase_at = [&](double time) {
        const auto index = static_cast<std::size_t>(time);
        return phases[index] + (time - std::floor(time)) * (phases[index + 1] - phases[index]);
    };
    std::vector<double> frequencies(static_cast<std::size_t>(
        std::max(0.0, (static_cast<double>(phases.size() - 1) - clock.first_edge) / clock.period)));
    for (std::size_t bit = 0; bit < frequencies.size(); ++bit) {
        const double middle = clock.first_edge + (static_cast<double>(bit) + 0.5) * clock.period;
        frequencies[bit] =
            (phase_at(middle + clock.period / 4) - phase_at(middle - clock.period / 4)) /
            (clock.period / 2);
    }
    return frequencies;
}

} // namespace

std::optional<Tones> tones_in(const Baseband& baseband)
{
    const Phases phases = phases_of(baseband, baseband.longest_pulse());
    BitClock clock;
    for (std::size_t smoothing = 1;
         smoothing <= max_smoothing && smoothing * min_transitions < phases.size();
         smoothing += 1 + smoothing / 2)
        if (const BitClock other = clock_of(phases, smoothing); other.strength > clock.strength)
            clock = other;
    if (clock.strength < min_clock_strength)
        return std::nullopt;

    const std::vector<double> frequencies = bit_frequencies(phases, clock);
    std::vector<bool> bits(frequencies.size());
    std::transform(frequencies.begin(), frequencies.end(), bits.begin(),
                   [&](double frequency) { return frequency > clock.threshold; });
    // Under a Gaussian filter, only a bit between two like ones reaches its tone.
    std::array<std::vector<double>, 2> settled;
    for (std::size_t bit = 1; bit + 1 < bits.size(); ++bit)
        if (bits[bit - 1] == bits[bit] && bits[bit + 1] == bits[bit])
            settled[bits[bit] ? 1 : 0].push_back(frequencies[bit]);
    if (settled[0].empty() || settled[1].empty()) // as in a Manchester code
        for (std::size_t bit = 0; bit < bits.size(); ++bit)
            settled[bits[bit] ? 1 : 0].push_back(frequencies[bit]);
    if (settled[0].empty() || settled[1].empty())
        return std::nullopt;
    const double middle = (dsp::median(settled[1]) + dsp::median(settled[0])) / 2;
    const double deviation = dsp::median(settled[1]) - middle;

    std::vector<double> errors(frequencies.size());
    std::transform(frequencies.begin(), frequencies.end(), errors.begin(), [&](double frequency) {
        return std::abs(std::abs(frequency - middle) - deviation);
    });
    const double carson_hz = (1 / clock.period + 2 * deviation) * baseband.rate_hz;
    if (dsp::median(errors) > max_tone_spread * deviation ||
        baseband.width_hz > max_carson_widths * carson_hz)
        return std::nullopt;
    return Tones{baseband.rate_hz / clock.period, deviation * baseband.rate_hz,
                 baseband.offset_hz + middle * baseband.rate_hz, std::move(bits)};
}

} // namespace gr::chirphop::survey
