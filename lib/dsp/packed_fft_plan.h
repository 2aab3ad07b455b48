// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/kernels.h"

#include <vector>

namespace gr::chirphop::dsp {

/// The twiddle factors of the FFT kernel for packs. Its passes are those of an FftPlan, in radix 4,
/// and the last may be of radix 2. All others halve their results, which keeps the energy the same.
struct PackedFftPlan {
    /// Four packs.
    static constexpr int min_size = 128;

    /// The size is a power of two. Each is planned once in a process.
    static const PackedFftPlan& of(int size);

    explicit PackedFftPlan(int size);

    int size;
    int halvings = 0;
    /// For each pass but the last, and in it for each pack or stride, whichever is longer: half the
    /// factors of k = 1 to 3.
    std::vector<Pack> twiddles;
};

/// These values, whose size is at most 1, as the kernel takes its factors.
Pack as_factors(const Sample* values);

} // namespace gr::chirphop::dsp
