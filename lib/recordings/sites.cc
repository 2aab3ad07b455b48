// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/sites.h>

#include "base/require.h"
#include "receiver/site_combiner.h"

#include <algorithm>

namespace gr::chirphop {
namespace {

constexpr std::size_t max_sites = 8;

SiteCombiner::LookFor looking_in(RecordingReceiver& receiver)
{
    return [&receiver](const Cue& cue) { return receiver.look_for(cue); };
}

} // namespace

struct Sites::Site {
    RecordingSet recordings;
    RecordingReceiver receiver;
    bool has_ended = false;

    Site(const std::string& path, const Metadata& given,
         const RecordingReceiver::ListeningFor& listening_for)
        : recordings({path}, given), receiver(recordings, listening_for)
    {
    }

    double seconds() const { return has_ended ? HUGE_VAL : receiver.position_s(); }
};

Listening Sites::prepared(Listening listening)
{
    listening.air.gives_copies = listening.air.takes_cues = listening.air.combining;
    return listening;
}

Sites::Sites(const std::vector<std::string>& paths, const Metadata& given,
             const RecordingReceiver::ListeningFor& listening_for, RecordingReceiver& first)
{
    require(!paths.empty(), "no other site is given");
    require(paths.size() < max_sites, "at most {} sites can be combined, and there are {}",
            max_sites, paths.size() + 1);
    std::vector lookers{looking_in(first)};
    for (const std::string& path : paths) {
        Site& site = *sites_.emplace_back(std::make_unique<Site>(path, given, listening_for));
        require(site.recordings.first().rate_hz() == first.first_listening().rate_hz,
                "{} has another sample rate than the first recording: resample one of them", path);
        lookers.push_back(looking_in(site.receiver));
    }
    combiner_ = std::make_unique<SiteCombiner>(copy_codes_of(first.first_listening().modems),
                                               std::move(lookers));
}

Sites::~Sites() = default;

void Sites::take(const std::vector<Frame>& frames, std::size_t site, std::vector<Frame>& merged)
{
    for (const Frame& frame : frames)
        if (frame.crc == Crc::bad && !frame.copy) {
            if (site == 0)
                merged.push_back(frame);
        } else if (std::optional<Frame> good = combiner_->add(frame, site)) {
            merged.push_back(std::move(*good));
        }
}

std::vector<Frame> Sites::merge(const std::vector<Frame>& first, double until_s)
{
    std::vector<Frame> merged;
    take(first, 0, merged);
    // The one that is furthest behind reads on, so that copies meet while they are still kept.
    for (;;) {
        const auto place = std::min_element(sites_.begin(), sites_.end(), [](auto& a, auto& b) {
            return a->seconds() < b->seconds();
        });
        Site& behind = **place;
        for (Frame& frame : combiner_->follow_cues(std::min(until_s, behind.seconds())))
            merged.push_back(std::move(frame));
        if (behind.seconds() >= until_s)
            break;
        const std::optional<RecordingReceiver::Stretch> stretch = behind.receiver.read();
        behind.has_ended = !stretch;
        take(stretch ? stretch->frames : behind.receiver.finish(), 1 + (place - sites_.begin()),
             merged);
    }
    frames_ += std::count_if(merged.begin(), merged.end(),
                             [](const Frame& frame) { return frame.crc != Crc::bad; });
    return merged;
}

std::vector<std::string> Sites::take_notes()
{
    std::vector<std::string> notes;
    for (const std::unique_ptr<Site>& site : sites_)
        for (std::string& note : site->receiver.take_notes())
            notes.push_back(std::move(note));
    return notes;
}

} // namespace gr::chirphop
