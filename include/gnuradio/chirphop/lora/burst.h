// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What passes between the stages of a LoRa receiver.

#include <gnuradio/chirphop/lora/soft_symbol.h>
#include <gnuradio/chirphop/record.h>
#include <gnuradio/chirphop/samples.h>

namespace gr::chirphop::lora {

/// One frame's samples, two to a chip, and what its preamble has shown. docs/blocks.md has the
/// keys.
struct Burst {
    Record about;
    Samples samples;
};

/// One frame's data symbols, and those keys of the frame record that do not depend on decoding.
struct SoftFrame {
    Record about;
    SoftSymbols symbols;
};

} // namespace gr::chirphop::lora
