// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/record.h>
#include <gnuradio/chirphop/sample_format.h>
#include <gnuradio/chirphop/settings.h>
#include <gnuradio/chirphop/timestamp.h>

#include <functional>
#include <memory>
#include <optional>
#include <utility>

namespace gr::chirphop {

class Dataset;
class File;
class Timeline;

/// The part of a recording that is read. Both times count its samples, and not any gaps in it.
struct Excerpt {
    double skip_s = 0;
    std::optional<double> duration_s{}; ///< none: to the end
};

/// What one source says about a recording.
struct Metadata {
    std::optional<SampleFormat> format;
    std::optional<double> rate_hz;
    std::optional<double> center_hz;
    std::uint64_t header_bytes = 0;
    std::optional<std::uint64_t> data_bytes; ///< as declared, which may be wrong
    std::string data_path;                   ///< if the samples are in another file
    Record frame{};                          ///< of the one frame that `--save-iq` has saved in it
    std::optional<Timestamp> start_time{};   ///< the Unix time of the first sample
    Excerpt excerpt{};                       ///< only a user gives it
};

/// The format, the rate, the centre and the start time that a user has given for a recording.
CHIRPHOP_API Metadata metadata_from(const Settings& settings);

/// The same with the excerpt, from `skip_s` and `duration_s`.
CHIRPHOP_API Metadata metadata_with_excerpt(const Settings& settings);

/// Called again and again during work that gives no samples, such as "checking the archive", with
/// the share of it that is done. It may throw, to end that work.
using Waiting = std::function<void(const std::string& work, double share)>;

/// The part of a recording from one retune to the next.
struct Capture {
    std::uint64_t first_sample = 0;
    std::optional<double> center_hz;
    std::optional<Timestamp> start_time{}; ///< the Unix time of its first sample
};

/// Reads IQ samples from a file or from standard input ("-"): raw, WAV, SigMF (also as an archive),
/// SDRangel's .sdriq, a PortaPack's capture, or the files of GNU Radio's File Meta Sink.
class CHIRPHOP_API Recording
{
public:
    /// What the user has `given` comes first, then the file's own metadata, then its name.
    /// Throws std::invalid_argument, with the fix, if the format or the rate stays unknown.
    Recording(const std::string& path, const Metadata& given, Waiting waiting = {});
    Recording(Recording&&) noexcept;
    Recording& operator=(Recording&&) noexcept;
    ~Recording();

    const SampleFormat& format() const { return format_; }
    double rate_hz() const { return rate_hz_; }

    /// Of the first capture.
    std::optional<double> center_hz() const { return captures_.front().center_hz; }

    /// Those of the excerpt: at least one, and only one if a centre is `given`. Each has another
    /// centre than the one before. read() takes no notice of them; a RecordingReceiver does.
    const std::vector<Capture>& captures() const { return captures_; }

    /// Where the excerpt starts in the file.
    std::uint64_t first_sample() const { return captures_.front().first_sample; }

    /// Of the excerpt. Unknown for a pipe.
    std::optional<std::uint64_t> total_samples() const;

    /// The Unix time of a sample of the file, if it is known. A gap in the recording makes it jump.
    std::optional<Timestamp> time_at(std::int64_t sample) const;

    /// Empty unless `--save-iq` has made it.
    const Record& saved_frame() const { return saved_frame_; }

    /// The files that it reads.
    const std::vector<std::string>& paths() const { return paths_; }

    /// What was assumed and from where, and what was odd, since the last call.
    std::vector<std::string> take_notes() { return std::exchange(notes_, {}); }

    /// Up to `count` samples; from a pipe, those that have arrived. 0 is the end.
    std::size_t read(Sample* out, std::size_t count);

private:
    friend class RecordingReceiver; // for the timeline
    using Sources = std::vector<std::pair<std::string, Metadata>>;

    void choose(const Sources& sources);
    void find_captures(bool is_center_given);
    void cut_to(const Excerpt& excerpt);
    void skip_to_excerpt();

    std::unique_ptr<Dataset> dataset_;
    std::unique_ptr<Timeline> timeline_;
    Waiting waiting_;
    std::vector<std::string> paths_;
    Record saved_frame_;
    SampleFormat format_;
    double rate_hz_ = 0;
    std::vector<Capture> captures_;
    std::uint64_t position_ = 0;
    std::uint64_t end_ = UINT64_MAX; ///< of the excerpt
    Bytes partial_;                  ///< the start of a sample whose rest has not come
    Bytes raw_;
    std::vector<std::string> notes_;
};

/// Writes IQ samples as a raw file, as SigMF (by the extension), or to standard output ("-").
class CHIRPHOP_API RecordingWriter
{
public:
    /// The format is `metadata`'s, or else the extension's, or else cf32.
    RecordingWriter(const std::string& path, Metadata metadata);
    RecordingWriter(RecordingWriter&&) noexcept;
    ~RecordingWriter();

    CHIRPHOP_API void write(const Sample* samples, std::size_t count);

private:
    SampleFormat format_;
    std::unique_ptr<File> file_;
};

} // namespace gr::chirphop
