// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/gateway/gateway.h>
#include <gnuradio/chirphop/recording.h>

namespace gr::chirphop::gateway {

/// Plays a recording at the speed that it was made at.
class CHIRPHOP_API Replay : public Source
{
public:
    /// `recording` has been opened with `given`. Throws std::invalid_argument if it cannot loop, or
    /// is retuned.
    Replay(Recording recording, const Metadata& given, double center_hz, bool loops);

    std::optional<Chunk> read() override;
    Tuning tuning() const override { return {recording_.rate_hz(), center_hz_}; }
    bool has_ended() const override { return has_ended_; }

    std::optional<Timestamp> recorded_at() const override
    {
        return recording_.captures().front().start_time;
    }

private:
    Recording recording_;
    Metadata given_;
    double center_hz_;
    bool loops_;
    bool has_ended_ = false;
    std::int64_t played_ = 0;
    Clock::time_point start_;
};

/// A Replay for a gateway, which plays on when the channels change. If the recording does not tell
/// its centre, that is inferred from the channels. `check_paths` may refuse the files that it
/// reads.
CHIRPHOP_API SourceFactory
replay_source(const std::string& path, const Metadata& given = {}, bool loops = false,
              const std::function<void(const std::vector<std::string>&)>& check_paths = {});

} // namespace gr::chirphop::gateway
