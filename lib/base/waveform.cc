// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/waveform.h>

#include "base/require.h"

namespace gr::chirphop {

Samples Waveform::samples() const
{
    constexpr std::int64_t max_samples = 1 << 28;
    require(size_ <= max_samples,
            "the frame has {} samples, more than the {} that are made at once: lower the rate",
            size_, max_samples);
    Samples all(size_);
    render(0, all.size(), all.data());
    return all;
}

} // namespace gr::chirphop
