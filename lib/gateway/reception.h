// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/lane.h"

#include <atomic>
#include <list>

namespace gr::chirphop::gateway {

/// Decodes a live source's samples, with a lane for each modem, and puts the times on the frames.
class Reception
{
public:
    /// Called on the lanes' threads, with a record that also has `rx_time_s` and `unix_time_s`.
    using Deliver = std::function<void(const Record&)>;

    Reception(const Listening& listening, double rate_hz, Deliver deliver);

    /// Returns the chunk's place on the scale of the frames' `sample`.
    std::int64_t push(const std::shared_ptr<const Chunk>& chunk);

    /// Decodes all that waits.
    void finish();

    struct Status {
        std::vector<Lane::Status> lanes;
        std::int64_t overflows = 0; ///< gaps in the source's samples
        double lost_s = 0;
        std::optional<double> noise_dbfs; ///< in 125 kHz, lately
    };
    Status status() const;

private:
    void deliver(const Frame& frame) const;

    double rate_hz_;
    Deliver deliver_;
    double origin_s_ = 0;                   ///< sample 0, on the source's clock
    std::atomic<double> unix_origin_s_ = 0; ///< and on the computer's
    std::int64_t next_ = 0;
    Status status_;
    std::shared_ptr<const Chunk> last_;
    std::list<Lane> lanes_;
};

} // namespace gr::chirphop::gateway
