# SPDX-License-Identifier: GPL-3.0-or-later
# These let loops vectorise. Unlike -ffast-math, they keep NaN and the order of sums.
set(vectorise_options -fopenmp-simd -fno-math-errno -fno-trapping-math
    $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range -fno-semantic-interposition>)
