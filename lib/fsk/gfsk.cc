// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/gfsk.h"

#include "dsp/maths.h"

namespace gr::chirphop::fsk {
namespace {

/// A pulse is followed for this many bits to each side. At BT 0.3, that leaves out 3e-7 of it.
constexpr int pulse_reach = 2;

} // namespace

GfskPhase::GfskPhase(Symbols symbols, double index, double bt)
    : symbols_(std::move(symbols)), sums_{0}, index_(index),
      sigma_(bt > 0 ? std::sqrt(std::log(2)) / (dsp::two_pi * bt) : 0)
{
    for (const std::int8_t symbol : symbols_)
        sums_.push_back(sums_.back() + symbol);
}

double GfskPhase::pulse(double time) const
{
    // The filtered ramp max(t, 0) is t Phi(t / sigma) + sigma phi(t / sigma).
    const auto ramp = [this](double t) {
        if (std::abs(t) >= 6 * sigma_)
            return std::max(t, 0.0);
        const double x = t / sigma_;
        return t * std::erfc(-x / M_SQRT2) / 2 +
               sigma_ * std::exp(-x * x / 2) / std::sqrt(dsp::two_pi);
    };
    return ramp(time) - ramp(time - 1);
}

double GfskPhase::at(double time) const
{
    const auto count = static_cast<int>(symbols_.size());
    const auto now = static_cast<int>(std::floor(time));
    const int first = std::clamp(now - pulse_reach, 0, count);
    double sum = sums_[first];
    for (int k = first; k < std::min(now + pulse_reach + 1, count); ++k)
        sum += symbols_[k] * pulse(time - k);
    return index_ / 2 * sum;
}

} // namespace gr::chirphop::fsk
