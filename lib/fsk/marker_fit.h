// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "fsk/signal_model.h"

namespace gr::chirphop::fsk {

/// Correlates one waveform of the marker with the samples, at every carrier offset. The marker is
/// cut into segments, each with a phase of its own: one for coherent detection, and otherwise one
/// for each bit.
class MarkerFit
{
public:
    struct Peak {
        float share; ///< of the power that the marker explains, as a mean over the antennas
        double cfo;  ///< in turns a sample
    };

    struct Antenna {
        Sample gain; ///< its phase counts from the strongest antenna's
        float power;
    };

    MarkerFit(const SignalModel& model, Detection detection);

    /// The marker's `waveform` is taken to start at `sample`.
    Peak best_cfo(const std::deque<dsp::History>& antennas, std::int64_t sample,
                  const Samples& waveform);

    std::vector<Antenna> gains(const std::deque<dsp::History>& antennas, std::int64_t sample,
                               const Samples& waveform, double cfo);

    /// About -ln of the chance that noise reaches this share.
    double evidence(float share, std::size_t antennas) const;

private:
    /// Takes the marker's modulation off these samples, into product_. Returns their energy.
    float strip(const dsp::History& antenna, std::int64_t sample, const Samples& waveform);

    int segments_;
    int segment_samples_;
    double noise_bandwidth_;
    int fft_size_;
    int max_bin_;
    dsp::Fft fft_;
    dsp::Buffer scratch_, product_, padded_, spectrum_;
};

/// Where the parabola through three neighbours has its top, from the middle one.
inline double vertex(float before, float middle, float after)
{
    const float curvature = 2 * middle - before - after;
    return curvature > 0 ? std::clamp((after - before) / (2 * curvature), -1.0F, 1.0F) : 0;
}

} // namespace gr::chirphop::fsk
