// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/measure/signal.h"

#include "dsp/maths.h"

namespace gr::chirphop::survey {
namespace {

/// The rest of the time is for reading the burst again.
constexpr double spectrogram_time_share = 0.6;
/// Of a burst's band, if the whole shows no preamble.
constexpr std::size_t max_tried_parts = 4;
/// A narrower signal's level is given against the noise in this width.
constexpr double min_width_hz = 1e3;
/// Beyond this share of half the sample rate, a radio's filter cuts a signal off.
constexpr double usable_band_share = 0.78;
/// Chirps are truncated if less than this share of their width is seen.
constexpr double min_seen_share = 0.85;
/// A carrier's coherence; noise has about 0.
constexpr double min_coherence = 0.7;
/// The kurtosis E|s|^4 / (E|s|^2)^2 is 1 for a constant envelope, and 2 for Gaussian noise.
constexpr double max_constant_kurtosis = 1.25;
constexpr double min_noise_kurtosis = 1.6;
/// A hopping carrier is judged in blocks of this length, which is a tenth of LR-FHSS's dwell time.
constexpr double dwell_block_s = 0.01;

/// Of the signal in these samples, with the noise's part in the moments taken off.
double kurtosis_in(const Baseband& baseband, const Pulse& span)
{
    double m2 = 0;
    double m4 = 0;
    for (std::size_t index = span.first; index < span.end; ++index) {
        const double power = dsp::power_of(baseband.samples[index]);
        m2 += power / static_cast<double>(span.size());
        m4 += power * power / static_cast<double>(span.size());
    }
    const double noise = baseband.noise_power();
    const double signal = m2 - noise;
    return (m4 - 4 * signal * noise - 2 * noise * noise) / (signal * signal);
}

/// How well the phase advances at one rate within each block, from 0 to about 1. The lags are those
/// at which any signal that fills its band has lost its coherence.
double coherence_in(const Baseband& baseband, const Pulse& span, std::size_t block)
{
    const dsp::Buffer& x = baseband.samples;
    const double noise_share = baseband.noise_power() / (baseband.power + baseband.noise_power());
    double least = INFINITY;
    for (const double widths : {1.0, 1.7}) {
        const auto lag =
            static_cast<std::size_t>(std::ceil(widths * baseband.rate_hz / baseband.width_hz));
        double coherent = 0;
        double sizes = 0;
        for (std::size_t first = span.first; first < span.end; first += block) {
            std::complex<double> sum;
            for (std::size_t n = first; n < first + block && n + lag < span.end; ++n) {
                sum += x[n + lag] * std::conj(x[n]);
                sizes += dsp::magnitude_of(x[n + lag]) * dsp::magnitude_of(x[n]);
            }
            coherent += std::abs(sum);
        }
        least = std::min(least, sizes > 0 ? coherent / sizes / (1 - noise_share) : 0);
    }
    return least;
}

/// For a signal that is neither chirps nor FSK.
Signal::Kind plain_kind_of(const Baseband& baseband, const Pulse& span)
{
    const bool is_constant = kurtosis_in(baseband, span) < max_constant_kurtosis;
    if (coherence_in(baseband, span, span.size()) > min_coherence)
        return is_constant ? Signal::Kind::carrier : Signal::Kind::keyed_carrier;
    if (kurtosis_in(baseband, baseband.longest_pulse()) > min_noise_kurtosis)
        return Signal::Kind::noise;
    const auto block = static_cast<std::size_t>(std::ceil(dwell_block_s * baseband.rate_hz));
    constexpr double min_cells = 100; // in a block, so that noise is not coherent by chance
    return dwell_block_s * baseband.width_hz > min_cells &&
                   coherence_in(baseband, span, block) > min_coherence
               ? Signal::Kind::hopping_carrier
               : Signal::Kind::unknown;
}

Signal signal_in(const Baseband& baseband, const Burst& burst, double rate_hz)
{
    Signal signal;
    signal.center_hz = burst.center_hz;
    signal.offset_hz = baseband.offset_hz;
    signal.width_hz = baseband.width_hz;
    signal.reaches_edge =
        2 * std::abs(baseband.offset_hz) + baseband.width_hz > usable_band_share * rate_hz;

    Pulse span{baseband.pulses.front().first, baseband.pulses.back().end};
    signal.chirps = chirps_in(baseband);
    signal.tones = signal.chirps ? std::nullopt : tones_in(baseband);
    signal.kind = signal.chirps  ? Signal::Kind::chirps
                  : signal.tones ? Signal::Kind::fsk
                                 : plain_kind_of(baseband, span);
    if (const Preamble* preamble = signal.preamble()) {
        signal.offset_hz = preamble->offset_hz;
        signal.width_hz = std::min(signal.width_hz, preamble->bw_hz);
    } else if (signal.tones) {
        signal.offset_hz = signal.tones->offset_hz;
    }
    // Gaps lie between the frames of these, but are a part of any other signal.
    if (signal.tones || (signal.preamble() != nullptr && !signal.is_truncated()))
        span = baseband.longest_pulse();

    const double first_s = static_cast<double>(burst.first) / rate_hz;
    const double length_s = static_cast<double>(burst.end - burst.first) / rate_hz;
    signal.start_s = first_s + baseband.seconds(span.first);
    // The baseband may hold only the burst's start.
    signal.duration_s = span.end == baseband.samples.size() ? first_s + length_s - signal.start_s
                                                            : baseband.seconds(span.size());
    signal.is_steady = burst.is_steady && signal.duration_s > min_seen_share * length_s;
    signal.snr_db = dsp::to_db(baseband.power /
                               (baseband.noise_density * std::max(signal.width_hz, min_width_hz)));
    return signal;
}

/// Hops, or several transmitters, make a band so wide that its noise hides a preamble.
std::optional<Signal> chirps_in_parts(const Baseband& whole, const Section& section,
                                      const Deadline& deadline)
{
    for (std::size_t index = 0; index < std::min(whole.parts.size(), max_tried_parts); ++index) {
        const Burst& part = whole.parts[index];
        const std::optional<Baseband> baseband = baseband_of(part, section, deadline);
        Signal signal = baseband ? signal_in(*baseband, part, section.rate_hz()) : Signal{};
        if (!signal.chirps || !signal.chirps->preamble)
            continue;
        Preamble& preamble = *signal.chirps->preamble;
        preamble.hops_hz = hops_in(whole, preamble, whole.seconds(whole.samples.size()));
        if (preamble.hops_hz) {
            signal.start_s = static_cast<double>(part.first) / section.rate_hz() + preamble.start_s;
            signal.duration_s = static_cast<double>(part.end) / section.rate_hz() - signal.start_s;
        }
        return signal;
    }
    return std::nullopt;
}

} // namespace

bool Signal::is_truncated() const
{
    return preamble() != nullptr && reaches_edge && width_hz < min_seen_share * preamble()->bw_hz;
}

std::optional<Signal> strongest_signal(const Section& section, const Deadline& deadline)
{
    try {
        const std::optional<Burst> burst =
            strongest_burst(section, deadline.share(spectrogram_time_share));
        const std::optional<Baseband> baseband =
            burst ? baseband_of(*burst, section, deadline) : std::nullopt;
        if (!burst || !baseband)
            return std::nullopt;
        Signal signal = signal_in(*baseband, *burst, section.rate_hz());
        if (signal.preamble() == nullptr && !signal.tones && baseband->parts.size() > 1)
            signal = chirps_in_parts(*baseband, section, deadline).value_or(signal);
        return signal.snr_db > 0 ? std::optional(std::move(signal)) : std::nullopt;
    } catch (const std::invalid_argument&) {
        return std::nullopt; // it cannot be read again in time
    }
}

} // namespace gr::chirphop::survey
