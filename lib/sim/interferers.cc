// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/interferers.h"

#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "base/require.h"
#include "dsp/kernels.h"

namespace gr::chirphop::sim {
namespace {

using Kind = Interferer::Kind;

/// Carriers lie within this many bandwidths of the centre.
constexpr double carrier_reach = 0.44;
/// A tone moves to another frequency after this time.
constexpr double tone_s = 4;
constexpr double fsk_bit_rate = 4800;
constexpr int fsk_bits = 192;
constexpr double click_s = 20e-6;
constexpr double burst_s = 2e-3;
/// Steady noise is made in pieces of this length.
constexpr double hiss_s = 0.05;
constexpr int payload_bytes = 12;
constexpr double mean_gain_step_s = 0.03;

/// The share of the time for which it is on the air.
double duty_of(Kind kind)
{
    switch (kind) {
    case Kind::tone:
    case Kind::hoppers:
    case Kind::hiss:
        return 1;
    case Kind::clicks:
        return 0.01;
    case Kind::bursts:
        return 0.1;
    default:
        return 0.5;
    }
}

double exponential(double mean, Random& random) { return -mean * std::log1p(-random.uniform()); }

/// Makes an interferer's transmissions, with unit power in the wanted band.
struct Source {
    double rate_hz;
    double bw_hz;
    Random& random;

    Samples next(Kind kind) const
    {
        switch (kind) {
        case Kind::tone:
            return carrier(1, dsp::nearest(tone_s * rate_hz), 0.0);
        case Kind::fsk:
            return carrier(fsk_bits, dsp::nearest(rate_hz / fsk_bit_rate), fsk_bit_rate / 2);
        case Kind::hoppers:
            return hopper();
        case Kind::clicks:
            return noise(click_s);
        case Kind::bursts:
            return noise(burst_s);
        case Kind::hiss:
            return noise(hiss_s);
        case Kind::downlinks:
            return chirps(125e3, true);
        default:
            return chirps(250e3, false);
        }
    }

    Samples carrier(int bits, int bit_samples, double deviation_hz) const
    {
        const double freq_hz = random.uniform(-carrier_reach, carrier_reach) * bw_hz;
        Samples samples(static_cast<std::size_t>(bits) * bit_samples);
        dsp::Sweep phase;
        for (std::size_t first = 0; first < samples.size(); first += bit_samples) {
            phase.rate =
                (freq_hz + (random.below(2) == 0 ? -deviation_hz : deviation_hz)) / rate_hz;
            dsp::kernels().sweep(&samples[first], bit_samples, phase);
            phase = phase.from(bit_samples);
        }
        return samples;
    }

    Samples noise(double seconds) const
    {
        Samples samples(std::max(1, dsp::nearest(seconds * rate_hz)));
        random.add_noise(samples, rate_hz / bw_hz);
        return samples;
    }

    Samples hopper() const
    {
        lr_fhss::Format format;
        format.hop_sequence_id = random.below(format.hop_sequences());
        return lr_fhss::transmit(format, random.bytes(payload_bytes), rate_hz);
    }

    Samples chirps(double own_bw_hz, bool invert_iq) const
    {
        lora::Format format;
        format.sf = 7 + random.below(4);
        format.bw_hz = own_bw_hz;
        format.invert_iq = invert_iq;
        return lora::transmit(format, random.bytes(payload_bytes), rate_hz);
    }
};

void step_gain(Samples& samples, double rate_hz, double range_db, Random& random)
{
    for (std::size_t index = 0; index < samples.size();) {
        const auto gain = static_cast<float>(std::sqrt(dsp::from_db(-random.uniform(0, range_db))));
        const auto length =
            static_cast<std::size_t>(exponential(mean_gain_step_s * rate_hz, random));
        for (const std::size_t end = std::min(samples.size(), index + length); index < end; ++index)
            samples[index] *= gain;
    }
}

/// Transmissions at random times. The recording may start within one.
Samples traffic(const Source& source, Kind kind, std::size_t size)
{
    Samples sum(size);
    const double duty = duty_of(kind);
    Samples sent = source.next(kind);
    double start = -source.random.uniform() * static_cast<double>(sent.size());
    for (;; sent = source.next(kind)) {
        const auto length = static_cast<double>(sent.size());
        start += exponential(length * (1 - duty) / duty, source.random);
        add_at(sum, sent, std::llround(start));
        start += length;
        if (start >= static_cast<double>(size))
            return sum;
    }
}

} // namespace

void check_interferers(const std::vector<Interferer>& interferers, double rate_hz)
{
    for (const auto& [kind, level_db] : interferers)
        require(
            rate_hz >= 250e3 ||
                (kind != Kind::hoppers && kind != Kind::downlinks && kind != Kind::wide_lora),
            "the interferer {} is wider than this simulation: give a bandwidth of 125 kHz or more",
            name_of(kind));
}

void disturb(std::vector<Samples>& antennas, double rate_hz, double bw_hz,
             const std::vector<Interferer>& interferers, Random& random)
{
    for (const auto& [kind, level_db] : interferers) {
        if (kind == Kind::gain_steps)
            continue;
        const Samples heard = traffic({rate_hz, bw_hz, random}, kind, antennas.front().size());
        const auto amplitude =
            static_cast<float>(std::sqrt(dsp::from_db(level_db) * bw_hz / rate_hz));
        for (Samples& samples : antennas) {
            const Sample gain = amplitude * dsp::phasor(random.uniform());
            for (std::size_t index = 0; index < samples.size(); ++index)
                samples[index] += gain * heard[index];
        }
    }
    // The radio's gain acts on all that is on the air.
    for (const auto& [kind, level_db] : interferers)
        for (Samples& samples : antennas)
            if (kind == Kind::gain_steps)
                step_gain(samples, rate_hz, level_db, random);
}

void EndlessInterferer::draw_next()
{
    if (is_gain()) {
        gain_ = static_cast<float>(std::sqrt(dsp::from_db(-random_.uniform(0, what_.level_db))));
        wait_ = 1 + std::llround(exponential(mean_gain_step_s * rate_hz_, random_));
        return;
    }
    const double duty = duty_of(what_.kind);
    sent_ = Source{rate_hz_, bw_hz_, random_}.next(what_.kind);
    used_ = 0;
    wait_ =
        std::llround(exponential(static_cast<double>(sent_.size()) * (1 - duty) / duty, random_));
}

void EndlessInterferer::disturb(Samples& samples, double noise)
{
    const auto amplitude = static_cast<float>(std::sqrt(dsp::from_db(what_.level_db) * noise));
    for (Sample& sample : samples) {
        if (wait_ == 0 && used_ == sent_.size())
            draw_next();
        if (wait_ > 0)
            --wait_;
        else
            sample += amplitude * sent_[used_++];
        sample *= gain_;
    }
}

} // namespace gr::chirphop::sim
