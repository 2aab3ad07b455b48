// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/measure/chirps.h"

#include <gnuradio/chirphop/lora/format.h>

#include "dsp/maths.h"

namespace gr::chirphop::survey {
namespace {

/// Products that are averaged for each lag.
constexpr std::size_t max_products = 1 << 15;
/// The quadrature part of their normalised mean, which is 0 for FSK, a carrier and noise.
constexpr double min_quadrature = 0.2;
/// Fewer sweeps than this may be a drifting carrier.
constexpr double min_sweeps = 4;
/// A period is looked for within this share of what the slope gives.
constexpr double period_tolerance = 0.06;
/// So many chirps are compared with the next. LoRa's shortest preamble has one more.
constexpr int compared_chirps = 4;
constexpr double min_likeness = 0.55;
/// The first pulses may be other signals, or the end of a frame.
constexpr std::size_t max_tried_pulses = 8;
/// A measured width within this share of a transceiver's is taken for that.
constexpr double width_tolerance = 0.006;
/// No usual preamble is this long.
constexpr double endless_symbols = 40;
/// A drift d changes the chirps' period by d / slope. Crystals change it by less than the first
/// share. Anything faster than a low orbit at 2.4 GHz is rather a wrong sample rate.
constexpr double min_drift_share = 150e-6;
constexpr double max_drift_hz_s = 3e3;
/// Hops are looked for in blocks of so many symbols, and at least so many chips.
constexpr double block_symbols = 2;
constexpr double min_block_chips = 512;
/// One channel holds this share of a block's power, against the preamble's, unless a hop falls
/// within the block. If hops are faster than the blocks, so many of those stay below the second
/// share.
constexpr double min_channel_share = 0.92;
constexpr double max_spread_share = 0.65;
constexpr int min_spread_blocks = 3;
/// With less of the power in the preamble's channel, another transmitter is on the air.
constexpr double min_home_share = 0.8;
/// The least hop, as a share of the bandwidth.
constexpr double min_hop_share = 0.15;
/// The same transmitter's power stays within this factor.
constexpr double max_power_step = 2;

/// The mean of x[n + 2 lag] conj(x[n + lag])^2 x[n], at most 1 in size. For a chirp its phase is
/// slope times lag squared (the discrete polynomial-phase transform, Peleg and Friedlander 1995).
std::complex<double> curvature_at(const Baseband& baseband, std::size_t lag)
{
    const dsp::Buffer& x = baseband.samples;
    std::complex<double> sum;
    double sizes = 0;
    for (std::size_t n = 0; n + 2 * lag < x.size(); n += 1 + x.size() / max_products) {
        const std::complex<double> middle = std::conj(x[n + lag]);
        const std::complex<double> product =
            std::complex<double>(x[n + 2 * lag]) * middle * middle * std::complex<double>(x[n]);
        // Its fourth power of the amplitude would give the noise's peaks too much weight.
        const double size = std::sqrt(std::sqrt(std::norm(product)));
        sum += size > 0 ? product / size : 0;
        sizes += size;
    }
    return sizes > 0 ? sum / sizes : 0;
}

/// In turns a sample squared.
std::optional<double> slope_of(const Baseband& baseband)
{
    const auto turns_at = [&](double lag) {
        return std::arg(curvature_at(baseband, static_cast<std::size_t>(lag))) / dsp::two_pi;
    };
    const double cells = baseband.seconds(baseband.samples.size()) * baseband.width_hz;
    const double threshold = std::max(min_quadrature, 4 / std::sqrt(cells));
    for (std::size_t lag = 1; 16 * lag < baseband.samples.size(); lag += 1 + lag / 5) {
        if (std::abs(curvature_at(baseband, lag).imag()) < threshold)
            continue;
        double slope = turns_at(lag) / dsp::squared(static_cast<double>(lag));
        // At half a turn, the SFD's down-chirps agree with the others, and so cause no bias.
        for (int step = 0; step < 2; ++step) {
            const double half_turn_lag = std::round(std::sqrt(0.5 / std::abs(slope)));
            const double squared_lag = dsp::squared(half_turn_lag);
            slope += std::remainder(turns_at(half_turn_lag) - slope * squared_lag, 1) / squared_lag;
        }
        return slope;
    }
    return std::nullopt;
}

/// The period of the chirps from `first` on, if they repeat after about `guess` samples.
std::optional<double> period_near(const Baseband& baseband, std::size_t first, double guess)
{
    const auto length = static_cast<std::size_t>(guess);
    const auto reach = static_cast<std::size_t>(period_tolerance * guess) + 2;
    if (length <= reach || first + (compared_chirps + 1) * length + reach > baseband.samples.size())
        return std::nullopt;
    // A carrier offset turns each chirp by another phase, so the magnitudes are added.
    const std::size_t size = power_of_two_from(static_cast<double>(length + 2 * reach));
    std::vector<double> likeness(2 * reach + 1);
    double energy = 0;
    for (int chirp = 0; chirp < compared_chirps; ++chirp) {
        const Sample* own = &baseband.samples[first + chirp * length];
        dsp::Buffer cross = padded_fft(own + length - reach, length + 2 * reach, size);
        const dsp::Buffer spectrum = padded_fft(own, length, size);
        for (std::size_t bin = 0; bin < size; ++bin)
            cross[bin] *= std::conj(spectrum[bin]) / static_cast<float>(size);
        cross = padded_fft(cross.data(), size, size, dsp::Fft::Direction::inverse);
        for (std::size_t lag = 0; lag < likeness.size(); ++lag)
            likeness[lag] += std::abs(cross[lag]);
        for (std::size_t index = 0; index < length; ++index)
            energy += dsp::power_of(own[index]) - baseband.noise_power();
    }
    const std::size_t peak = dsp::index_of_max(likeness);
    if (peak == 0 || peak == 2 * reach || !(energy > 0 && likeness[peak] > min_likeness * energy))
        return std::nullopt;
    const double before = likeness[peak - 1];
    const double after = likeness[peak + 1];
    return static_cast<double>(length - reach + peak) +
           (before - after) / (2 * (before - 2 * likeness[peak] + after));
}

/// The channel that holds most of a block's power.
struct Occupied {
    double offset_hz;
    double share;
    double power; ///< of the whole block, without the noise
};

Occupied channel_in(const Baseband& baseband, std::size_t first, std::size_t count, double bw_hz)
{
    const std::size_t size = power_of_two_from(static_cast<double>(count));
    const dsp::Buffer spectrum = padded_fft(&baseband.samples[first], count, size);
    const double bin_hz = baseband.rate_hz / static_cast<double>(size);
    const long half = std::lround(baseband.passband_hz / bin_hz / 2);
    std::vector<double> sums{0};
    for (long bin = -half; bin < half; ++bin)
        sums.push_back(sums.back() - baseband.noise_density * bin_hz +
                       dsp::power_of(spectrum[bin & static_cast<long>(size - 1)]) /
                           static_cast<double>(size * count));
    const long width = std::min(std::lround(bw_hz / bin_hz), 2 * half);
    long best = 0;
    for (long low = 0; low + width <= 2 * half; ++low)
        if (sums[low + width] - sums[low] > sums[best + width] - sums[best])
            best = low;
    const auto middle = best + width / 2 - half;
    return {baseband.offset_hz + bin_hz * static_cast<double>(middle),
            (sums[best + width] - sums[best]) / sums.back(), sums.back()};
}

/// The transceivers' widths are 125 or 203.125 kHz times a power of two, or a third of the first.
std::optional<double> standard_width_near(double bw_hz)
{
    for (const double base_hz : {125e3, 125e3 / 3, 203125.0})
        if (const double standard_hz = base_hz * std::exp2(std::round(std::log2(bw_hz / base_hz)));
            std::abs(bw_hz / standard_hz - 1) < width_tolerance)
            return standard_hz;
    return std::nullopt;
}

/// From the share by which the chirps follow each other too soon.
double drift_of(double share, double slope_hz_s)
{
    const double drift_hz_s = share * slope_hz_s;
    return std::abs(share) > min_drift_share && std::abs(drift_hz_s) < max_drift_hz_s ? drift_hz_s
                                                                                      : 0;
}

bool is_endless(const Baseband& baseband, std::size_t first, double period)
{
    const double symbols = static_cast<double>(baseband.pulses.back().end - first) / period;
    const auto repeats_at = [&](double symbol) {
        return period_near(baseband, first + std::llround(std::floor(symbol) * period), period);
    };
    return symbols > endless_symbols && repeats_at(symbols / 2) &&
           repeats_at(symbols - compared_chirps - 3);
}

/// LoRa's chirp of 2^SF chips sweeps BW in 2^SF / BW, so slope times period squared is 2^SF.
std::optional<Preamble> preamble_at(const Baseband& baseband, const Pulse& pulse, double slope)
{
    for (int sf = lora::min_sf; sf <= lora::max_sf; ++sf) {
        const std::optional<double> period =
            period_near(baseband, pulse.first, std::sqrt((1 << sf) / std::abs(slope)));
        if (!period)
            continue;
        const double bw_hz = (1 << sf) / baseband.seconds(*period);
        const Occupied home = channel_in(
            baseband, pulse.first, static_cast<std::size_t>(compared_chirps * *period), bw_hz);
        const std::optional<double> standard_hz = standard_width_near(bw_hz);
        Preamble preamble{baseband.seconds(pulse.first),
                          sf,
                          standard_hz.value_or(bw_hz),
                          standard_hz.has_value(),
                          home.offset_hz,
                          drift_of(bw_hz / standard_hz.value_or(bw_hz) - 1,
                                   slope * dsp::squared(baseband.rate_hz)),
                          is_endless(baseband, pulse.first, *period)};
        preamble.hops_hz = hops_in(baseband, preamble, baseband.seconds(pulse.end));
        return preamble;
    }
    return std::nullopt;
}

} // namespace

std::optional<std::vector<double>> hops_in(const Baseband& baseband, const Preamble& preamble,
                                           double end_s)
{
    const double bw_hz = preamble.bw_hz;
    const double period = (1 << preamble.sf) * baseband.rate_hz / bw_hz;
    const auto start = static_cast<std::size_t>(preamble.start_s * baseband.rate_hz);
    const std::size_t end =
        std::min(baseband.samples.size(), static_cast<std::size_t>(end_s * baseband.rate_hz));
    const auto home_samples = static_cast<std::size_t>(compared_chirps * period);
    if (start + home_samples > end)
        return std::nullopt;
    const Occupied home = channel_in(baseband, start, home_samples, bw_hz);
    if (home.share < min_home_share)
        return std::nullopt;
    const auto block = static_cast<std::size_t>(
        std::max(block_symbols * period, min_block_chips * baseband.rate_hz / bw_hz));
    std::vector<double> offsets_hz{home.offset_hz};
    int spread_blocks = 0;
    for (std::size_t first = start; first + block <= end; first += block / 2) {
        const Occupied now = channel_in(baseband, first, block, bw_hz);
        if (now.power * max_power_step < home.power || now.power > max_power_step * home.power)
            break;
        // A second transmitter would spread the power too, but would also add to it.
        if (now.share < max_spread_share * home.share &&
            now.power * max_spread_share < home.power * min_channel_share)
            ++spread_blocks;
        if (now.share < min_channel_share * home.share)
            continue;
        const auto known = std::find_if(offsets_hz.begin(), offsets_hz.end(), [&](double hz) {
            return std::abs(hz - now.offset_hz) < min_hop_share * bw_hz;
        });
        if (known == offsets_hz.end())
            offsets_hz.push_back(now.offset_hz);
        else
            *known = now.offset_hz; // which follows a drift
    }
    offsets_hz.erase(offsets_hz.begin());
    return !offsets_hz.empty() || spread_blocks >= min_spread_blocks ? std::optional(offsets_hz)
                                                                     : std::nullopt;
}

std::optional<Chirps> chirps_in(const Baseband& baseband)
{
    const std::optional<double> slope = slope_of(baseband);
    if (!slope)
        return std::nullopt;
    Chirps chirps{*slope * dsp::squared(baseband.rate_hz), std::nullopt};
    const std::size_t pulses = std::min(baseband.pulses.size(), max_tried_pulses);
    for (std::size_t index = 0; index < pulses && !chirps.preamble; ++index)
        chirps.preamble = preamble_at(baseband, baseband.pulses[index], *slope);
    const double swept_hz = std::abs(chirps.slope_hz_s) * baseband.seconds(baseband.samples.size());
    return chirps.preamble || swept_hz > min_sweeps * baseband.width_hz ? std::optional(chirps)
                                                                        : std::nullopt;
}

} // namespace gr::chirphop::survey
