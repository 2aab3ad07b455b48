// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/maths.h"

namespace gr::chirphop {

/// Semtech's whitening, x^8 + x^6 + x^5 + x^4 + 1 from all ones. It is its own inverse.
inline Bytes whiten(Bytes bytes)
{
    unsigned state = 0xFF;
    for (std::uint8_t& byte : bytes) {
        byte ^= state;
        state = (state << 1 | dsp::parity(state & 0xB8)) & 0xFF;
    }
    return bytes;
}

} // namespace gr::chirphop
