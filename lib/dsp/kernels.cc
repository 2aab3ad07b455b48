// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/kernels.h"

#include <array>
#include <cstring>

namespace gr::chirphop::dsp {
namespace {

/// Samples between restarts of a sweep from double precision.
constexpr int stretch = 128;

template <typename To, typename From>
To bit_cast(From from)
{
    To to;
    std::memcpy(&to, &from, sizeof to);
    return to;
}

const float* floats(const Sample* samples) { return reinterpret_cast<const float*>(samples); }
float* floats(Sample* samples) { return reinterpret_cast<float*>(samples); }

float smaller(float a, float b) { return a < b ? a : b; }
float larger(float a, float b) { return a > b ? a : b; }
float within(float x, Range range) { return smaller(larger(x, range.min), range.max); }

/// Rounds by pushing the fraction out of the mantissa; unlike rint(), any vector unit can.
float nearest_whole(float x) { return (x + 0x1.8p23F) - 0x1.8p23F; }
double fraction_of(double x) { return x - ((x + 0x1.8p52) - 0x1.8p52); }

float fast_log(float x)
{
    const auto bits = bit_cast<std::int32_t>(x);
    const float m = bit_cast<float>((bits & 0x007FFFFF) | 0x3F800000) - 1;
    const float log_mantissa =
        m * (0.9974442F + m * (-0.4712839F + m * (0.2256685F - m * 0.0587527F)));
    return static_cast<float>((bits >> 23) - 127) * 0.6931472F + log_mantissa;
}

float fast_exp(float x)
{
    const float octaves = larger(x, -80) * 1.442695F;
    const float whole = nearest_whole(octaves);
    const float f = octaves - whole;
    const float power = 1 + f * (0.6931472F + f * (0.2402265F + f * (0.0558F + f * 0.0096181F)));
    return power * bit_cast<float>((static_cast<std::int32_t>(whole) + 127) << 23);
}

/// One stretch of a sweep, in single precision.
struct SweepPart {
    float turns, rate, half_slope;

    explicit SweepPart(const Sweep& sweep)
        : turns(static_cast<float>(fraction_of(sweep.turns))),
          rate(static_cast<float>(fraction_of(sweep.rate))),
          half_slope(static_cast<float>(sweep.slope / 2))
    {
    }

    /// Taylor series of the half angle, which is at most a quarter turn, then doubled.
    void at(int index, float& re, float& im) const
    {
        const auto n = static_cast<float>(index);
        const float phase = turns + n * (rate + n * half_slope);
        const float x = static_cast<float>(M_PI) * (phase - nearest_whole(phase));
        const float q = x * x;
        const float sine =
            x * (1 + q * (-1.F / 6 + q * (1.F / 120 + q * (-1.F / 5040 + q * (1.F / 370000)))));
        const float cosine =
            1 + q * (-0.5F + q * (1.F / 24 + q * (-1.F / 720 + q * (1.F / 41430))));
        re = 1 - 2 * sine * sine;
        im = 2 * sine * cosine;
    }
};

void sweep(Sample* out, int count, Sweep sweep)
{
    for (int first = 0; first < count; first += stretch) {
        const SweepPart part(sweep.from(first));
        float* to = floats(out + first);
        const int length = std::min(stretch, count - first);
#pragma omp simd
        for (int n = 0; n < length; ++n)
            part.at(n, to[2 * n], to[2 * n + 1]);
    }
}

void mix(Sample* out, const Sample* in, int count, Sweep sweep)
{
    for (int first = 0; first < count; first += stretch) {
        const SweepPart part(sweep.from(first));
        const float* from = floats(in + first);
        float* to = floats(out + first);
        const int length = std::min(stretch, count - first);
#pragma omp simd
        for (int n = 0; n < length; ++n) {
            float re = 0;
            float im = 0;
            part.at(n, re, im);
            const float i = from[2 * n];
            const float q = from[2 * n + 1];
            to[2 * n] = i * re - q * im;
            to[2 * n + 1] = i * im + q * re;
        }
    }
}

Sample mix_sum(const Sample* in, int count, Sweep sweep)
{
    float sum_re = 0;
    float sum_im = 0;
    for (int first = 0; first < count; first += stretch) {
        const SweepPart part(sweep.from(first));
        const float* from = floats(in + first);
        const int length = std::min(stretch, count - first);
#pragma omp simd reduction(+ : sum_re, sum_im)
        for (int n = 0; n < length; ++n) {
            float re = 0;
            float im = 0;
            part.at(n, re, im);
            sum_re += from[2 * n] * re - from[2 * n + 1] * im;
            sum_im += from[2 * n] * im + from[2 * n + 1] * re;
        }
    }
    return {sum_re, sum_im};
}

PowerSums powers(float* out, const Sample* in, int count, float ceiling)
{
    const float* from = floats(in);
    float all = 0;
    float clipped = 0;
#pragma omp simd reduction(+ : all, clipped)
    for (int n = 0; n < count; ++n) {
        const float power = from[2 * n] * from[2 * n] + from[2 * n + 1] * from[2 * n + 1];
        out[n] = power;
        all += power;
        clipped += smaller(power, ceiling);
    }
    return {all, clipped};
}

float clipped_sum(const float* in, int count, float ceiling)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int n = 0; n < count; ++n)
        sum += smaller(in[n], ceiling);
    return sum;
}

