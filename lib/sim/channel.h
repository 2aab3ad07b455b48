// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/channel_model.h>
#include <gnuradio/chirphop/samples.h>
#include <gnuradio/chirphop/trial.h>

#include <random>

namespace gr::chirphop::sim {

/// Seeded random numbers that are the same with every standard library.
class Random
{
public:
    explicit Random(std::uint64_t seed, std::uint64_t stream = 0);

    double uniform(double least = 0, double greatest = 1);
    int below(int count) { return static_cast<int>(engine_() % count); }
    Bytes bytes(int count);

    /// From now on, a link sends this frame again: with its payload and its transmitter's errors.
    void repeat(const Trial& trial) { repeated_ = {trial.payload, trial.arrivals.front()}; }
    const Arrival* repeated_arrival() const { return repeated_ ? &repeated_->second : nullptr; }
    Bytes payload(int count) { return repeated_ ? repeated_->first : bytes(count); }

    /// Adds white Gaussian noise of this power.
    void add_noise(Samples& samples, double power);

private:
    std::mt19937_64 engine_;
    std::optional<std::pair<Bytes, Arrival>> repeated_;
};

/// One frame's errors.
struct Errors {
    double clock; ///< the transmitter's rate over the nominal, less 1
    double cfo_hz;
    double drift_hz_s;
    double turns; ///< the carrier's phase at the first sample

    Errors(const ChannelModel& model, Random& random);

    Arrival arriving_at(double start_s) const
    {
        return {start_s, clock, cfo_hz, drift_hz_s, turns};
    }
};

/// A frame as it arrives: faded, moved to `offset_hz` plus its carrier error, and scaled to this
/// mean power. The clock error and the kinks are the transmitter's to make.
Samples propagate(Samples signal, double rate_hz, double offset_hz, double power,
                  const ChannelModel& model, const Errors& errors, Random& random);

/// Adds `signal` from sample `start` on, as far as `scene` reaches.
void add_at(Samples& scene, const Samples& signal, std::int64_t start);

} // namespace gr::chirphop::sim
