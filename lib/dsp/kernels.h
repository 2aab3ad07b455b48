// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/maths.h"

#include <array>

namespace gr::chirphop::dsp {

struct Range {
    float min;
    float max;
};

/// A half-band filter's taps at distances 1, 3, ... from its centre tap of 1/2.
constexpr int half_band_taps = 6;
using HalfBand = std::array<float, half_band_taps>;

struct PowerSums {
    float all;
    float clipped; ///< with each power limited to the given ceiling
};

/// The pieces whose powers piece_powers() measures, and the samples in each.
constexpr int power_pieces = 16;
constexpr int piece_samples = 8;

struct PieceSummary {
    float mean;
    float peak;
};

/// Short tones to correlate with, laid out so that all are tried at once.
struct ToneTable {
    static constexpr int length = 8;
    static constexpr int tones = 16;
    std::array<std::array<float, tones>, length> re, im;
};

struct Tone {
    int index;
    float energy;
};

/// An interpolating filter, for each fraction of a sample.
struct PolyphaseBank {
    static constexpr int taps = 16;
    static constexpr int phases = 1024;
    alignas(64) std::array<std::array<float, taps>, phases> weights;
};

/// One sample, in the times that interpolate() takes.
constexpr std::int64_t time_unit = std::int64_t{1} << 32;

/// Samples as 16-bit integers, with their parts apart. A vector unit takes twice as many at a time
/// as floats, and needs no shuffles to multiply them.
struct alignas(64) Pack {
    static constexpr int size = 32;
    /// The root of the summed squares that pack() gives them.
    static constexpr float norm = 32000;
    std::array<std::int16_t, size> re, im;
};

/// pack_powers() counts in steps of the noise power over this.
constexpr int steps_per_noise = 32;
/// It returns the sum of the powers, each limited to this.
constexpr int clipped_steps = 4 * steps_per_noise - 1;

struct FftPlan;
struct PackedFftPlan;

/// The inner loops. Each is written once, in dsp/simd, and compiled for any processor, for AVX2
/// and for AVX-512. Phases are good to 1e-4 rad, logarithms and exponentials to 1e-3.
struct Kernels {
    /// out = exp(2 pi j sweep)
    void (*sweep)(Sample* out, int count, Sweep sweep);

    /// out = in exp(2 pi j sweep). `out` may be `in`.
    void (*mix)(Sample* out, const Sample* in, int count, Sweep sweep);

    /// The sum of what mix() would write.
    Sample (*mix_sum)(const Sample* in, int count, Sweep sweep);

    /// out = a b, out = a b* and out = a b factor. `out` may be `a`.
    void (*multiply)(Sample* out, const Sample* a, const Sample* b, int count);
    void (*multiply_conjugate)(Sample* out, const Sample* a, const Sample* b, int count);
    void (*turn)(Sample* out, const Sample* a, const Sample* b, int count, Sample factor);

    /// The sum of a b*.
    Sample (*correlate)(const Sample* a, const Sample* b, int count);

    /// out = in / |in|, or 0.
    void (*keep_phases)(Sample* out, const Sample* in, int count);

    /// out = |in|^2
    PowerSums (*powers)(float* out, const Sample* in, int count, float ceiling);

    /// The sum of |in|^2.
    float (*energy)(const Sample* in, int count);

    /// The greatest of min(a, b, c). They are not negative.
    float (*greatest_minimum)(const float* a, const float* b, const float* c, int count);

    /// out = the mean of |in|^2 in each of `power_pieces` pieces.
    PieceSummary (*piece_powers)(float* out, const Sample* in);

    /// The sum of min(in, ceiling).
    float (*clipped_sum)(const float* in, int count, float ceiling);

    /// One step of a moving sum: `row` leaves `sums`, becomes min(scale in, ceiling), and enters
    /// again. Writes the places where the sum reaches `threshold`, and returns their number. The
    /// scale is below 1, and `count` is a whole number of packs.
    int (*slide)(std::uint16_t* sums, std::uint16_t* row, const std::uint16_t* in, int count,
                 float scale, int ceiling, int threshold, int* places);

