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

/// The fused inner loops that VOLK has no kernel for. Each is written once, and compiled both for
/// any processor and for AVX2. Phases are good to 1e-4 rad, logarithms and exponentials to 1e-3.
struct Kernels {
    /// out = exp(2 pi j sweep)
    void (*sweep)(Sample* out, int count, Sweep sweep);

    /// out = in exp(2 pi j sweep). `out` may be `in`.
    void (*mix)(Sample* out, const Sample* in, int count, Sweep sweep);

    /// The sum of what mix() would write.
    Sample (*mix_sum)(const Sample* in, int count, Sweep sweep);

    /// out = |in|^2
    PowerSums (*powers)(float* out, const Sample* in, int count, float ceiling);

    /// The sum of min(in, ceiling).
    float (*clipped_sum)(const float* in, int count, float ceiling);

    /// One step of a moving sum: `row` leaves `sums`, becomes min(scale in, ceiling), and enters
    /// again. Writes the places where the sum reaches `threshold`, and returns their number.
    int (*slide)(std::uint16_t* sums, std::uint16_t* row, const float* in, int count, float scale,
                 float ceiling, int threshold, int* places);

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

    /// Filters and halves the rate. out[n] is centred on in[2 n + 2 half_band_taps - 1], and
    /// 2 count + 4 half_band_taps - 2 samples are read.
    void (*halve)(Sample* out, const Sample* in, int count, const HalfBand& taps);
};

/// The fastest set that this processor runs.
const Kernels& kernels();
const Kernels& portable_kernels();

} // namespace gr::chirphop::dsp
