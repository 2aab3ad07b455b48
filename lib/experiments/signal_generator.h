// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/modem.h>

#include "sim/stream_channel.h"

namespace gr::chirphop::sim {

/// Makes one stream of any number of frames, with gaps between them and through a channel. With a
/// channel, there is a gap at each end too, and the whole is scaled so that it does not clip.
class SignalGenerator
{
public:
    using Sink = std::function<void(const Samples&)>;

    /// It has a channel if any of the settings of the group "generator channel" is given. Throws
    /// std::invalid_argument.
    SignalGenerator(Transmitter transmitter, double rate_hz, double gap_s,
                    const Settings& settings);

    /// Gives the gap before a frame, and the frame, in pieces.
    void add(const Bytes& payload, const Sink& sink);
    void finish(const Sink& sink);

    std::int64_t samples() const { return samples_; }
    double airtime_s() const { return airtime_s_; }

private:
    void pass(const Waveform& waveform, const Sink& sink);
    void pass_gap(const Sink& sink);

    Transmitter transmitter_;
    double rate_hz_;
    double gap_s_;
    std::optional<StreamChannel> channel_;
    float scale_ = 1;
    std::int64_t samples_ = 0;
    double airtime_s_ = 0;
};

} // namespace gr::chirphop::sim
