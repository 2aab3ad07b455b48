// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/multi_receiver.h>

#include "front_end/spectra.h"

#include <cmath>
#include <functional>
#include <memory>

namespace gr::chirphop {

/// A stretch of time. It is empty if it ends before it starts.
struct TimeSpan {
    double start_s;
    double end_s;
};

/// A modem's receiver on one channel: what each modem implements to be fed by the front end.
class ChannelReceiver
{
public:
    virtual ~ChannelReceiver() = default;

    /// Takes the channel's next samples from each antenna, which it may change, and returns the
    /// frames that they complete. The frames' times count from the first sample that it was given.
    /// One with a Frame::copy is only for the Combiner, and is not counted.
    virtual std::vector<Frame> push(std::vector<Samples>& antennas) = 0;

    /// Ends the input and returns the remaining frames.
    virtual std::vector<Frame> finish() = 0;

    /// Its own copy of the frame, if its samples hold that. It may follow finish().
    virtual std::optional<Frame> look_for(const Cue& /*cue*/) { return std::nullopt; }

    /// While this is on, the receiver leaves out its costliest work.
    virtual void shed_load(bool /*is_on*/) {}

    virtual Counters counters() const = 0;

    /// Whether it is in the middle of what may be a frame.
    virtual bool is_busy() const { return false; }

    /// The same from the first sign of a preamble on, for a transmitter that listens first.
    virtual bool hears_signal() const { return is_busy(); }

    /// The time in which it may have lost a frame lately. Only there is it given a second pass.
    virtual TimeSpan unresolved() const { return {-INFINITY, INFINITY}; }
};

/// Counts a frame and its preamble as a channel does. A `count` of -1 takes that back.
inline void add_to(Counters& counters, Crc crc, Refusal refusal, int count)
{
    counters.preambles += count;
    (crc == Crc::bad ? counters.bad : counters.frames) += count;
    if (crc == Crc::bad && refusal != Refusal::crc)
        (refusal == Refusal::cut_off ? counters.cut_off : counters.unreliable) += count;
}

inline void add_to(Counters& counters, const Frame& frame, int count)
{
    if (!frame.copy)
        add_to(counters, frame.crc, frame.refusal, count);
}

/// What a modem asks of the front end for one channel, and how to make its receiver.
struct ChannelRequest {
    Subband subband;
    std::function<std::unique_ptr<ChannelReceiver>()> make_receiver;
    /// Seconds for which a frame waits for a better copy from another channel. Null: none.
    std::function<double(const Frame&)> hold_s{};
};

/// A request for each of `config.channels`, with its subband and a Receiver(config, channel).
template <typename Receiver, typename Config>
std::vector<ChannelRequest> requests_for(const Config& config, const std::vector<Subband>& subbands)
{
    const auto shared = std::make_shared<const Config>(config);
    std::vector<ChannelRequest> requests;
    for (std::size_t index = 0; index < subbands.size(); ++index)
        requests.push_back({subbands[index], [shared, index] {
                                return std::make_unique<Receiver>(*shared, shared->channels[index]);
                            }});
    return requests;
}

/// A modem's own configuration, with what a Listening says for all modems.
template <typename Config>
Config with_input_of(const Listening& listening, Config config)
{
    config.rate_hz = listening.rate_hz;
    config.center_hz = listening.center_hz;
    config.show_bad = listening.show_bad;
    config.threads = listening.threads;
    config.air = listening.air;
    return config;
}

/// The reverse: a Listening for that modem alone.
template <typename Config>
Listening listening_for(const Config& config, int antennas)
{
    return {config.rate_hz,  config.center_hz, antennas,  {modem_config(config)},
            config.show_bad, config.threads,   config.air};
}

} // namespace gr::chirphop
