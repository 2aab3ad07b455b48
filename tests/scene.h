// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/receiver.h>

#include "sim/channel.h"

namespace gr::chirphop::test {

/// How a frame arrives.
struct Arrival {
    double time_s = 0.01;
    double snr_db = 10;
    double offset_hz = 0; ///< from the recording's centre, carrier error included
    double clock_ppm = 0;
    double drift_hz_s = 0;
    bool kinked = false;
};

/// A recording with known frames, in noise of unit power.
class Scene
{
public:
    explicit Scene(double rate, std::uint64_t seed = 1) : rate_hz(rate), random(seed) {}

    /// Adds a LoRa frame of random bytes, and returns them.
    Bytes add(const lora::Format& format, const Arrival& arrival, int length = 12);

    /// Adds any signal of unit power; the SNR is within `bw_hz`.
    void add(Samples signal, double bw_hz, const Arrival& arrival);

    Samples clean() const { return signals_; }
    Samples noisy(double tail_s = 0.01) const;

    /// A receiver for frames of this format at the centre.
    lora::ReceiverConfig config(const lora::Format& format, int length = 12) const;

    double rate_hz;
    sim::Random random;
    std::vector<Bytes> sent;

private:
    Samples signals_;
};

/// The good frames' payloads, sorted.
std::vector<Bytes> payloads_of(const std::vector<Frame>& frames);
std::vector<Bytes> sorted(std::vector<Bytes> payloads);

/// The frame records, as JSON lines.
std::string text_of(const std::vector<Frame>& frames);

/// Feeds a receiver pieces of random sizes up to `longest`.
template <typename Receiver>
std::vector<Frame> receive_in_pieces(Receiver receiver, const Samples& samples, int longest)
{
    sim::Random random(longest);
    std::vector<Frame> frames;
    const auto keep = [&](const std::vector<Frame>& more) {
        frames.insert(frames.end(), more.begin(), more.end());
    };
    for (std::size_t done = 0; done < samples.size();) {
        const auto count = std::min<std::size_t>(random.below(longest + 1), samples.size() - done);
        keep(receiver.push(samples.data() + done, count));
        done += count;
    }
    keep(receiver.finish());
    return frames;
}

} // namespace gr::chirphop::test
