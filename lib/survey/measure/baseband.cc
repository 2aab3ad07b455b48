// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/measure/baseband.h"

#include "dsp/maths.h"

#include <map>

namespace gr::chirphop::survey {
namespace {

/// They take about 130 MB while they are filtered.
constexpr std::size_t max_burst_samples = 1 << 22;
/// The band is narrowed in steps, each of which divides it into so many groups of FFT bins.
constexpr long band_groups = 128;
/// Fewer bins in a group would make its noise vary too much.
constexpr long min_group_bins = 48;
/// A group counts if it exceeds the noise by this share, by which the floor may be uneven, and by
/// so many standard deviations.
constexpr double floor_tolerance = 0.25;
constexpr double group_sigmas = 6;
/// Outside the occupied bandwidth, on each side.
constexpr double outside_share = 0.005;
/// The filter's width and the least rate, in occupied bandwidths. The rate gives MSK
/// enough samples in a bit.
constexpr double passband_widths = 1.15;
constexpr double min_oversampling = 4;
/// A pulse starts and ends at these shares of the signal's power.
constexpr double on_share = 0.5;
constexpr double off_share = 0.25;

/// FFT bins, which are negative below the centre.
struct Bins {
    long low;
    long high;

    long size() const { return high - low; }
};

/// A band's signal power, in groups of bins.
struct Groups {
    long low;
    long size;
    std::vector<double> sums{0}; ///< up to each group

