// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/kernels.h"

#include "base/require.h"
#include "dsp/simd/builds.h"

#include <cstdlib>

namespace gr::chirphop::dsp {

std::vector<const Kernels*> runnable_kernels()
{
    const char* variable = std::getenv("CHIRPHOP_KERNELS");
    const std::string cap = variable != nullptr && *variable != 0 ? variable : "avx512";
    require(
        cap == "portable" || cap == "avx2" || cap == "avx512",
        "the environment variable CHIRPHOP_KERNELS is '{}': unset it, or give portable, avx2 or "
        "avx512",
        cap);
    std::vector<const Kernels*> builds{&portable_build};
#ifdef __x86_64__
    __builtin_cpu_init();
    if (cap != "portable" && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        builds.push_back(&avx2_build);
    // VBMI2 leaves out the first processors with AVX-512, which lower their clock for it.
    if (cap == "avx512" && __builtin_cpu_supports("avx512vbmi2") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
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