int slide(std::uint16_t* sums, std::uint16_t* row, const float* in, int count, float scale,
          float ceiling, int threshold, int* places)
{
#pragma omp simd
    for (int n = 0; n < count; ++n) {
        const auto entry = static_cast<std::uint16_t>(smaller(in[n] * scale, ceiling));
        sums[n] = static_cast<std::uint16_t>(sums[n] + entry - row[n]);
        row[n] = entry;
    }
    // Few sums reach the threshold, so they are tested in groups first.
    constexpr int group = 32;
    const auto least = static_cast<std::uint16_t>(threshold);
    int found = 0;
    for (int first = 0; first < count; first += group) {
        const int end = std::min(count, first + group);
        std::uint16_t greatest = least;
        if (end - first == group) {
            greatest = 0;
            for (int n = 0; n < group; ++n)
                greatest = sums[first + n] > greatest ? sums[first + n] : greatest;
        }
        for (int n = first; greatest >= least && n < end; ++n) {
            places[found] = n;
            found += sums[n] >= least ? 1 : 0;
        }
    }
    return found;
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
        out[n] = within(weight * fast_log((spread + power) / (spread + larger(miss, 0))), range);
    }
}

int index_of_max(const float* in, int count)
{
    // Floats compare as integers do, once the negative ones are mirrored.
    const auto order = [](float value) {
        const auto bits = bit_cast<std::int32_t>(value);
        return bits ^ (bits >> 31 & INT32_MAX);
    };
    std::int32_t greatest = INT32_MIN;
    for (int n = 0; n < count; ++n)
        greatest = std::max(greatest, order(in[n]));
    int first = count;
    for (int n = 0; n < count; ++n)
        first = std::min(first, order(in[n]) == greatest ? n : count);
    return first;
}

float exp_sum(const float* in, int count, float reference)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int n = 0; n < count; ++n)
        sum += fast_exp(in[n] - reference);
    return sum;
}

void halve(Sample* out, const Sample* in, int count, const HalfBand& taps)
{
    // The taps meet only the even samples; gathered, they lie side by side for a vector unit.
    std::array<std::uint64_t, stretch + 2 * half_band_taps> even;
    std::array<std::uint64_t, stretch + 2 * half_band_taps> odd;
    std::array<float, 2 * (stretch + 2 * half_band_taps)> evens;
    std::array<float, 2 * stretch> centres;
    const HalfBand weights = taps;
    for (int first = 0; first < count; first += stretch) {
        const int length = std::min(stretch, count - first);
        const Sample* from = in + 2 * first;
        for (int n = 0; n < length + 2 * half_band_taps - 1; ++n) {
            std::memcpy(&even[n], from + 2 * n, sizeof(Sample));
            std::memcpy(&odd[n], from + 2 * n + 1, sizeof(Sample));
        }
        std::memcpy(evens.data(), even.data(), sizeof evens);
        std::memcpy(centres.data(), &odd[half_band_taps - 1], sizeof centres);
        float* to = floats(out + first);
#pragma omp simd
        for (int n = 0; n < 2 * length; ++n) {
            float sum = 0.5F * centres[n];
#pragma GCC unroll 8
            for (int tap = 0; tap < half_band_taps; ++tap)
                sum += weights[tap] * (evens[n + 2 * (half_band_taps - 1 - tap)] +
                                       evens[n + 2 * (half_band_taps + tap)]);
            to[n] = sum;
        }
    }
}

template <auto Body>
struct Portable {
    static constexpr auto call = Body;
};

template <template <auto> class Build>
constexpr Kernels built{Build<sweep>::call,   Build<mix>::call,         Build<mix_sum>::call,
                        Build<powers>::call,  Build<clipped_sum>::call, Build<slide>::call,
                        Build<rician>::call,  Build<student>::call,     Build<index_of_max>::call,
                        Build<exp_sum>::call, Build<halve>::call};

#ifdef __x86_64__
template <auto Body>
struct Avx2;

template <typename Result, typename... Args, Result (*Body)(Args...)>
struct Avx2<Body> {
    [[gnu::target("avx2,fma"), gnu::flatten]] static Result call(Args... args)
    {
        return Body(args...);
    }
};
#endif

} // namespace

const Kernels& portable_kernels() { return built<Portable>; }

const Kernels& kernels()
{
#ifdef __x86_64__
    static const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (has_avx2)
        return built<Avx2>;
#endif
    return portable_kernels();
}

} // namespace gr::chirphop::dsp