    /// out = the sum of 2, 4 or 8 rows.
    void (*add_rows)(std::int16_t* out, const std::int16_t* const* rows, int row_count, int count);

    /// Writes the places of the values that reach `threshold`, and returns their number. `count` is
    /// a whole number of packs, and `places` has room for one more.
    int (*find_reaching)(const std::int16_t* in, int count, int threshold, int* places);

    /// The tone with the greatest |sum(row tone)|^2, summed over the rows of `in`.
    Tone (*strongest_tone)(const Sample* in, int rows, const ToneTable& tones);

    /// out = ln I0(|scale in + prior|) + offset, within `range`.
    void (*rician)(float* out, const Sample* in, int count, float scale, Sample prior, float offset,
                   Range range);

    /// out = weight ln((spread + |in|^2) / (spread + d^2)), within `range`, where d is the distance
    /// from `expected`, or from its circle if `any_phase`.
    void (*student)(float* out, const Sample* in, int count, Sample expected, bool any_phase,
                    float spread, float weight, Range range);

    /// The first place of the greatest value. VOLK's kernel breaks ties by processor.
    int (*index_of_max)(const float* in, int count);

    /// The sum of exp(in - reference), for in <= reference.
    float (*exp_sum)(const float* in, int count, float reference);

    /// Copies the values whose size lies within `sizes`, and zeroes the others and NaN. Returns the
    /// sum. `out` may be `in`.
    Sample (*copy_usable)(Sample* out, const Sample* in, int count, Range sizes);

    /// out = max(in, share max(its neighbours at this distance)). They are read beyond both ends.
    void (*spread)(float* out, const float* in, int count, int distance, float share);

    /// samples = factor samples / sqrt(powers)
    void (*whiten)(Sample* samples, const float* powers, int count, float factor);

    /// `out` becomes the sorted values without `leaving` and with `entering`. Both have an infinity
    /// before and after them, and room for 16 more.
    void (*rerank)(float* out, const float* sorted, int count, float leaving, float entering);

    /// Filters and halves the rate. out[n] is centred on in[2 n + 2 half_band_taps - 1], and
    /// 2 count + 4 half_band_taps - 2 samples are read.
    void (*halve)(Sample* out, const Sample* in, int count, const HalfBand& taps);

    /// out[n] is the filter of the nearest phase, on the samples from time + n step on.
    void (*interpolate)(Sample* out, const Sample* in, int count, std::int64_t time,
                        std::int64_t step, const PolyphaseBank& bank);

    /// out = the DFT of `in`, or of in weights unless those are null. See Fft.
    void (*fft)(Sample* out, const Sample* in, const Sample* weights, Sample* scratch,
                const FftPlan& plan);

    /// Makes `count` packs. Each has its own unit, which is the value of the integer 1.
    void (*pack)(Pack* out, float* units, const Sample* in, int count);
    void (*unpack)(Sample* out, const Pack* in, const float* units, int count);

    /// out = the DFT of in units factor weights, halved in each pass but the last. See PackedFft.
    void (*packed_fft)(Pack* out, const Pack* in, const float* units, float factor,
                       const Pack* weights, Pack* scratch, const PackedFftPlan& plan);

    /// out = steps_per_noise |in|^2 / noise, for up to 128 packs if the sum matters. Each part is
    /// first limited to 32 times the noise, which is from 1 to 2^24.
    int (*pack_powers)(std::uint16_t* out, const Pack* in, int count, float noise);
};

/// The fastest build that this processor runs, up to the one that CHIRPHOP_KERNELS names.
const Kernels& kernels();
/// All that it runs, from the portable one to the fastest.
std::vector<const Kernels*> runnable_kernels();

} // namespace gr::chirphop::dsp
