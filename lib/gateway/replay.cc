// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/replay.h>

#include "base/require.h"
#include "plans/input_notes.h"
#include "receiver/input_check.h"

#include <algorithm>
#include <thread>

namespace gr::chirphop::gateway {
namespace {

constexpr double chunk_s = 0.02;

} // namespace

Replay::Replay(Recording recording, const Metadata& given, double center_hz, bool loops)
    : recording_(std::move(recording)), given_(given), center_hz_(center_hz), loops_(loops)
{
    require(!loops || (recording_.total_samples() && recording_.paths().front() != "-"),
            "only a file can be played in a loop");
    if (const std::vector<Capture>& captures = recording_.captures(); captures.size() > 1)
        throw std::invalid_argument(fmt::format(
            "the recording is retuned to {} after {:.3f} s, and a gateway stays at one centre: "
            "use decode, which follows retunes, or give --center to ignore them",
            hertz(captures[1].center_hz.value_or(0)),
            static_cast<double>(captures[1].first_sample) / recording_.rate_hz()));
}

std::optional<Chunk> Replay::read()
{
    const double rate_hz = recording_.rate_hz();
    Chunk chunk{static_cast<double>(played_) / rate_hz, {}};
    Samples& samples = chunk.inputs.emplace_back(
        static_cast<std::size_t>(std::clamp(chunk_s * rate_hz, 1.0, 1e6)));
    std::size_t count = recording_.read(samples.data(), samples.size());
    if (count == 0 && loops_) {
        recording_ = Recording(recording_.paths().front(), given_);
        count = recording_.read(samples.data(), samples.size());
    }
    samples.resize(count);
    has_ended_ = count == 0;
    if (has_ended_)
        return std::nullopt;
    start_ = played_ == 0 ? Clock::now() : start_;
    played_ += chunk.size();
    std::this_thread::sleep_until(
        start_ + std::chrono::duration<double>(static_cast<double>(played_) / rate_hz));
    return chunk;
}

SourceFactory replay_source(const std::string& path, const Metadata& given, bool loops,
                            const std::function<void(const std::vector<std::string>&)>& check_paths)
{
    return [=, replay = std::shared_ptr<Source>()](const SourceContext& gateway) mutable {
        if (replay)
            return replay;
        Recording recording(path, given);
        if (check_paths)
            check_paths(recording.paths());
        for (const std::string& note : recording.take_notes())
            gateway.report(note);
        const double center_hz = center_of(recording, gateway.listening, gateway.report);
        check_input(recording.rate_hz(), 1, 0);
        replay = std::make_shared<Replay>(std::move(recording), given, center_hz, loops);
        return replay;
    };
}

} // namespace gr::chirphop::gateway
