// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/sites.h"

#include "base/require.h"

#include <algorithm>

namespace gr::chirphop {
namespace {

constexpr std::size_t max_sites = 8;
const std::string first_site = "1";

} // namespace

Sites::Sites(const std::vector<std::string>& paths, const Metadata& given,
             const RecordingReceiver::ListeningFor& listening_for, const Listening& first)
    : combiner_(copy_codes_of(first.modems))
{
    require(paths.size() < max_sites, "at most {} sites can be combined, and there are {}",
            max_sites, paths.size() + 1);
    for (const std::string& path : paths) {
        const Site& site =
            sites_.emplace_back(std::to_string(sites_.size() + 2), path, given, listening_for);
        require(site.recordings.first().rate_hz() == first.rate_hz,
                "{} has another sample rate than the first recording: resample one of them", path);
    }
}

void Sites::take(const std::vector<Frame>& frames, const std::string& site,
                 std::vector<Frame>& merged)
{
    for (const Frame& frame : frames)
        if (frame.copy) {
            if (std::optional<Combiner::Combined> combined = combiner_.add(frame, site))
                merged.push_back(std::move(combined->frame));
        } else if (frame.crc == Crc::bad ? site == first_site : combiner_.admit(frame)) {
            merged.push_back(frame);
        }
}

std::vector<Frame> Sites::merge(const std::vector<Frame>& first, double until_s)
{
    std::vector<Frame> merged;
    take(first, first_site, merged);
    // The one that is furthest behind reads on, so that copies meet while they are still kept.
    for (;;) {
        Site* behind = nullptr;
        for (Site& site : sites_)
            if (!site.has_ended && site.receiver.seconds() <
                                       (behind != nullptr ? behind->receiver.seconds() : until_s))
                behind = &site;
        if (behind == nullptr)
            break;
        const std::optional<RecordingReceiver::Stretch> stretch = behind->receiver.read();
        behind->has_ended = !stretch;
        take(stretch ? stretch->frames : behind->receiver.finish(), behind->name, merged);
    }
    frames_ += std::count_if(merged.begin(), merged.end(),
                             [](const Frame& frame) { return frame.crc != Crc::bad; });
    return merged;
}

std::vector<std::string> Sites::take_notes()
{
    std::vector<std::string> notes;
    for (Site& site : sites_)
        for (std::string& note : site.receiver.take_notes())
            notes.push_back(std::move(note));
    return notes;
}

} // namespace gr::chirphop
