// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <cstddef>

namespace gr::chirphop::dsp {

/// Starts to bring these values into the cache. The channels take turns, and each touches a few
/// kilobytes here and there, which is too little for the processor to notice a pattern.
template <typename Value>
void prefetch(const Value* values, std::size_t count)
{
    constexpr std::size_t cache_line = 64;
    const auto* bytes = reinterpret_cast<const char*>(values);
    for (std::size_t offset = 0; offset < count * sizeof(Value); offset += cache_line)
        __builtin_prefetch(bytes + offset);
    // GCC takes a function that only prefetches for one without effect, and drops its calls.
    asm volatile("");
}

} // namespace gr::chirphop::dsp
