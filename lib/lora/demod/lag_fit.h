// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/lag.h"
#include "lora/sync/tracker.h"

namespace gr::chirphop::lora {

/// What a lag of so many chips does to the chirps of a track, on a path `delay` chips after it.
Lag lag_on(const Track& track, double lag_chips, double delay = 0);

/// Samples in which one frame's lag has been undone, so that its chirps are ideal ones.
class Straightened final : public dsp::SampleSource
{
public:
    Straightened(const dsp::SampleSource& samples, Lag lag)
        : samples_(samples), lag_(std::move(lag))
    {
    }

    std::int64_t end() const override { return samples_.end(); }
    const Sample* read(std::int64_t first, int count, dsp::Buffer& scratch) const override;

private:
    const dsp::SampleSource& samples_;
    Lag lag_;
};

/// The lag, in chips, that best fits a decoded frame. Without a `rough` one, the result is only
/// that: a track that was fitted without the lag is itself slightly off.
double fit_lag(const Track& track, const dsp::SampleSource& samples,
               std::optional<double> rough = {});

} // namespace gr::chirphop::lora
