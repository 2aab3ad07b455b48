// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::chirphop::dsp {

constexpr double two_pi = 2 * M_PI;

/// exp(2 pi j turns)
inline Sample phasor(double turns)
{
    return std::polar(1.0F, static_cast<float>(two_pi * (turns - std::rint(turns))));
}

/// arg(value) / 2 pi, within 1e-7, in a third of the time that std::arg takes (Abramowitz and
/// Stegun 1964, 4.4.49).
inline double turns_of(Sample value)
{
    const double re = std::abs(value.real());
    const double im = std::abs(value.imag());
    const double x = std::min(re, im) / (std::max(re, im) + 1e-300);
    const double q = x * x;
    const double low = 1 + q * (-0.3333314528 + q * (0.1999355085 - q * 0.1420889944));
    const double high =
        0.1065626393 +
        q * (-0.0752896400 + q * (0.0429096138 + q * (-0.0161657367 + q * 0.0028662257)));
    const double octant = x * (low + q * q * (q * q) * high) * (1 / two_pi);
    const double quadrant = 0.125 + (im > re ? 0.125 - octant : octant - 0.125);
    return std::copysign(0.25 - std::copysign(0.25 - quadrant, value.real()), value.imag());
}

/// std::abs and std::norm guard against overflow, at many times the cost.
inline float power_of(Sample x) { return x.real() * x.real() + x.imag() * x.imag(); }
inline float magnitude_of(Sample x) { return std::sqrt(power_of(x)); }

/// Whether all are numbers, and small enough to compute with.
inline bool are_ordinary(const Samples& samples)
{
    return std::all_of(samples.begin(), samples.end(),
                       [](Sample sample) { return power_of(sample) < 1e24F; });
}

template <typename Number>
constexpr Number squared(Number x)
{
    return x * x;
}

inline double to_db(double power) { return 10 * std::log10(power); }
inline double from_db(double db) { return std::pow(10, db / 10); }

/// The remainder in 0 to modulus - 1, also of a negative value.
template <typename Integer>
constexpr Integer wrap(Integer value, Integer modulus)
{
    return (value % modulus + modulus) % modulus;
}

/// Rounds in one instruction, where std::lround is a call.
inline int nearest(double value) { return static_cast<int>(std::lrint(value)); }

/// The remainder nearest to zero.
constexpr int wrap_signed(int value, int modulus)
{
    return wrap(value + modulus / 2, modulus) - modulus / 2;
}

constexpr int parity(unsigned word) { return __builtin_parity(word); }

constexpr int ceil_div(int value, int divisor) { return (value + divisor - 1) / divisor; }

/// I1(x) / I0(x), within 0.04.
inline double bessel_ratio(double x) { return x / (0.5 + std::sqrt(x * x + 2.25)); }

/// Makes log_bessel() exact at zero and at infinity.
constexpr double bessel_knee = 1.178;

/// ln I0(x), within 0.07.
inline double log_bessel(double x)
{
    const double root = std::sqrt(x * x + bessel_knee * bessel_knee);
    return root - bessel_knee - 0.5 * std::log((root + 0.5) / (bessel_knee + 0.5));
}

/// ln(exp(a) + exp(b))
inline double log_add(double a, double b)
{
    return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

template <typename Container>
int index_of_max(const Container& values)
{
    return static_cast<int>(std::max_element(values.begin(), values.end()) - values.begin());
}

/// The value that has `rank` smaller ones.
template <typename Container>
auto nth_smallest(Container values, std::size_t rank)
{
    const auto place = values.begin() + static_cast<std::ptrdiff_t>(rank);
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

template <typename Container>
auto median(Container values)
{
    const std::size_t middle = values.size() / 2;
    return nth_smallest(std::move(values), middle);
}

/// Adds value by value. An empty sum counts as zeros.
inline void add_into(std::vector<float>& sum, const std::vector<float>& more)
{
    sum.resize(more.size());
    std::transform(sum.begin(), sum.end(), more.begin(), sum.begin(), std::plus<>());
}

inline std::vector<float> sum_of(std::vector<float> first, const std::vector<float>& second)
{
    add_into(first, second);
    return first;
}

/// A phase that is quadratic in the sample index n: a chirp, or a drifting carrier.
struct Sweep {
    double turns = 0; ///< at n = 0
    double rate = 0;  ///< turns a sample, at n = 0
    double slope = 0; ///< change of the rate a sample

    double at(double n) const { return turns + n * (rate + n * slope / 2); }
    /// The same sweep, with its origin moved to n.
    Sweep from(double n) const { return {at(n), rate + n * slope, slope}; }
    Sweep operator-() const { return {-turns, -rate, -slope}; }
    Sweep operator+(const Sweep& other) const
    {
        return {turns + other.turns, rate + other.rate, slope + other.slope};
    }
};

} // namespace gr::chirphop::dsp
