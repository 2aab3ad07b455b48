// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/fft.h"

#include <array>

namespace gr::chirphop::dsp {

/// The passes and twiddle factors of the FFT kernel, for one size and direction. A pass of radix R
/// and stride s, with m butterflies and w = exp(sign 2 pi j / (R m)), computes for p < m and q < s
///
///     y[q + s (R p + k)] = w^(p k) sum over r of x[q + s (p + m r)] w^(m r k)
///
/// The next pass has the stride R s. After the last, with m = 1, the bins are in order.
struct FftPlan {
    /// As many samples as the widest vector holds, so that all later strides are whole vectors.
    static constexpr int first_radix = 8;

    /// Whether the kernel can do this size: 8 times a product of 2s, 3s and 5s, from 64 on.
    static bool suits(int size);

    FftPlan(int size, Fft::Direction direction);

    /// A factor, as a vector of samples is multiplied by it.
    struct Twiddle {
        float re;
        std::array<float, 2> signed_im; ///< -im, im
    };

    struct Pass {
        int radix;
        int stride;
        int butterflies;
        std::vector<Twiddle> twiddles; ///< for each p, those of k = 1 to R - 1
    };

    /// The distance between the rows of first_twiddles. The gap puts them in different cache sets.
    int twiddle_row() const { return size / first_radix + first_radix; }

    int size;
    int sign;
    Buffer first_twiddles;    ///< a row for each k from 1 on
    std::vector<Pass> passes; ///< after the first
};

} // namespace gr::chirphop::dsp
