// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/recording.h>

#include <gnuradio/chirphop/names.h>

#include "core/require.h"
#include "recordings/metadata.h"
#include "text/file.h"
#include "text/text.h"

#include <boost/endian/conversion.hpp>

#include <filesystem>
#include <functional>

namespace gr::chirphop {
namespace {

namespace fs = std::filesystem;

/// A WAV header, with all its extra chunks, ends within this many bytes.
constexpr std::size_t longest_header = 1 << 16;

std::string extension_of(const std::string& path) { return lower_case(fs::path(path).extension()); }

bool exists(const std::string& path)
{
    std::error_code ignored;
    return fs::exists(path, ignored);
}

/// The path of a SigMF pair without its extension, if `path` names one.
std::optional<std::string> sigmf_base(const std::string& path)
{
    const std::string extension = extension_of(path);
    if (extension == ".sigmf-meta" || extension == ".sigmf-data" || extension == ".sigmf")
        return fs::path(path).replace_extension();
    return !exists(path) && exists(path + ".sigmf-meta") ? std::optional(path) : std::nullopt;
}

/// Whether the rest of a WAV file, from `place` on, starts with another chunk and not with samples.
bool chunk_follows(const File& file, std::uint64_t place, std::uint64_t size)
{
    const Bytes chunk = file.peek(place, 8);
    const auto is_name = [](std::uint8_t letter) {
        return std::isalnum(letter) != 0 || letter == ' ';
    };
    return chunk.size() == 8 && std::all_of(chunk.begin(), chunk.begin() + 4, is_name) &&
           place + 8 + boost::endian::load_little_u32(&chunk[4]) <= size &&
           size - place < 16 * longest_header;
}

} // namespace

Recording::Recording(const std::string& path, const Metadata& given) : paths_{path}
{
    Sources sources{{"", given}};
    const std::optional<std::string> base = sigmf_base(path);
    require(extension_of(path) != ".sigmf" || !exists(path),
            "{} is a SigMF archive: unpack it with tar, and give its .sigmf-meta file", path);
    const bool data_alone = base && given.format && !exists(*base + ".sigmf-meta");
    if (base && !data_alone) {
        const bool is_meta = extension_of(path) == ".sigmf-meta";
        sources.emplace_back("the SigMF metadata",
                             open_sigmf(is_meta ? path : *base + ".sigmf-meta"));
    } else {
        file_ = std::make_unique<File>(path, File::Mode::read);
        data_bytes_ = file_->size();
        read_ahead(12);
        if (is_wav(pending_))
            sources.emplace_back("the WAV header", open_wav(given));
    }
    sources.emplace_back("the file's name", metadata_in_name(path));
    if (path == "-")
        sources.emplace_back("the default for standard input",
                             Metadata{SampleFormat{}, {}, {}, 0, {}, {}});
    choose(sources);
}

Recording::Recording(Recording&&) noexcept = default;
Recording& Recording::operator=(Recording&&) noexcept = default;
Recording::~Recording() = default;

Metadata Recording::open_sigmf(const std::string& meta_path)
{
    Metadata metadata = metadata_in_sigmf(read_text_file(meta_path));
    fs::path data(meta_path);
    if (metadata.data_path.empty())
        data.replace_extension(".sigmf-data");
    else
        data.replace_filename(fs::path(metadata.data_path).filename());
    paths_ = {meta_path, data};
    saved_frame_ = metadata.frame;
    file_ = std::make_unique<File>(data, File::Mode::read);
    data_bytes_ = file_->size();
    skip(metadata.header_bytes);
    return metadata;
}

Metadata Recording::open_wav(const Metadata& given)
{
    read_ahead(longest_header);
    Metadata metadata;
    try {
        metadata = metadata_in_wav(pending_);
    } catch (const std::invalid_argument&) {
        if (!given.format || !given.rate_hz)
            throw;
        notes_.emplace_back("the WAV header is not usable: reading the file as raw samples");
        return metadata;
    }
    const std::optional<std::uint64_t> size = data_bytes_;
    skip(metadata.header_bytes);
    // A recorder that is stopped hard, or that passes 4 GB, leaves a wrong length behind.
    const std::uint64_t declared = metadata.data_bytes.value_or(0);
    if (size && chunk_follows(*file_, metadata.header_bytes + declared, *size))
        data_bytes_ = declared;
    else if (size && data_bytes_ != declared)
        notes_.emplace_back("the WAV header's length is wrong: reading to the end of the file");
    return metadata;
}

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
    center_hz_ = first_of(&Metadata::center_hz, "centre", hertz);
    require(format.has_value(),
            "the sample format of {} is unknown: give --format cf32 (GNU Radio, gqrx), cs16 "
            "(USRP), cs8 (HackRF) or cu8 (RTL-SDR)",
            paths_.front());
    require(rate_hz.has_value(), "the sample rate of {} is unknown: give it, as in --rate 1M",
            paths_.front() == "-" ? "standard input" : paths_.front());
    format_ = format.value_or(format_);
    rate_hz_ = rate_hz.value_or(0);
}

void Recording::read_ahead(std::size_t bytes)
{
    for (std::size_t got = 1; pending_.size() < bytes && got > 0;) {
        const std::size_t held = pending_.size();
        pending_.resize(bytes);
        got = file_->read_some(&pending_[held], bytes - held);
        pending_.resize(held + got);
    }
}

void Recording::skip(std::uint64_t bytes)
{
    if (data_bytes_)
        *data_bytes_ -= std::min(*data_bytes_, bytes);
    while (bytes > 0) {
        read_ahead(std::min<std::uint64_t>(bytes, longest_header));
        const std::uint64_t dropped = std::min<std::uint64_t>(bytes, pending_.size());
        pending_.erase(pending_.begin(), pending_.begin() + static_cast<std::ptrdiff_t>(dropped));
        bytes = dropped == 0 ? 0 : bytes - dropped;
    }
}

std::optional<std::uint64_t> Recording::total_samples() const
{
    return data_bytes_ ? std::optional(*data_bytes_ / format_.sample_bytes()) : std::nullopt;
}

std::size_t Recording::read(Sample* out, std::size_t count)
{
    const std::size_t each = format_.sample_bytes();
    const std::size_t wanted =
        std::min<std::uint64_t>(count * each, data_bytes_.value_or(UINT64_MAX) - bytes_taken_);
    // Samples that need no conversion are read straight into place.
    const bool is_native = format_ == SampleFormat{};
    raw_.resize(is_native ? 0 : wanted);
    std::uint8_t* bytes = is_native ? reinterpret_cast<std::uint8_t*>(out) : raw_.data();

    std::size_t held = std::min(wanted, pending_.size());
    std::copy_n(pending_.begin(), held, bytes);
    pending_.erase(pending_.begin(), pending_.begin() + static_cast<std::ptrdiff_t>(held));
    for (std::size_t got = 1; held < std::min(each, wanted) && got > 0; held += got)
        got = file_->read_some(bytes + held, wanted - held);

    const std::size_t samples = held / each;
    if (samples == 0 && held > 0)
        notes_.push_back(fmt::format("the input ends within a sample: is it cut off, or not {}?",
                                     format_.name()));
    else
        pending_.insert(pending_.begin(), bytes + samples * each, bytes + held);
    bytes_taken_ += samples * each;
    if (!is_native)
        format_.decode(bytes, samples, out);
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
