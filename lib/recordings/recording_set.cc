// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/recording_set.h>

#include "base/require.h"

#include <algorithm>
#include <filesystem>
#include <utility>

namespace gr::chirphop {
namespace {

/// Samples read at a time. More wakes the threads less often, and each channel fetches its state
/// less often; fewer stay in the caches.
std::size_t chunk_samples(double rate_hz)
{
    constexpr double chunk_s = 0.064;
    return static_cast<std::size_t>(std::clamp(chunk_s * rate_hz, 0x1p17, 0x1p20));
}

std::string centre_of(const Recording& recording)
{
    const std::optional<double> center_hz = recording.center_hz();
    return center_hz ? fmt::format("{:.0f} Hz", *center_hz) : "unknown";
}

/// Whether two recordings have the same captures for as long as both last.
bool are_retuned_alike(const Recording& a, const Recording& b)
{
    const auto [of_a, of_b] =
        std::mismatch(a.captures().begin(), a.captures().end(), b.captures().begin(),
                      b.captures().end(), [](const Capture& x, const Capture& y) {
                          return x.first_sample == y.first_sample && x.center_hz == y.center_hz;
                      });
    const std::uint64_t parting =
        std::min(of_a == a.captures().end() ? UINT64_MAX : of_a->first_sample,
                 of_b == b.captures().end() ? UINT64_MAX : of_b->first_sample);
    const auto has_ended = [parting](const Recording& recording) {
        const std::optional<std::uint64_t> total = recording.total_samples();
        return total && recording.first_sample() + *total <= parting;
    };
    return parting == UINT64_MAX || has_ended(a) || has_ended(b);
}

} // namespace

RecordingSet::RecordingSet(const std::vector<std::string>& paths, const Metadata& given,
                           const Waiting& waiting)
{
    for (const std::string& path : paths) {
        const Recording& recording = recordings_.emplace_back(path, given, waiting);
        require(recording.rate_hz() == first().rate_hz(),
                "{} has another rate ({:.0f} S/s) than {} ({:.0f} S/s): resample one of them, or "
                "give --rate if they are really the same",
                path, recording.rate_hz(), paths.front(), first().rate_hz());
        require(
            recording.center_hz() == first().center_hz(),
            "{} has another centre ({}) than {} ({}): give --center if they are really the same",
            path, centre_of(recording), paths.front(), centre_of(first()));
        for (std::size_t earlier = 0; earlier < progress_.size(); ++earlier)
            require(are_retuned_alike(recording, recordings_[earlier]),
                    "{} is not retuned at the same samples and to the same centres as {}: decode "
                    "them apart, or give --center to ignore the retunes",
                    path, paths[earlier]);
        progress_.push_back({path, recording.first_sample()});
        samples_.push_back(chunks_.emplace_back(chunk_samples(first().rate_hz())).data());
    }
}

const std::vector<Capture>& RecordingSet::captures() const
{
    const auto has_fewer = [](const Recording& a, const Recording& b) {
        return a.captures().size() < b.captures().size();
    };
    return std::max_element(recordings_.begin(), recordings_.end(), has_fewer)->captures();
}

std::vector<std::string> RecordingSet::paths() const
{
    std::vector<std::string> all;
    for (const Recording& recording : recordings_)
        all.insert(all.end(), recording.paths().begin(), recording.paths().end());
    return all;
}

std::vector<std::string> RecordingSet::take_notes()
{
    if (!filling_.valid())
        collect_notes();
    return std::exchange(collected_notes_, {});
}

void RecordingSet::collect_notes()
{
    std::vector<std::string>& notes = collected_notes_;
    for (Recording& recording : recordings_)
        for (std::string& note : recording.take_notes())
            if (std::find(notes.begin(), notes.end(), note) == notes.end())
                notes.push_back(std::move(note));
    notes.insert(notes.end(), notes_.begin(), notes_.end());
    notes_.clear();
}

void RecordingSet::read_ahead()
{
    const std::vector<std::string> files = paths();
    const auto is_file = [](const std::string& path) {
        std::error_code ignored;
        return std::filesystem::is_regular_file(path, ignored);
    };
    if (given_chunks_.empty() && std::all_of(files.begin(), files.end(), is_file))
        given_chunks_.resize(chunks_.size());
}

std::size_t RecordingSet::read()
{
    const std::size_t count = filling_.valid() ? filling_.get() : fill();
    if (given_chunks_.empty() || count == 0)
        return count;
    collect_notes();
    std::swap(chunks_, given_chunks_);
    for (std::size_t index = 0; index < samples_.size(); ++index)
        samples_[index] = given_chunks_[index].data();
    filling_ = std::async(std::launch::async, [this] {
        for (Samples& chunk : chunks_)
            chunk.resize(given_chunks_.front().size());
        return fill();
    });
    return count;
}

std::size_t RecordingSet::fill()
{
    // The first that has any samples left sets the count, so that a pipe is not waited for.
    std::size_t count = 0;
    std::size_t leader = 0;
    for (; leader < recordings_.size(); ++leader) {
        Progress& progress = progress_[leader];
        if (!progress.has_ended)
            count = recordings_[leader].read(chunks_[leader].data(), chunks_[leader].size());
        progress.samples += count;
        progress.has_ended = count == 0;
        if (count > 0)
            break;
    }
    if (count == 0)
        return 0;

    for (std::size_t index = 0; index < recordings_.size(); ++index) {
        if (index == leader)
            continue;
        Progress& progress = progress_[index];
        Sample* chunk = chunks_[index].data();
        std::size_t held = 0;
        while (held < count && !progress.has_ended) {
            const std::size_t got = recordings_[index].read(chunk + held, count - held);
            held += got;
            progress.has_ended = got == 0;
        }
        progress.samples += held;
        std::fill(chunk + held, chunk + count, Sample{});
    }
    note_ended(leader);
    return count;
}

void RecordingSet::note_ended(std::size_t longer)
{
    for (Progress& progress : progress_)
        if (progress.has_ended && !std::exchange(progress.is_noted, true))
            notes_.push_back(fmt::format(
                "{} ends after {:.3f} s, before {}, and counts as silent from there. Recordings "
                "must start at the same instant: if it started later, cut the start off the others",
                progress.path, static_cast<double>(progress.samples) / first().rate_hz(),
                progress_[longer].path));
}

} // namespace gr::chirphop
