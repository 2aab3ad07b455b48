// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/coding/decoder.h"

namespace gr::chirphop::lora {

/// A code around a LoRa frame's own, which a receiver takes off before it decodes.
class OuterCode
{
public:
    virtual ~OuterCode() = default;

    /// For the frame record.
    virtual std::string name() const = 0;

    /// Whole interleaver blocks that follow the frame that a header announces.
    virtual int extra_blocks(const Header& header) const = 0;

    struct Plain {
        Header header;
        SoftSymbols symbols;
        std::vector<Decision> sent; ///< of all the symbols on the air
    };

    /// The plain frame inside, with better soft values. Nothing if the frame does not have the
    /// code.
    virtual std::optional<Plain> take_off(const SoftSymbols& symbols,
                                          const Header& header) const = 0;
};

} // namespace gr::chirphop::lora