    long edge(std::size_t group) const { return low + size * static_cast<long>(group); }
};

/// `noise` is in one bin.
Groups groups_of(const dsp::Buffer& spectrum, Bins band, double noise)
{
    Groups groups{band.low, std::max(min_group_bins, band.size() / band_groups)};
    const double threshold = noise * (floor_tolerance + group_sigmas / std::sqrt(groups.size));
    for (long first = band.low; first < band.high; first += groups.size) {
        double power = 0;
        for (long bin = first; bin < first + groups.size; ++bin)
            power += dsp::power_of(spectrum[bin & static_cast<long>(spectrum.size() - 1)]);
        const double excess = power / static_cast<double>(groups.size) - noise;
        groups.sums.push_back(groups.sums.back() + (excess > threshold ? excess : 0));
    }
    return groups;
}

/// Those of `band` that hold the signal.
std::optional<Bins> occupied_bins(const dsp::Buffer& spectrum, Bins band, double noise)
{
    const Groups groups = groups_of(spectrum, band, noise);
    const std::vector<double>& sums = groups.sums;
    if (!(sums.back() > 0 && std::isfinite(sums.back())))
        return std::nullopt;
    const auto edge_above = [&](double share) {
        return groups.edge(std::lower_bound(sums.begin(), sums.end(), share * sums.back()) -
                           sums.begin());
    };
    const Bins occupied{edge_above(outside_share) - groups.size,
                        std::min(band.high, edge_above(1 - outside_share))};
    return 4 * occupied.size() < band.size() && groups.size > min_group_bins
               ? occupied_bins(spectrum, occupied, noise)
               : occupied;
}

std::vector<Burst> parts_of(Burst burst, const Groups& groups, double bin_hz)
{
    const std::vector<double>& sums = groups.sums;
    std::multimap<double, Burst, std::greater<>> by_power;
    for (std::size_t first = 0, end = 0; first < sums.size(); first = ++end) {
        while (end + 1 < sums.size() && sums[end + 1] > sums[end])
            ++end;
        burst.low_hz = bin_hz * static_cast<double>(groups.edge(first));
        burst.high_hz = bin_hz * static_cast<double>(groups.edge(end));
        if (end > first)
            by_power.emplace(sums[end] - sums[first], burst);
    }
    std::vector<Burst> parts;
    parts.reserve(by_power.size());
    for (const auto& [power, part] : by_power)
        parts.push_back(part);
    return parts;
}

/// The moving mean of the power over `window` samples, less the noise.
std::vector<float> envelope_of(const Baseband& baseband, std::size_t window)
{
    const dsp::Buffer& samples = baseband.samples;
    std::vector<float> envelope(samples.size());
    double sum = 0;
    for (std::size_t index = 0; index < samples.size() + window / 2; ++index) {
        sum += index < samples.size() ? dsp::power_of(samples[index]) : 0;
        sum -= index >= window ? dsp::power_of(samples[index - window]) : 0;
        if (index >= window / 2)
            envelope[index - window / 2] =
                static_cast<float>(sum / static_cast<double>(window) - baseband.noise_power());
    }
    return envelope;
}

/// The mean of the envelope, with each sample weighted by itself, so that gaps count for nothing.
double level_of(const std::vector<float>& envelope)
{
    double sum = 0;
    double squares = 0;
    for (const double power : envelope) {
        sum += power;
        squares += power * power;
    }
    return sum > 0 ? squares / sum : 0;
}

void find_pulses(Baseband& baseband)
{
    // The mean of n independent samples varies by sqrt((2 S N + N^2) / n). The window keeps the
    // thresholds five times that away, and is long enough for a signal that is itself like noise.
    const auto window_for = [&](double snr) {
        const double independent = 32 + 100 / snr + 100 / (snr * snr);
        return static_cast<std::size_t>(
            std::clamp(independent * baseband.rate_hz / baseband.passband_hz, 1.0,
                       1 + static_cast<double>(baseband.samples.size()) / 8));
    };
    const double snr = level_of(envelope_of(baseband, window_for(1))) / baseband.noise_power();
    const std::vector<float> envelope = envelope_of(baseband, window_for(snr));
    const double level = level_of(envelope);
    if (level <= 0)
        return;
    bool is_on = false;
    double energy = 0;
    double count = 0;
    for (std::size_t index = 0; index < envelope.size(); ++index) {
        if (!is_on && envelope[index] > on_share * level)
            baseband.pulses.push_back({index, index});
        is_on = envelope[index] > (is_on ? off_share : on_share) * level;
        if (is_on) {
            baseband.pulses.back().end = index + 1;
            energy += envelope[index];
            ++count;
        }
    }
    baseband.power = energy / count;
}

} // namespace

const Pulse& Baseband::longest_pulse() const
{
    return *std::max_element(pulses.begin(), pulses.end(),
                             [](const Pulse& a, const Pulse& b) { return a.size() < b.size(); });
}

dsp::Buffer padded_fft(const Sample* samples, std::size_t count, std::size_t size,
                       dsp::Fft::Direction direction)
{
    dsp::Buffer padded(size);
    dsp::Buffer spectrum(size);
    std::copy_n(samples, count, padded.begin());
    dsp::Fft(static_cast<int>(size), direction)(padded, spectrum);
    return spectrum;
}

std::size_t power_of_two_from(double value)
{
    return std::size_t{1} << std::lround(std::ceil(std::log2(std::max(value, 1.0))));
}

std::optional<Baseband> baseband_of(const Burst& burst, const Section& section,
                                    const Deadline& deadline)
{
    dsp::Buffer samples;
    section.part(burst.first, std::min(burst.end, burst.first + max_burst_samples))
        .read(deadline, [&](const Section::Piece& piece) {
            samples.insert(samples.end(), piece.samples, piece.samples + piece.count);
        });
    std::replace_if(
        samples.begin(), samples.end(),
        [](Sample sample) { return !std::isfinite(dsp::power_of(sample)); }, Sample{});
    if (samples.empty())
        return std::nullopt;
    const auto count = static_cast<double>(samples.size());
    const std::size_t size = power_of_two_from(count);
    dsp::Buffer spectrum = padded_fft(samples.data(), samples.size(), size);
    const double bin_hz = section.rate_hz() / static_cast<double>(size);
    const double bin_noise = burst.noise_density * section.rate_hz() * count;
    const std::optional<Bins> band = occupied_bins(
        spectrum, {std::lround(burst.low_hz / bin_hz), std::lround(burst.high_hz / bin_hz)},
        bin_noise);
    if (!band)
        return std::nullopt;

    std::vector<Burst> parts = parts_of(burst, groups_of(spectrum, *band, bin_noise), bin_hz);
    const auto width = static_cast<double>(band->size());
    const long middle = (band->low + band->high) / 2;
    const auto new_size =
        static_cast<long>(std::min(max_burst_samples, power_of_two_from(min_oversampling * width)));
    const long half = std::min(std::lround(passband_widths * width), static_cast<long>(size)) / 2;
    samples.assign(new_size, {});
    for (long bin = -half; bin < half; ++bin)
        samples[bin & (new_size - 1)] =
            spectrum[(middle + bin) & static_cast<long>(size - 1)] / static_cast<float>(size);
    spectrum.resize(new_size);
    dsp::Fft(static_cast<int>(new_size), dsp::Fft::Direction::inverse)(samples, spectrum);
    spectrum.resize(std::lround(count * static_cast<double>(new_size) / static_cast<double>(size)));

    Baseband baseband{std::move(spectrum),
                      bin_hz * static_cast<double>(new_size),
                      bin_hz * static_cast<double>(middle),
                      bin_hz * width,
                      bin_hz * static_cast<double>(2 * half),
                      burst.noise_density,
                      std::move(parts)};
    find_pulses(baseband);
    return baseband.pulses.empty() ? std::nullopt : std::optional(std::move(baseband));
}

} // namespace gr::chirphop::survey
