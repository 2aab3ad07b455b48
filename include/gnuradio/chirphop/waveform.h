// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/samples.h>

#include <functional>
#include <utility>

namespace gr::chirphop {

/// One transmitted frame. Its samples are made on demand, so a long frame takes no memory.
class CHIRPHOP_API Waveform
{
public:
    using Render = std::function<void(std::int64_t first, std::size_t count, Sample* out)>;

    Waveform(std::int64_t size, Render render) : size_(size), render_(std::move(render)) {}

    std::int64_t size() const { return size_; }

    /// Writes samples `first` to `first + count - 1`; those outside the frame are zero.
    void render(std::int64_t first, std::size_t count, Sample* out) const
    {
        render_(first, count, out);
    }

    /// The whole frame. Refused above 2^28 samples: use render() for those.
    Samples samples() const;

private:
    std::int64_t size_;
    Render render_;
};

} // namespace gr::chirphop
