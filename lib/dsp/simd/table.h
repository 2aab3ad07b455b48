// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/simd/fft_passes.h"
#include "dsp/simd/filtering.h"
#include "dsp/simd/likelihoods.h"
#include "dsp/simd/packed_fft_passes.h"
#include "dsp/simd/packs.h"
#include "dsp/simd/statistics.h"
#include "dsp/simd/sweeps.h"

namespace gr::chirphop::dsp {
namespace {

constexpr Kernels table{sweep,
                        mix,
                        mix_sum,
                        multiply,
                        multiply_conjugate,
                        turn,
                        correlate,
                        keep_phases,
                        powers,
                        energy,
                        greatest_minimum,
                        piece_powers,
                        clipped_sum,
                        slide,
                        add_rows,
                        find_reaching,
                        strongest_tone,
                        rician,
                        student,
                        index_of_max,
                        exp_sum,
                        copy_usable,
                        spread,
                        whiten,
                        rerank,
                        halve,
                        interpolate,
                        fft,
                        pack,
                        unpack,
                        packed_fft,
                        pack_powers};

} // namespace
} // namespace gr::chirphop::dsp
