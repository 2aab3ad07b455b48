// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

namespace gr::chirphop {

/// A copy that is small enough to keep. An SFusion frame's soft values take up to megabytes.
inline Frame without_soft_values(Frame frame)
{
    if (auto* details = std::get_if<SfusionDetails>(&frame.details))
        details->soft = lora::SoftSymbols();
    return frame;
}

/// The same, and without its Frame::copy.
inline Frame without_copy(Frame frame)
{
    frame.copy.reset();
    return without_soft_values(std::move(frame));
}

} // namespace gr::chirphop
