// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The kernels are written once, for vectors of any width, and compiled once for each instruction
// set. Every library header that they use is included here, before an instruction set is chosen,
// so that no shared inline function is compiled for it.

#include "dsp/fft_plan.h"
#include "dsp/kernels.h"
#include "dsp/packed_fft_plan.h"

#include <array>
#include <cstring>
#include <utility>

namespace gr::chirphop::dsp {

extern const Kernels portable_build; ///< SSE2 on x86-64, NEON on arm64
#ifdef __x86_64__
extern const Kernels avx2_build;
extern const Kernels avx512_build;
#endif

} // namespace gr::chirphop::dsp
