// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "lora/sync/estimate.h"

namespace gr::chirphop::lora {

/// Correlates one symbol's samples with all N chirps. A chirp of amplitude a gives a in its bin;
/// noise of power P within the bandwidth gives P / N in each.
class Correlator
{
public:
    Correlator(const dsp::SampleSource& samples, int sf);

    /// The matched filter. Every chirp is a cyclic shift of one, so it is a circular correlation;
    /// the fractional STO is a phase slope on the way. The result lasts until the next call.
    const dsp::Buffer& correlate(const Estimate& at, int direction = 1);

    /// Writes the symbol's 2 N samples to the start of `out`: aligned, limited to the bandwidth,
    /// multiplied by a down-chirp, and 2 N times too large.
    void dechirp(const Estimate& at, dsp::Buffer& out);

private:
    struct Tables;
    static const Tables& tables_of(int sf);

    /// Leaves bins -`half_width` to `half_width` - 1 of the aligned symbol in band_.
    void take_band(const Estimate& at, int half_width);

    const dsp::SampleSource& samples_;
    int chips_;
    const Tables& tables_;
    dsp::Buffer scratch_, window_, spectrum_, band_, bins_;
};

} // namespace gr::chirphop::lora
