// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/gmsk.h"

#include "base/require.h"
#include "dsp/kernels.h"

#include <memory>

namespace gr::chirphop::lr_fhss {
namespace {

/// The Gaussian filter's BT product. The nominal 1 fits recordings of an SX1261 less well.
constexpr double bandwidth_time = 0.93;

/// By how much the Gaussian filter rounds off a corner whose slope rises by 1.
double rounding(double distance)
{
    constexpr int steps = 256; // to half a bit, where it has died out
    static const auto table = [] {
        const double sigma = std::sqrt(M_LN2) / (dsp::two_pi * bandwidth_time);
        std::array<double, steps + 2> values{};
        for (int step = 0; step < steps; ++step) {
            const double x = 0.5 * step / steps / sigma;
            values[step] = sigma * (std::exp(-x * x / 2) / std::sqrt(dsp::two_pi) -
                                    x * std::erfc(x / M_SQRT2) / 2);
        }
        return values;
    }();
    const double place = std::min(distance, 0.5) * 2 * steps;
    const auto step = static_cast<int>(place);
    return table[step] + (place - step) * (table[step + 1] - table[step]);
}

/// The time on one frequency.
struct Dwell {
    double start;
    double end;
    double freq;  ///< turns a bit
    double turns; ///< of the hopping carrier, at `start`
};

class Modulator
{
public:
    Modulator(const std::vector<Hop>& hops, double rate_hz)
        : gmsk_(joined(hops)), step_(bit_rate / rate_hz)
    {
        double time = 0;
        for (const Hop& hop : hops) {
            const double freq = hop.offset_hz / bit_rate;
            if (dwells_.empty()) {
                dwells_.push_back({-lead_in, 0, freq, 0});
            } else if (const Dwell last = dwells_.back(); freq != last.freq) {
                dwells_.push_back(
                    {last.end, 0, freq, last.turns + last.freq * (last.end - last.start)});
            }
            time += static_cast<double>(hop.bits.size());
            dwells_.back().end = time + retune_time;
        }
        dwells_.back().end = time; // no guard bit follows the last hop
    }

    std::int64_t size() const { return sample_at(dwells_.back().end); }

    void render(std::int64_t first, std::size_t count, Sample* out) const
    {
        std::fill_n(out, count, Sample{});
        // Over a sixteenth of a bit, the phase is as good as quadratic.
        const auto piece = std::max<std::int64_t>(1, std::llround(1 / step_ / 16));
        for (const Dwell& dwell : dwells_) {
            const std::int64_t end =
                std::min(first + static_cast<std::int64_t>(count), sample_at(dwell.end));
            for (std::int64_t from = std::max(first, sample_at(dwell.start)); from < end;) {
                const std::int64_t origin = from - from % piece;
                const auto length = static_cast<int>(std::min(end, origin + piece) - from);
                Sample* samples = out + (from - first);
                dsp::kernels().sweep(
                    samples, length,
                    sweep(dwell, origin, piece).from(static_cast<double>(from - origin)));
                const bool is_near_an_end =
                    time_at(from) < dwell.start + 0.25 || time_at(from) > dwell.end - 0.25;
                for (int n = 0; is_near_an_end && n < length; ++n)
                    samples[n] *= static_cast<float>(ramp(
                        std::min(time_at(from + n) - dwell.start, dwell.end - time_at(from + n))));
                from += length;
            }
        }
    }

private:
    static Bits joined(const std::vector<Hop>& hops)
    {
        Bits bits;
        for (const Hop& hop : hops)
            bits.insert(bits.end(), hop.bits.begin(), hop.bits.end());
        return bits;
    }

    double time_at(std::int64_t sample) const
    {
        return static_cast<double>(sample) * step_ - lead_in;
    }
    std::int64_t sample_at(double time) const { return std::llround((time + lead_in) / step_); }

    dsp::Sweep sweep(const Dwell& dwell, std::int64_t origin, std::int64_t piece) const
    {
        const double start = time_at(origin);
        const auto length = static_cast<double>(piece);
        const double first = gmsk_.turns(start);
        const double middle = gmsk_.turns(start + length * step_ / 2);
        const double last = gmsk_.turns(start + length * step_);
        return dsp::Sweep{first, (4 * middle - 3 * first - last) / length,
                          4 * (first - 2 * middle + last) / (length * length)} +
               dsp::Sweep{dwell.turns + dwell.freq * (start - dwell.start), dwell.freq * step_};
    }

    Gmsk gmsk_;
    double step_; ///< bits a sample
    std::vector<Dwell> dwells_;
};

} // namespace

double ramp(double distance)
{
    constexpr double silent = 0.03;
    constexpr double rising = 0.093;
    return distance >= silent + rising
               ? 1
               : dsp::squared(std::sin(M_PI_2 * std::max(0.0, distance - silent) / rising));
}

Gmsk::Gmsk(const Bits& bits) : corners_{0, 0}
{
    for (const std::uint8_t bit : bits)
        corners_.push_back(corners_.back() + (bit != 0 ? 0.25 : -0.25));
    corners_.push_back(corners_.back());
}

double Gmsk::turns(double time) const
{
    const double nearest =
        std::clamp(std::floor(time + 0.5), 0.0, static_cast<double>(corners_.size()) - 3);
    const double* corner = &corners_[static_cast<std::size_t>(nearest) + 1];
    const double before = corner[0] - corner[-1];
    const double after = corner[1] - corner[0];
    const double distance = time - nearest;
    return *corner + distance * (distance < 0 ? before : after) +
           (after - before) * rounding(std::abs(distance));
}

void check_rate(const Format& format, double rate_hz)
{
    format.check();
    require(rate_hz >= format.bw_hz, "a sample rate of {} does not cover a channel of {}",
            hertz(rate_hz), hertz(format.bw_hz));
}

Waveform modulate(const std::vector<Hop>& hops, double rate_hz)
{
    require(rate_hz >= 4 * bit_rate && rate_hz <= 1e9, "a sample rate of {} is out of range",
            hertz(rate_hz));
    require(!hops.empty(), "a frame needs at least one hop");
    for (const Hop& hop : hops)
        require(std::abs(hop.offset_hz) <= rate_hz / 2,
                "a sample rate of {} does not reach a hop at {}: raise it", hertz(rate_hz),
                hertz(hop.offset_hz));
    const auto modulator = std::make_shared<const Modulator>(hops, rate_hz);
    return {modulator->size(), [modulator](auto first, auto count, Sample* out) {
                modulator->render(first, count, out);
            }};
}

Samples transmit(const Format& format, const Bytes& payload, double rate_hz)
{
    check_rate(format, rate_hz);
    return modulate(encode(format, payload), rate_hz).samples();
}

} // namespace gr::chirphop::lr_fhss
