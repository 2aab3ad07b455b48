// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/recording_set.h>

#include "core/require.h"

namespace gr::chirphop {
namespace {

/// Samples read at a time: more wakes the threads less often, fewer stays in the caches.
constexpr std::size_t chunk_samples = 1 << 17;

} // namespace

RecordingSet::RecordingSet(const std::vector<std::string>& paths, const Metadata& given)
{
    for (const std::string& path : paths) {
        const Recording& recording = recordings_.emplace_back(path, given);
        require(recording.rate_hz() == first().rate_hz() &&
                    recording.center_hz() == first().center_hz(),
                "{} has another rate or centre than {}: give --rate and --center if they are "
                "really the same",
                path, paths.front());
        samples_.push_back(chunks_.emplace_back(chunk_samples).data());
    }
}

std::vector<std::string> RecordingSet::paths() const
{
    std::vector<std::string> all;
    for (const Recording& recording : recordings_)
        all.insert(all.end(), recording.paths().begin(), recording.paths().end());
    return all;
}

std::size_t RecordingSet::read()
{
    const std::size_t count = recordings_.front().read(chunks_.front().data(), chunk_samples);
    for (std::size_t index = 1; index < recordings_.size(); ++index) {
        Sample* chunk = chunks_[index].data();
        std::size_t held = 0;
        for (std::size_t got = 1; held < count && got > 0; held += got)
            got = recordings_[index].read(chunk + held, count - held);
        std::fill(chunk + held, chunk + count, Sample{});
    }
    return count;
}

} // namespace gr::chirphop
