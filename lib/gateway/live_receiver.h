// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "front_end/doppler_remover.h"
#include "gateway/lane.h"

#include <atomic>
#include <list>

namespace gr::chirphop::gateway {

/// Decodes a live source's samples, and puts the times on the frames. The front end runs on the
/// caller's thread, and each modem takes its spectra in a lane of its own.
class LiveReceiver
{
public:
    /// Called on the lanes' threads, one at a time, with a frame that has its `rx_time` and
    /// `unix_time`, and with its record.
    using Deliver = std::function<void(const Frame&, const Record&)>;

    /// Throws std::invalid_argument for a bad configuration.
    LiveReceiver(const Listening& listening, const Source& source, Deliver deliver);

    /// Where the next chunk lies on the scale of the frames' `sample`.
    std::int64_t place_of(const Chunk& chunk) const;

    void push(Chunk chunk);

    /// Sample 0 on the source's clock.
    Timestamp origin() const { return origin_; }

    // Any thread may call these two.

    /// Keeps it from giving this transmission as heard.
    void expect_own(const Downlink& downlink);

    /// Has it deliver this transmission as a frame with the key `sent`, once the samples have
    /// passed it.
    void deliver_own(const Downlink& downlink);

    /// Decodes all that waits.
    void finish();

    /// Ends the lanes' threads, after which nothing is delivered.
    void stop();

    /// These rethrow what has ended a lane's thread.
    std::vector<ModemStatus> modem_status() const;
    ReceiverStatus status() const;

private:
    void start_front_end(std::int64_t first_sample);
    void feed(const std::vector<const Sample*>& antennas, std::size_t count);
    /// The next front end, if there is one, starts at `next_sample`.
    void finish_front_end(std::int64_t next_sample);
    void bridge(std::int64_t gap);
    void deliver(Frame frame);
    void deliver_sent(double until_s);

    const Source& source_;
    BlockGrid grid_;
    int antennas_;
    std::vector<Protocol> protocols_;
    std::mutex delivering_;
    Deliver deliver_;
    Timestamp origin_; ///< sample 0, on the source's clock
    std::atomic<double> unix_origin_s_ =
        0; ///< and on the computer's, which is good to milliseconds
    std::int64_t next_ = 0;
    ReceiverStatus status_;
    std::optional<Chunk> last_;
    dsp::ThreadPool caller_only_{1};
    std::unique_ptr<FrontEnd> front_end_;
    std::unique_ptr<DopplerRemover> doppler_;
    std::optional<Timestamp>
        recorded_at_; ///< the time that it takes for sample 0, unless it is live
    std::shared_ptr<KnownFrames> known_;
    std::mutex sending_; ///< for the next one, and for the start of `origin_`
    std::deque<Frame> sent_;
    std::list<Lane> lanes_;
};

} // namespace gr::chirphop::gateway
