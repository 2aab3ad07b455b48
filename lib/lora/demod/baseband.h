// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "dsp/spatial.h"
#include "lora/demod/correlator.h"
#include "lora/sync/estimate.h"

namespace gr::chirphop::lora {

/// The correlator's bins of one symbol, on each antenna.
using AntennaBins = boost::container::static_vector<const dsp::Buffer*, dsp::max_antennas>;

/// One channel's samples, as one spreading factor sees them.
struct Baseband {
    Baseband(const dsp::SampleSource& source, const SignalModel& of)
        : samples(source), model(of), correlator(source, of.sf)
    {
    }

    /// Correlates on each of `antennas`, or on the samples if there are none. The result lasts
    /// until the next correlation.
    AntennaBins correlate_antennas(const Estimate& at, int direction = 1)
    {
        AntennaBins bins;
        for (Baseband* antenna : antennas)
            bins.push_back(&antenna->correlator.correlate(at, direction));
        if (bins.empty())
            bins.push_back(&correlator.correlate(at, direction));
        return bins;
    }

    const dsp::SampleSource& samples;
    SignalModel model;
    Correlator correlator;
    /// Where the samples are a beam: its antennas, whitened so that their noises are independent
    /// and as strong as the beam's.
    std::vector<Baseband*> antennas;
};

} // namespace gr::chirphop::lora
