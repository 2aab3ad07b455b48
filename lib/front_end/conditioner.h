// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <deque>
#include <optional>

namespace gr::chirphop {

/// Makes raw samples safe to compute with: zeroes NaN and infinities, brings an extreme scale into
/// the range where powers neither overflow nor vanish, and removes a steady DC offset.
class Conditioner
{
public:
    /// Works on blocks of a fixed length. `out` may be `in`.
    void process(Sample* out, const Sample* in, int count);

    /// The factor applied to the samples; 1 for any ordinary recording.
    double gain() const { return gain_; }

private:
    void choose_gain(const Sample* samples, int count);
    Sample steady_offset() const;

    double gain_ = 1;
    std::optional<double> highest_gain_; ///< none before the first signal
    int vanished_blocks_ = 0;
    std::deque<Sample> means_;
};

} // namespace gr::chirphop
