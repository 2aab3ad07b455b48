// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/recording.h>

#include "base/require.h"
#include "recordings/start_time.h"
#include "settings/table.h"
#include "text/file.h"
#include "text/text.h"

#include <functional>

namespace gr::chirphop {
namespace {

/// A smaller step of the centre is a recorder's rounding, and not worth cutting a frame for.
constexpr double min_retune_hz = 1;

/// Skipping tells of its progress after each step of so many bytes.
constexpr std::uint64_t skip_step_bytes = 1 << 22;

/// The most is beyond any file, and small enough to count its bytes.
std::uint64_t samples_in(double seconds, double rate_hz)
{
    return std::llround(std::min(seconds * rate_hz, 0x1p58));
}

} // namespace

Metadata metadata_from(const Settings& settings)
{
    Metadata given;
    table::read("recording", settings, given);
    if (const std::optional<std::string> format = settings.text("format"))
        given.format = parse_sample_format(*format);
    // One that is no time is refused where the receiver reads it.
    if (settings.has("start_time"))
        given.start_time =
            parse_time(settings.is_text("start_time")
                           ? settings.text("start_time").value_or("")
                           : fmt::format("{}", settings.number("start_time").value_or(0)));
    return given;
}

Metadata metadata_with_excerpt(const Settings& settings)
{
    Metadata given = metadata_from(settings);
    table::read("excerpt", settings, given.excerpt);
    return given;
}

Recording::Recording(const std::string& path, const Metadata& given, Waiting waiting)
    : waiting_(std::move(waiting))
{
    Container container = open_container(path, given, waiting_);
    paths_ = container.paths;
    notes_ = container.notes;
    saved_frame_ = container.metadata.frame;

    Sources sources{{"", given},
                    {container.source, container.metadata},
                    {"the file's name", metadata_in_name(paths_.front())}};
    if (path == "-")
        sources.emplace_back("the default for standard input",
                             Metadata{SampleFormat{}, {}, {}, 0, {}, {}});
    choose(sources);
    timeline_ = std::make_unique<Timeline>(
        timeline_of(container, given, format_.sample_bytes(), rate_hz_, notes_));
    dataset_ = std::make_unique<Dataset>(std::move(container.dataset));
    find_captures(given.center_hz.has_value());
    cut_to(given.excerpt);
    for (Capture& capture : captures_)
        capture.start_time = time_at(static_cast<std::int64_t>(capture.first_sample));
}

Recording::Recording(Recording&&) noexcept = default;
Recording& Recording::operator=(Recording&&) noexcept = default;
Recording::~Recording() = default;

void Recording::choose(const Sources& sources)
{
    const auto first_of = [&](auto field, const char* what, auto show) {
        for (const auto& [source, metadata] : sources)
            if (const auto& value = metadata.*field) {
                if (!source.empty())
                    notes_.push_back(fmt::format("{} {}, from {}", what, show(*value), source));
                return value;
            }
        return Metadata{}.*field;
    };
    const auto format = first_of(&Metadata::format, "format", std::mem_fn(&SampleFormat::name));
    const auto rate_hz = first_of(&Metadata::rate_hz, "sample rate", hertz);
    captures_ = {{0, first_of(&Metadata::center_hz, "centre", hertz)}};
    require(format.has_value(),
            "the sample format of {} is unknown: give --format cf32 (GNU Radio, gqrx), cs16 "
            "(USRP), cs8 (HackRF) or cu8 (RTL-SDR)",
            paths_.front());
    require(rate_hz.has_value(), "the sample rate of {} is unknown: give it, as in --rate 1M",
            paths_.front() == "-" ? "standard input" : paths_.front());
    format_ = format.value_or(format_);
    rate_hz_ = rate_hz.value_or(0);
}

void Recording::find_captures(bool is_center_given)
{
    std::vector<Capture> captures = captures_;
    if (is_center_given)
        captures.front().center_hz = dataset_->segments().front().center_hz;
    std::uint64_t bytes = 0;
    for (const Segment& segment : dataset_->segments()) {
        const std::optional<double> before_hz = captures.back().center_hz;
        if (segment.center_hz &&
            (!before_hz || std::abs(*segment.center_hz - *before_hz) >= min_retune_hz))
            captures.push_back({bytes / format_.sample_bytes(), segment.center_hz});
        bytes += segment.data_bytes.value_or(0);
    }
    if (captures.size() == 1)
        return;
    notes_.push_back(fmt::format("the recording is retuned {} time(s){}", captures.size() - 1,
                                 is_center_given ? ", which --center overrides" : ""));
    if (!is_center_given)
        captures_ = std::move(captures);
}

void Recording::cut_to(const Excerpt& excerpt)
{
    require(excerpt.skip_s >= 0 && excerpt.duration_s.value_or(1) > 0,
            "an excerpt must start within the recording, and have a length");
    const std::uint64_t first = excerpt.skip_s > 0 ? samples_in(excerpt.skip_s, rate_hz_) : 0;
    if (const std::optional<std::uint64_t> total = total_samples())
        require(first == 0 || first < *total, "{} lasts only {:.3f} s: give a smaller --skip",
                paths_.front(), static_cast<double>(*total) / rate_hz_);
    if (excerpt.duration_s)
        end_ = first + std::max<std::uint64_t>(1, samples_in(*excerpt.duration_s, rate_hz_));

    const auto first_after = [this](std::uint64_t sample) {
        return std::find_if(captures_.begin(), captures_.end(), [sample](const Capture& capture) {
            return capture.first_sample > sample;
        });
    };
    captures_.erase(first_after(end_ - 1), captures_.end());
    captures_.erase(captures_.begin(), std::prev(first_after(first)));
    captures_.front().first_sample = first;
}

void Recording::skip_to_excerpt()
{
    const std::uint64_t bytes = first_sample() * format_.sample_bytes();
    for (std::uint64_t skipped = 0, got = 0; skipped < bytes; skipped += got) {
        if (waiting_)
            waiting_("skipping", static_cast<double>(skipped) / static_cast<double>(bytes));
        got = dataset_->skip_some(std::min(bytes - skipped, skip_step_bytes));
        if (got == 0) {
            const std::uint64_t samples = skipped / format_.sample_bytes();
            throw std::invalid_argument(
                fmt::format("the input ends after {:.3f} s: give a smaller --skip",
                            static_cast<double>(samples) / rate_hz_));
        }
    }
    position_ = first_sample();
}

std::optional<std::uint64_t> Recording::total_samples() const
{
    const std::optional<std::uint64_t> bytes = dataset_->data_bytes();
    if (!bytes)
        return std::nullopt;
    return std::min(*bytes / format_.sample_bytes(), end_) - first_sample();
}

std::optional<Timestamp> Recording::time_at(std::int64_t sample) const
{
    return timeline_->time_at(sample);
}

std::size_t Recording::read(Sample* out, std::size_t count)
{
    if (position_ < first_sample())
        skip_to_excerpt();
    count = std::min<std::uint64_t>(count, end_ - position_);
    if (count == 0)
        return 0;
    const std::size_t each = format_.sample_bytes();
    const std::size_t wanted = count * each;
    // Samples that need no conversion are read straight into place.
    const bool is_native = format_ == SampleFormat{};
    raw_.resize(is_native ? 0 : wanted);
    std::uint8_t* bytes = is_native ? reinterpret_cast<std::uint8_t*>(out) : raw_.data();

    std::size_t held = partial_.size();
    std::copy(partial_.begin(), partial_.end(), bytes);
    for (std::size_t got = 1; held < each && got > 0; held += got)
        got = dataset_->read_some(bytes + held, wanted - held);

    const std::size_t samples = held / each;
    if (samples == 0 && held > 0)
        notes_.push_back(fmt::format("the input ends within a sample: is it cut off, or not {}?",
                                     format_.name()));
    partial_.assign(bytes + samples * each, bytes + (samples == 0 ? 0 : held));
    if (!is_native)
        format_.decode(bytes, samples, out);
    position_ += samples;
    return samples;
}

RecordingWriter::RecordingWriter(const std::string& path, Metadata metadata)
{
    require(extension_of(path) != ".wav", "WAV is not written: name the output .cf32, .cs16, .cs8, "
                                          ".cu8 or .sigmf-data");
    format_ = metadata.format.value_or(metadata_in_name(path).format.value_or(SampleFormat{}));
    metadata.format = format_;
    const std::optional<std::string> base = sigmf_base(path);
    file_ = std::make_unique<File>(base ? *base + ".sigmf-data" : path, File::Mode::write);
    if (base)
        File(*base + ".sigmf-meta", File::Mode::write).write(sigmf_text(metadata));
}

RecordingWriter::RecordingWriter(RecordingWriter&&) noexcept = default;
RecordingWriter::~RecordingWriter() = default;

void RecordingWriter::write(const Sample* samples, std::size_t count)
{
    file_->write(format_.encode(samples, count));
}

} // namespace gr::chirphop
