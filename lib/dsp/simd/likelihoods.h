// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/simd/vectors.h"

namespace gr::chirphop::dsp {
namespace {

inline float within(float x, Range range) { return smaller(larger(x, range.min), range.max); }

inline float fast_log(float x)
{
    const auto bits = bit_cast<std::int32_t>(x);
    const float m = bit_cast<float>((bits & 0x007FFFFF) | 0x3F800000) - 1;
    const float log_mantissa =
        m * (0.9974442F + m * (-0.4712839F + m * (0.2256685F - m * 0.0587527F)));
    return static_cast<float>((bits >> 23) - 127) * 0.6931472F + log_mantissa;
}

inline float fast_exp(float x)
{
    const float octaves = larger(x, -80.F) * 1.442695F;
    const float whole = nearest_whole(octaves);
    const float f = octaves - whole;
    const float power = 1 + f * (0.6931472F + f * (0.2402265F + f * (0.0558F + f * 0.0096181F)));
    return power * bit_cast<float>((static_cast<std::int32_t>(whole) + 127) << 23);
}

void rician(float* out, const Sample* in, int count, float scale, Sample prior, float offset,
            Range range)
{
    const float* from = floats(in);
    constexpr auto knee = static_cast<float>(bessel_knee);
    const float prior_re = prior.real();
    const float prior_im = prior.imag();
#pragma omp simd
    for (int n = 0; n < count; ++n) {
        const float re = scale * from[2 * n] + prior_re;
        const float im = scale * from[2 * n + 1] + prior_im;
        const float root = std::sqrt(re * re + im * im + knee * knee); // as log_bessel()
        const float value =
            root - knee - 0.5F * fast_log((root + 0.5F) * (1 / (knee + 0.5F))) + offset;
        out[n] = within(value, range);
    }
}

void student(float* out, const Sample* in, int count, Sample expected, bool any_phase, float spread,
             float weight, Range range)
{
    const float* from = floats(in);
    const float re = any_phase ? 0 : 2 * expected.real();
    const float im = any_phase ? 0 : 2 * expected.imag();
    const float radius = any_phase ? 2 * magnitude_of(expected) : 0;
    const float expected_power = power_of(expected);
#pragma omp simd
    for (int n = 0; n < count; ++n) {
        const float i = from[2 * n];
        const float q = from[2 * n + 1];
        const float power = i * i + q * q;
        const float miss = power + expected_power - i * re - q * im - radius * std::sqrt(power);
        out[n] = within(weight * fast_log((spread + power) / (spread + larger(miss, 0.F))), range);
    }
}

float exp_sum(const float* in, int count, float reference)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int n = 0; n < count; ++n)
        sum += fast_exp(in[n] - reference);
    return sum;
}

} // namespace
} // namespace gr::chirphop::dsp
