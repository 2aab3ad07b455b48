// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/beam.h"
#include "lora/demod/baseband.h"

#include <deque>

namespace gr::chirphop::lora {

/// How the antennas are combined for one frame.
struct Steering {
    dsp::PerAntenna weights; ///< of unit length
    dsp::Covariance noise;   ///< of one bin's noise and interference
};

/// A channel's antennas, as one spreading factor sees them. The synchroniser and the demodulator
/// work on one signal: the beam, which is steered at each frame in turn.
class AntennaArray
{
public:
    AntennaArray(std::vector<dsp::History>& samples, const SignalModel& model);
    AntennaArray(const AntennaArray&) = delete;
    AntennaArray& operator=(const AntennaArray&) = delete;

    int size() const { return static_cast<int>(samples_.size()); }
    const SignalModel& model() const { return antennas_.front().model; }

    /// One antenna as it was received.
    Baseband& antenna(int index) { return antennas_[index]; }
    dsp::History& samples(int index) { return samples_[index]; }

    /// A single antenna is its own beam.
    Baseband& beam() { return size() == 1 ? antennas_.front() : formed_.back().signal; }

    /// Also whitens the beam's `antennas`. Null changes nothing.
    void steer(const std::shared_ptr<const Steering>& steering);
    const std::shared_ptr<const Steering>& steering() const { return steering_; }

private:
    struct Formed {
        Formed(const std::vector<dsp::History>& samples, const SignalModel& model)
            : source(samples), signal(source, model)
        {
        }

        dsp::Beam source;
        Baseband signal;
    };

    std::vector<dsp::History>& samples_;
    std::deque<Baseband> antennas_;
    std::deque<Formed> formed_; ///< the whitened antennas, and last the beam
    std::shared_ptr<const Steering> steering_;
};

} // namespace gr::chirphop::lora
