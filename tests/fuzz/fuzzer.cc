// SPDX-License-Identifier: GPL-3.0-or-later

// libFuzzer's entry. The environment variable HARNESS chooses one; scripts/fuzz runs them all.

#include "fuzz/harnesses.h"

#include <cstdint>
#include <stdexcept>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    static const char* const name = std::getenv("HARNESS");
    static const auto& harness = gr::chirphop::test::harnesses().at(name != nullptr ? name : "");
    try {
        harness({data, data + size});
    } catch (const std::invalid_argument&) {
        // A refusal is the right answer to most inputs.
    }
    return 0;
}
