// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/archive_reader.h"

#include "base/require.h"
#include "text/file.h"
#include "text/text.h"

#include <archive.h>
#include <archive_entry.h>
#include <boost/algorithm/string/predicate.hpp>

namespace gr::chirphop {
namespace {

/// Bounds the time that an archive of nothing but names can take.
constexpr int max_members = 10000;

} // namespace

std::string shown_from_archive(const std::string& text)
{
    const std::string start = text.substr(0, 200);
    return printable({start.begin(), start.end()});
}

std::invalid_argument damaged_archive(const std::string& reason)
{
    return std::invalid_argument(
        fmt::format("the SigMF archive is damaged or cut off ({}): copy it again, or unpack what "
                    "is left and give its .sigmf-meta file",
                    shown_from_archive(reason)));
}

ArchiveInput input_from(const std::shared_ptr<const File>& file, const Waiting& waiting)
{
    const auto size = static_cast<std::int64_t>(file->size().value_or(0));
    const auto place = std::make_shared<std::int64_t>(0);
    return {[=] {
                if (waiting)
                    waiting("checking the archive",
                            static_cast<double>(*place) / static_cast<double>(size + 1));
                Bytes block = file->peek(*place, 1 << 16);
                *place += static_cast<std::int64_t>(block.size());
                return block;
            },
            [=](std::int64_t offset, int whence) {
                const std::int64_t origin = whence == SEEK_SET   ? 0
                                            : whence == SEEK_CUR ? std::min(*place, size)
                                                                 : size;
                return *place = origin + std::clamp(offset, -origin, size - origin);
            }};
}

ArchiveReader::ArchiveReader(Layer layer, ArchiveInput input)
    : input_(std::move(input)), reader_(archive_read_new(), archive_read_free)
{
    archive* reader = reader_.get();
    if (layer == Layer::members)
        for (const auto support :
             {archive_read_support_format_tar, archive_read_support_format_zip})
            support(reader);
    else
        for (const auto support :
             {archive_read_support_format_raw, archive_read_support_filter_gzip,
              archive_read_support_filter_bzip2, archive_read_support_filter_xz,
              archive_read_support_filter_zstd})
            support(reader);

    if (input_.seek) {
        archive_read_set_seek_callback(
            reader, [](archive*, void* self, la_int64_t offset, int whence) {
                return static_cast<ArchiveReader*>(self)->input_.seek(offset, whence);
            });
        archive_read_set_skip_callback(reader, [](archive*, void* self, la_int64_t count) {
            const auto& seek = static_cast<ArchiveReader*>(self)->input_.seek;
            const std::int64_t before = seek(0, SEEK_CUR);
            return seek(count, SEEK_CUR) - before;
        });
    }
    archive_read_set_read_callback(reader,
                                   [](archive*, void* self, const void** block) -> la_ssize_t {
                                       ArchiveReader& own = *static_cast<ArchiveReader*>(self);
                                       try {
                                           own.block_ = own.input_.next_block();
                                       } catch (...) {
                                           own.input_failure_ = std::current_exception();
                                           return ARCHIVE_FATAL;
                                       }
                                       *block = own.block_.data();
                                       return static_cast<la_ssize_t>(own.block_.size());
                                   });
    archive_read_set_callback_data(reader, this);
    check(archive_read_open1(reader));
}

std::int64_t ArchiveReader::check(std::int64_t status) const
{
    if (input_failure_)
        std::rethrow_exception(input_failure_);
    if (status >= 0 || status == ARCHIVE_WARN)
        return status;
    const char* reason = archive_error_string(reader_.get());
    throw damaged_archive(reason != nullptr ? reason : "it ends early, or fails its checksum");
}

std::optional<std::string> ArchiveReader::next()
{
    while (check(archive_read_next_header(reader_.get(), &entry_)) != ARCHIVE_EOF) {
        require(++count_ <= max_members,
                "the archive has more than {} members: unpack the recording from it", max_members);
        const char* name = archive_entry_pathname(entry_);
        name = name != nullptr ? name : archive_entry_pathname_utf8(entry_);
        if (name == nullptr || archive_entry_filetype(entry_) != AE_IFREG ||
            archive_entry_hardlink(entry_) != nullptr)
            continue;
        return boost::starts_with(name, "./") ? name + 2 : name;
    }
    return std::nullopt;
}

bool ArchiveReader::is_compressed() const { return archive_filter_count(reader_.get()) > 1; }

bool ArchiveReader::is_gzip() const
{
    return archive_filter_code(reader_.get(), 0) == ARCHIVE_FILTER_GZIP;
}

bool ArchiveReader::is_zip() const
{
    return (archive_format(reader_.get()) & ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_ZIP;
}

std::optional<std::uint64_t> ArchiveReader::size() const
{
    if (archive_entry_size_is_set(entry_) == 0)
        return std::nullopt;
    return archive_entry_size(entry_);
}

bool ArchiveReader::is_sparse() const { return archive_entry_sparse_count(entry_) > 0; }

std::size_t ArchiveReader::read_some(std::uint8_t* out, std::size_t count)
{
    const la_ssize_t got = archive_read_data(reader_.get(), out, count);
    return check(got < 0 ? ARCHIVE_FATAL : got); // a zip file's bad CRC is only a warning
}

std::uint64_t ArchiveReader::place() const { return archive_filter_bytes(reader_.get(), 0); }

} // namespace gr::chirphop
