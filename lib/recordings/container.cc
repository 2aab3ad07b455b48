// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/container.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"
#include "recordings/sigmf_archive.h"
#include "text/file.h"
#include "text/text.h"

#include <boost/endian/conversion.hpp>

#include <filesystem>

namespace gr::chirphop {
namespace {

namespace fs = std::filesystem;

/// So many bytes tell each kind of file from raw samples.
constexpr std::size_t telling_bytes = 264;
/// A WAV file's chunks before the samples, and those after them, end within this many bytes.
constexpr std::size_t max_wav_header = 1 << 16;
constexpr std::size_t max_wav_trailer = 1 << 20;
constexpr std::uintmax_t max_portapack_text = 1 << 16;

bool exists(const std::string& path)
{
    std::error_code ignored;
    return fs::exists(path, ignored);
}

bool is_file(const std::string& path)
{
    std::error_code ignored;
    return fs::is_regular_file(path, ignored);
}

Dataset whole_of(const std::shared_ptr<File>& file) { return dataset_in(file, 0, file->size()); }

void apply(const Layout& layout, const std::string& source, Container& container)
{
    if (!container.dataset.lay_out(layout.segments, layout.trailing_bytes))
        container.notes.push_back(
            fmt::format("the recording is shorter than {} says: is it cut off?", source));
    container.notes.insert(container.notes.end(), layout.notes.begin(), layout.notes.end());
    container.source = source;
    container.zone = layout.zone;
    container.metadata = layout.metadata;
    container.metadata.center_hz = container.dataset.segments().front().center_hz;
}

Container open_sigmf(const std::string& meta_path, const Metadata& given)
{
    const Layout layout = layout_of_sigmf(read_text_file(meta_path), given);
    fs::path data(meta_path);
    if (layout.metadata.data_path.empty())
        data.replace_extension(".sigmf-data");
    else
        data.replace_filename(layout.metadata.data_path);
    data = data == "-" ? "./-" : data; // a file, and not standard input
    Container container{whole_of(std::make_shared<File>(data, File::Mode::read)),
                        {meta_path, data}};
    apply(layout, "the SigMF metadata", container);
    return container;
}

Container open_archive(const std::shared_ptr<File>& file, const std::string& path,
                       const Metadata& given, const Waiting& waiting)
{
    const SigmfArchive archive(file, waiting);
    const Layout layout = layout_of_sigmf(archive.meta_text(), given);
    Container container{archive.open_dataset(layout.metadata.data_path), {path}};
    if (!archive.is_verified())
        container.notes.emplace_back("the gzip file is damaged or has several parts, so its "
                                     "checksum is not verified: test it with gzip -t");
    apply(layout, "the SigMF metadata", container);
    return container;
}

/// The .sigmf-meta file that describes `path`, if there is one.
std::optional<std::string> sigmf_meta_of(const std::string& path, const Metadata& given)
{
    if (extension_of(path) == ".sigmf-meta" && (exists(path) || !given.format))
        return path;
    if (const std::optional<std::string> base = sigmf_base(path)) {
        const bool is_data_alone = given.format && !exists(*base + ".sigmf-meta");
        return is_data_alone ? std::nullopt : std::optional(*base + ".sigmf-meta");
    }
    // A dataset may have any name, which the metadata beside it then gives.
    const std::string beside = fs::path(path).replace_extension(".sigmf-meta");
    try {
        if (path != "-" && is_file(beside) &&
            layout_of_sigmf(read_text_file(beside), given).metadata.data_path ==
                fs::path(path).filename())
            return beside;
    } catch (const std::invalid_argument&) {
        // Nothing says that it belongs to this file.
    }
    return std::nullopt;
}

/// The chunks from `place` to the end of a WAV file, or none if samples are there.
Bytes chunks_from(const File& file, std::uint64_t place, std::uint64_t size)
{
    if (place > size || size - place >= max_wav_trailer)
        return {};
    Bytes rest = file.peek(place, size - place);
    const auto is_name = [](std::uint8_t letter) {
        return std::isalnum(letter) != 0 || letter == ' ';
    };
    if (rest.size() < 8 || !std::all_of(rest.begin(), rest.begin() + 4, is_name) ||
        boost::endian::load_little_u32(&rest[4]) > rest.size() - 8)
        rest.clear();
    return rest;
}

Layout layout_of_wav(const File& file, Container& container)
{
    Bytes head = container.dataset.head(max_wav_header);
    const Metadata metadata = metadata_in_wav(head);
    head.resize(std::min<std::uint64_t>(head.size(), metadata.header_bytes));
    std::optional<Auxi> auxi = auxi_in(head);
    Segment segment{metadata.header_bytes};
    if (const std::optional<std::uint64_t> size = file.size()) {
        // A recorder that is stopped hard, or that passes 4 GB, leaves a wrong length behind.
        const std::uint64_t end = metadata.header_bytes + metadata.data_bytes.value_or(0);
        if (const Bytes trailer = chunks_from(file, end, *size); !trailer.empty()) {
            segment.data_bytes = metadata.data_bytes;
            auxi = auxi ? auxi : auxi_in(trailer);
        } else if (end != *size) {
            container.notes.emplace_back(
                "the WAV header's length is wrong: reading to the end of the file");
        }
    }
    const auto [center_hz, start] = auxi.value_or(Auxi{});
    segment.center_hz = center_hz;
    segment.start_time = start ? std::optional(start->time) : std::nullopt;
    return {metadata, {segment}, 0, start ? start->zone : Zone::known};
}

/// One that cannot be used is refused, unless the user has given all that it would say.
void read_header(const std::string& source, const std::function<Layout()>& parse,
                 const Metadata& given, Container& container)
{
    try {
        apply(parse(), source, container);
    } catch (const std::invalid_argument&) {
        if (!given.format || !given.rate_hz)
            throw;
        container.notes.push_back(source + " is not usable: reading the file as raw samples");
    }
}

void read_detached_header(const std::string& path, const File& data, const Metadata& given,
                          Container& container)
{
    const File headers(path, File::Mode::read);
    if (!is_file_meta(headers.peek(0, telling_bytes)))
        return; // other programs use the extension too
    container.paths.push_back(path);
    read_header(
        "the GNU Radio header", [&] { return layout_of_file_meta(headers, data, given); }, given,
        container);
}

/// The file beside `path` that has one of these extensions in its place.
std::optional<std::string> file_beside(const std::string& path,
                                       const std::vector<const char*>& extensions)
{
    for (const char* extension : extensions)
        if (const std::string beside = fs::path(path).replace_extension(extension); is_file(beside))
            return beside;
    return std::nullopt;
}

void read_portapack_text(const std::string& path, const Metadata& given, Container& container)
{
    const std::optional<std::string> text_path = file_beside(path, {".TXT", ".txt", ".Txt"});
    // A longer text, such as a log, is not the PortaPack's.
    std::error_code ignored;
    if (!text_path || fs::file_size(*text_path, ignored) > max_portapack_text ||
        (given.rate_hz && given.center_hz))
        return;
    try {
        if (const auto layout = layout_of_portapack(read_text_file(*text_path), given)) {
            apply(*layout, "the PortaPack's text file", container);
            container.paths.push_back(*text_path);
        }
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(*text_path + ": " + error.what());
    }
}

Container open_file(const std::string& path, const Metadata& given, const Waiting& waiting)
{
    const auto file = std::make_shared<File>(path, File::Mode::read);
    Container container{whole_of(file), {path}};
    const Bytes head = container.dataset.head(telling_bytes);
    if (has_archive_name(path) || is_tar(head))
        return open_archive(file, path, given, waiting);

    if (is_wav(head))
        read_header(
            "the WAV header", [&] { return layout_of_wav(*file, container); }, given, container);
    else if (is_sdriq(head) || extension_of(path) == ".sdriq")
        read_header(
            "the .sdriq header", [&] { return layout_of_sdriq(head); }, given, container);
    else if (is_file_meta(head))
        read_header(
            "the GNU Radio header", [&] { return layout_of_file_meta(*file, *file, given); }, given,
            container);
    else if (path != "-" && is_file(path + ".hdr"))
        read_detached_header(path + ".hdr", *file, given, container);
    else if (extension_of(path) == ".c16" || extension_of(path) == ".c8")
        read_portapack_text(path, given, container);
    return container;
}

} // namespace

std::string extension_of(const std::string& path) { return lower_case(fs::path(path).extension()); }

std::optional<std::string> sigmf_base(const std::string& path)
{
    const std::string extension = extension_of(path);
    if (extension == ".sigmf-meta" || extension == ".sigmf-data" || extension == ".sigmf")
        return fs::path(path).replace_extension();
    return !exists(path) && exists(path + ".sigmf-meta") ? std::optional(path) : std::nullopt;
}

Container open_container(const std::string& path, const Metadata& given, const Waiting& waiting)
{
    if (has_archive_name(path) && exists(path))
        return open_file(path, given, waiting);
    if (const std::optional<std::string> meta_path = sigmf_meta_of(path, given))
        return open_sigmf(*meta_path, given);
    // A detached header of GNU Radio's stands for its samples, and so does a PortaPack's text.
    if (fs::path(path).extension() == ".hdr" && is_file(path) &&
        is_file_meta(File(path, File::Mode::read).peek(0, telling_bytes)))
        return open_file(fs::path(path).replace_extension(), given, waiting);
    if (extension_of(path) == ".txt" && is_file(path))
        return open_file(file_beside(path, {".C16", ".c16", ".C8", ".c8"}).value_or(path), given,
                         waiting);
    return open_file(path, given, waiting);
}

} // namespace gr::chirphop
