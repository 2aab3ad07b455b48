// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/kernels.h"

#include "dsp/simd/builds.h"

namespace gr::chirphop::dsp {

std::vector<const Kernels*> runnable_kernels()
{
    std::vector<const Kernels*> builds{&portable_build};
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        builds.push_back(&avx2_build);
    // VBMI2 leaves out the first processors with AVX-512, which lower their clock for it.
    if (__builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        builds.push_back(&avx512_build);
#endif
    return builds;
}

const Kernels& kernels()
{
    static const Kernels& fastest = *runnable_kernels().back();
    return fastest;
}

} // namespace gr::chirphop::dsp
