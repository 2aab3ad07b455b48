// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/filters.h"

#include "dsp/kernels.h"

namespace gr::chirphop::dsp {

double windowed_sinc(double time, double cutoff, double half_length, double beta)
{
    if (std::abs(time) > half_length)
        return 0;
    const double sinc = time == 0 ? 2 * cutoff : std::sin(two_pi * cutoff * time) / (M_PI * time);
    const double shape = std::sqrt(1 - squared(time / half_length));
    return sinc * std::cyl_bessel_i(0, beta * shape) / std::cyl_bessel_i(0, beta);
}

namespace {

constexpr int taps = PolyphaseBank::taps;

const PolyphaseBank& interpolator()
{
    constexpr double half_length = taps / 2.0;
    constexpr double kaiser_beta = 7.5; // images are about 75 dB down; more narrows the passband
    static const PolyphaseBank bank = [] {
        PolyphaseBank made;
        for (int phase = 0; phase < PolyphaseBank::phases; ++phase)
            for (int tap = 0; tap < taps; ++tap) {
                const double time =
                    tap + 1 - half_length - static_cast<double>(phase) / PolyphaseBank::phases;
                made.weights[phase][tap] =
                    static_cast<float>(windowed_sinc(time, 0.5, half_length, kaiser_beta));
            }
        return made;
    }();
    return bank;
}

} // namespace

Resampler::Resampler(double step)
    : step_(step), pending_(taps / 2 - 1), pending_start_(1 - taps / 2)
{
}

void Resampler::push(const Sample* samples, int count, Samples& out)
{
    pending_.resize(pending_.size() + count);
    std::copy_n(samples, count, pending_.end() - count);
    const auto held = static_cast<std::int64_t>(pending_.size());

    // The time of an output's first tap, within pending_. Each call starts from the exact one.
    const double lead = static_cast<double>(pending_start_) + taps / 2.0 - 1;
    const std::int64_t time =
        std::llround((static_cast<double>(produced_) * step_ - lead) * time_unit);
    const std::int64_t step = std::llround(step_ * time_unit);
    const std::int64_t room = (held - taps) * time_unit - time;
    if (room < 0)
        return;
    const auto made = static_cast<int>(room / step + 1);
    out.resize(out.size() + made);
    kernels().interpolate(&*(out.end() - made), pending_.data(), made, time, step, interpolator());
    produced_ += made;

    // The last output's samples stay, so that rounding cannot put the next one before them.
    const std::int64_t used = (time + (made - 1) * step) / time_unit;
    pending_.erase(pending_.begin(), pending_.begin() + used);
    pending_start_ += used;
}

} // namespace gr::chirphop::dsp
