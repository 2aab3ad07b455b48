// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/output.h>

#include <gnuradio/chirphop/recording.h>

#include "base/require.h"
#include "front_end/downconverter.h"
#include "front_end/front_end.h"
#include "receiver/input_check.h"
#include "text/text.h"

#include <condition_variable>
#include <deque>
#include <filesystem>
#include <mutex>
#include <unistd.h>

namespace gr::chirphop {
namespace {

/// The input that is kept.
constexpr double kept_s = 24;
constexpr double max_samples = 1 << 25;
/// Recorded before and after a frame.
constexpr double margin_s = 0.05;

/// One that no recording in the folder has.
std::string free_path(const std::string& stem)
{
    std::string path = stem;
    for (int copy = 2; std::filesystem::exists(path + ".sigmf-data") ||
                       std::filesystem::exists(path + ".sigmf-meta");
         ++copy)
        path = fmt::format("{}-{}", stem, copy);
    return path;
}

std::string name_for(const Record& frame)
{
    std::string time = frame.has("unix_time_s") ? utc_text(frame.number("unix_time_s"))
                                                : fmt::format("{:011.4f}s", frame.number("time_s"));
    time.erase(std::remove(time.begin(), time.end(), ':'), time.end());
    return fmt::format("{}_{:.0f}Hz", time, frame.number("freq_hz"));
}

/// Keeps the latest input, and saves each frame's channel from it as a SigMF recording.
class FrameRecorder
{
public:
    /// Makes the folder if need be. Throws std::invalid_argument if it cannot be written in.
    FrameRecorder(std::string folder, double rate_hz, double center_hz);

    /// `first` is on the scale of the frames' `sample`.
    void append(std::int64_t first, const Sample* samples, std::size_t count);

    /// Forgets the samples so far.
    void retune(double center_hz);

    Job prepare(const Record& frame);

private:
    struct Piece {
        std::int64_t first;
        std::shared_ptr<const Samples> samples;

        std::int64_t end() const { return first + static_cast<std::int64_t>(samples->size()); }
    };

    std::string folder_;
    double rate_hz_;
    double center_hz_;
    std::mutex mutex_;
    std::condition_variable appended_;
    std::deque<Piece> pieces_;
};

FrameRecorder::FrameRecorder(std::string folder, double rate_hz, double center_hz)
    : folder_(std::move(folder)), rate_hz_(rate_hz), center_hz_(center_hz)
{
    check_input(rate_hz, 1, 1);
    std::error_code error;
    std::filesystem::create_directories(folder_, error);
    require(!error && access(folder_.c_str(), W_OK) == 0,
            "cannot write in the folder {}: name another", folder_);
}

void FrameRecorder::append(std::int64_t first, const Sample* samples, std::size_t count)
{
    const Piece piece{first, std::make_shared<Samples>(samples, samples + count)};
    const std::lock_guard lock(mutex_);
    pieces_.push_back(piece);
    while (static_cast<double>(piece.end() - pieces_.front().end()) >
           std::min(kept_s * rate_hz_, max_samples))
        pieces_.pop_front();
    appended_.notify_all();
}

void FrameRecorder::retune(double center_hz)
{
    const std::lock_guard lock(mutex_);
    pieces_.clear();
    center_hz_ = center_hz;
}

Job FrameRecorder::prepare(const Record& frame)
{
    const double freq_hz = frame.number("freq_hz");
    const double bw_hz = frame.number("bw_hz");
    require(bw_hz > 0, "'bw_hz' must be positive");
    check_channel(rate_hz_, center_hz_, freq_hz, bw_hz);
    const double start = frame.number("sample") - margin_s * rate_hz_;
    const double end = start + (frame.number("duration_s") + 2 * margin_s) * rate_hz_;
    std::vector<Piece> pieces;
    {
        // In a flowgraph, the receiver may be a buffer ahead.
        std::unique_lock lock(mutex_);
        appended_.wait_for(lock, std::chrono::milliseconds(100), [&] {
            return !pieces_.empty() &&
                   static_cast<double>(pieces_.back().end()) + 2 >= end - margin_s * rate_hz_;
        });
        std::copy_if(pieces_.begin(), pieces_.end(), std::back_inserter(pieces),
                     [&](const Piece& piece) {
                         return static_cast<double>(piece.end()) > start &&
                                static_cast<double>(piece.first) < end;
                     });
    }
    require(!pieces.empty(), "the frame's samples are no longer kept");
    const std::int64_t first =
        std::llround(std::max(start, static_cast<double>(pieces.front().first)));
    const std::int64_t last = std::llround(std::min(end, static_cast<double>(pieces.back().end())));

    Metadata metadata{SampleFormat{}, 2 * bw_hz};
    if (center_hz_ != 0)
        metadata.center_hz = freq_hz;
    metadata.frame = frame;
    if (frame.has("unix_time_s"))
        metadata.start_time = Timestamp(frame.number("unix_time_s")) -
                              (frame.number("sample") - static_cast<double>(first)) / rate_hz_;
    const Subband channel{freq_hz - center_hz_, 2 * bw_hz};

    return [=, rate_hz = rate_hz_, stem = folder_ + "/" + name_for(frame)] {
        // It may have been moved away.
        std::filesystem::create_directories(std::filesystem::path(stem).parent_path());
        Samples recorded;
        Samples more;
        const BlockGrid grid = BlockGrid::fitting(rate_hz, {channel});
        Downconverter downconverter(grid, channel);
        dsp::ThreadPool pool(1);
        FrontEnd front_end(grid, 1, pool, [&](const Spectra& spectra) {
            for (const BlockSpectrum& block : spectra) {
                downconverter.extract(block.antennas.front(), more);
                recorded.insert(recorded.end(), more.begin(), more.end());
            }
        });
        std::int64_t next = first;
        for (const Piece& piece : pieces) {
            const std::int64_t from = std::clamp(piece.first, next, last);
            front_end.push({Samples(from - next).data()}, from - next); // what an overflow took
            next = std::clamp(piece.end(), from, last);
            if (next > from)
                front_end.push({&(*piece.samples)[from - piece.first]}, next - from);
        }
        front_end.finish();
        recorded.resize(
            std::llround(static_cast<double>(last - first) * channel.rate_hz / rate_hz));

        const std::string path = free_path(stem);
        try {
            RecordingWriter(path + ".sigmf-data", metadata).write(recorded.data(), recorded.size());
        } catch (const std::exception&) {
            for (const char* extension : {".sigmf-data", ".sigmf-meta"})
                std::filesystem::remove(path + extension);
            throw;
        }
    };
}

} // namespace

Output sigmf_output(const std::string& folder, double rate_hz, double center_hz)
{
    // Each job holds on to its samples.
    constexpr std::size_t max_waiting = 16;
    const auto recorder = std::make_shared<FrameRecorder>(folder, rate_hz, center_hz);
    return {folder,
            [recorder](const Record& frame) { return recorder->prepare(frame); },
            [] {},
            max_waiting,
            [recorder](std::int64_t first, const Sample* samples, std::size_t count) {
                recorder->append(first, samples, count);
            },
            [recorder](double center_hz) { recorder->retune(center_hz); }};
}

} // namespace gr::chirphop
