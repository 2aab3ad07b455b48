// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "lora/demod/correlator.h"
#include "lora/sync/estimate.h"

namespace gr::chirphop::lora {

/// One channel's samples, as one spreading factor sees them.
struct Baseband {
    Baseband(const dsp::SampleSource& source, const SignalModel& of)
        : samples(source), model(of), correlator(source, of.sf)
    {
    }

    const dsp::SampleSource& samples;
    SignalModel model;
    Correlator correlator;
};

} // namespace gr::chirphop::lora
