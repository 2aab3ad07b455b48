// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/transceiver.h>
#include <gnuradio/chirphop/keyword_settings.h>

namespace gr::chirphop {

struct StreamTransceiverConfig {
    Listening listening; ///< its rate and centre are also those of what is sent
    gateway::Transceiver::Channel channel;
    gateway::ChannelAccess access{};
    BandRules rules{};
    std::optional<double> duty_cycle{}; ///< in place of those of the rules
    double amplitude = 0.8;
};

/// From the keywords of the block `transceiver`. Throws std::invalid_argument.
CHIRPHOP_API StreamTransceiverConfig transceiver_config_from(const Settings& settings);

/// A whole station between two streams of samples: a receiver, a Transceiver and a transmit queue.
/// It has no thread, and its time is that of the samples. One thread may receive while another
/// sends.
class CHIRPHOP_API StreamTransceiver
{
public:
    /// Samples that are to leave at a time on the radio's clock.
    struct Burst {
        Timestamp start;
        Waveform waveform;
    };

    /// Throws std::invalid_argument.
    explicit StreamTransceiver(const StreamTransceiverConfig& config);
    ~StreamTransceiver();

    /// Returns false if too many wait.
    bool offer(Bytes payload);

    /// What has become of the payloads since the last call.
    std::vector<gateway::SendResult> take_results();

    /// Tells the radio's time of the next sample that is received. It starts at 0.
    void set_time(const Timestamp& time);

    /// Returns the frames of other stations that the samples complete.
    std::vector<Frame> receive(const Sample* samples, std::size_t count);

    bool is_busy() const;

    // Use one of these two.

    /// For a radio that takes bursts: the next, if one is due. If the radio cannot keep to its
    /// start, `slack_s` says how late it may be.
    std::optional<Burst> take_burst(double slack_s = 0);

    /// For simulated air: the next samples of an endless stream, whose first is sent when the first
    /// is received.
    void transmit(Sample* samples, std::size_t count);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop
