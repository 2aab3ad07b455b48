// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/start_time.h"

#include "text/text.h"

#include <fmt/core.h>

namespace gr::chirphop {
namespace {

/// The time zones are at least 15 minutes apart. A header and a name that are written one after
/// the other agree far better.
constexpr double min_zone_step_s = 600;

std::string note_on(const Timestamp& start, const std::string& source, Zone zone)
{
    const char* assumed = zone == Zone::known ? ""
                          : zone == Zone::taken_as_utc
                              ? ", taken as UTC: give --start-time if it was local time"
                              : ", taken as this computer's local time: give --start-time if it "
                                "was not";
    const double seconds = std::max(0.0, start.seconds());
    return fmt::format("start time {}, from {}{}",
                       start.fraction_s() == 0 ? second_text(seconds) : utc_text(seconds), source,
                       assumed);
}

Timeline timeline_in_headers(const Container& container, std::size_t sample_bytes, double rate_hz)
{
    Timeline timeline(rate_hz);
    std::uint64_t bytes = 0;
    for (const Segment& segment : container.dataset.segments()) {
        if (segment.start_time)
            timeline.mark(bytes / sample_bytes, *segment.start_time);
        bytes += segment.data_bytes.value_or(0);
    }
    return timeline;
}

} // namespace

std::optional<Timestamp> if_time_of_day(const std::optional<Timestamp>& time)
{
    constexpr double year_2000_s = 946684800;
    constexpr double year_2200_s = 7258118400;
    return time && time->seconds() >= year_2000_s && time->seconds() < year_2200_s ? time
                                                                                   : std::nullopt;
}

Timeline timeline_of(const Container& container, const Metadata& given, std::size_t sample_bytes,
                     double rate_hz, std::vector<std::string>& notes)
{
    Timeline timeline = timeline_in_headers(container, sample_bytes, rate_hz);
    const std::optional<Timestamp> stated = if_time_of_day(timeline.time_at(0));
    if (!stated)
        timeline = Timeline(rate_hz);
    const std::optional<StatedTime> named = time_in_name(container.paths.front());
    // SDRangel's WAV files have local time in the header, and UTC in the name.
    const bool is_header_local = stated && named && container.zone != Zone::known &&
                                 named->zone == Zone::known &&
                                 std::abs(named->time - *stated) >= min_zone_step_s;
    if (given.start_time) {
        timeline.start_at(*given.start_time);
    } else if (named && (!stated || is_header_local)) {
        timeline.start_at(named->time);
        notes.push_back(note_on(named->time, "the file's name", named->zone));
    } else if (stated) {
        const bool is_confirmed = named && named->zone == Zone::known;
        notes.push_back(
            note_on(*stated, container.source, is_confirmed ? Zone::known : container.zone));
    }
    if (timeline.jumps() > 0)
        notes.push_back(fmt::format("the recording's time jumps {} time(s), first after {:.3f} s",
                                    timeline.jumps(),
                                    static_cast<double>(timeline.jump_after(0)) / rate_hz));
    return timeline;
}

} // namespace gr::chirphop
