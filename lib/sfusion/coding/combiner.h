// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/stages.h"
#include "sfusion/coding/coding.h"

#include <deque>

namespace gr::chirphop::sfusion {

/// A received frame's soft symbols, with its record and the key `length`.
lora::SoftFrame soft_frame_of(const Frame& frame);

/// Chen et al. (2025), section 6.2.5: adds up what several receivers have of one frame.
class Combiner
{
public:
    Combiner(double window_s, lora::Decoding decoding);

    /// The frame's record, the first time that its sum decodes.
    /// Throws std::invalid_argument if the record does not fit the symbols.
    std::optional<Record> add(const lora::SoftFrame& soft);

private:
    struct Sum {
        Record about; ///< of the first receiver
        lora::SoftSymbols symbols;
        int receivers = 0;
        bool is_decoded = false;
    };

    double window_s_;
    lora::Decoding decoding_;
    std::deque<Sum> sums_;
};

} // namespace gr::chirphop::sfusion
