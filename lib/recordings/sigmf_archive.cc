// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/sigmf_archive.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"
#include "text/file.h"
#include "text/text.h"

#include <archive.h>
#include <archive_entry.h>
#include <boost/algorithm/string/predicate.hpp>

#include <array>
#include <cstring>

namespace gr::chirphop {
namespace {

const std::string meta_extension = ".sigmf-meta";

/// Bounds the time that an archive of nothing but names can take.
constexpr int max_members = 10000;

/// A name or a message that came out of the archive, fit for a terminal.
std::string shown(const std::string& text)
{
    const std::string start = text.substr(0, 200);
    return printable({start.begin(), start.end()});
}

/// With its last slash.
std::string folder_of(const std::string& name) { return name.substr(0, name.rfind('/') + 1); }

/// Goes once through an archive's regular files.
class Members
{
public:
    explicit Members(std::shared_ptr<const File> file) : file_(std::move(file))
    {
        archive* reader = reader_.get();
        for (const auto support :
             {archive_read_support_format_tar, archive_read_support_format_zip,
              archive_read_support_filter_gzip, archive_read_support_filter_bzip2,
              archive_read_support_filter_xz, archive_read_support_filter_zstd})
            support(reader);
        archive_read_set_seek_callback(reader, seek);
        check(archive_read_open2(reader, this, nullptr, read_block, skip, nullptr));
    }
    Members(const Members&) = delete;
    Members& operator=(const Members&) = delete;

    /// Moves on to the next, and returns its name. Links are passed over.
    std::optional<std::string> next()
    {
        while (check(archive_read_next_header(reader_.get(), &entry_)) != ARCHIVE_EOF) {
            require(++count_ <= max_members,
                    "the archive has more than {} members: unpack the recording from it",
                    max_members);
            const char* name = archive_entry_pathname(entry_);
            name = name != nullptr ? name : archive_entry_pathname_utf8(entry_);
            if (name == nullptr || archive_entry_filetype(entry_) != AE_IFREG ||
                archive_entry_hardlink(entry_) != nullptr)
                continue;
            return boost::starts_with(name, "./") ? name + 2 : name;
        }
        return std::nullopt;
    }

    std::optional<std::uint64_t> size() const
    {
        if (archive_entry_size_is_set(entry_) == 0)
            return std::nullopt;
        return archive_entry_size(entry_);
    }

    bool is_sparse() const { return archive_entry_sparse_count(entry_) > 0; }

    std::size_t read_some(std::uint8_t* out, std::size_t count)
    {
        const la_ssize_t got = archive_read_data(reader_.get(), out, count);
        return check(got < 0 ? ARCHIVE_FATAL : got);
    }

private:
    la_ssize_t check(la_ssize_t status) const
    {
        if (status >= 0 || status == ARCHIVE_WARN)
            return status;
        const char* reason = archive_error_string(reader_.get());
        throw std::invalid_argument(
            fmt::format("the SigMF archive is damaged or cut off ({}): copy it again, or unpack "
                        "what is left and give its .sigmf-meta file",
                        shown(reason != nullptr ? reason : "it ends early")));
    }

    static Members& of(void* self) { return *static_cast<Members*>(self); }

    static la_ssize_t read_block(archive* /*reader*/, void* self, const void** block)
    {
        Members& members = of(self);
        members.block_ = members.file_->peek(members.place_, 1 << 16);
        members.place_ += static_cast<la_int64_t>(members.block_.size());
        *block = members.block_.data();
        return static_cast<la_ssize_t>(members.block_.size());
    }

    /// Stops at the ends of the file.
    static la_int64_t seek(archive* /*reader*/, void* self, la_int64_t offset, int whence)
    {
        Members& members = of(self);
        const auto size = static_cast<la_int64_t>(members.file_->size().value_or(0));
        const la_int64_t origin = whence == SEEK_SET   ? 0
                                  : whence == SEEK_CUR ? members.place_
                                                       : size;
        return members.place_ = origin + std::clamp(offset, -origin, size - origin);
    }

    static la_int64_t skip(archive* reader, void* self, la_int64_t count)
    {
        const la_int64_t before = of(self).place_;
        return seek(reader, self, count, SEEK_CUR) - before;
    }

    std::shared_ptr<const File> file_;
    la_int64_t place_ = 0;
    Bytes block_;
    std::unique_ptr<archive, int (*)(archive*)> reader_{archive_read_new(), archive_read_free};
    archive_entry* entry_ = nullptr;
    int count_ = 0;
};

std::string text_of(Members& members)
{
    std::string text;
    std::array<std::uint8_t, 4096> part{};
    while (const std::size_t got = members.read_some(part.data(), part.size())) {
        text.append(part.begin(), part.begin() + got);
        require(text.size() <= max_text_bytes,
                "the SigMF metadata in the archive is larger than 16 MB: remove its annotations");
    }
    return as_utf8(std::move(text));
}

} // namespace

bool has_archive_name(const std::string& path)
{
    const std::string name = lower_case(path);
    for (const char* compression : {"", ".gz", ".bz2", ".xz", ".zst"})
        for (const std::string kind : {".sigmf", ".tar", ".tgz", ".zip"})
            if (boost::ends_with(name, kind + compression))
                return true;
    return false;
}

bool is_tar(const Bytes& head)
{
    constexpr std::size_t magic_place = 257;
    return head.size() >= magic_place + 5 && std::memcmp(&head[magic_place], "ustar", 5) == 0;
}

SigmfArchive::SigmfArchive(std::shared_ptr<const File> file) : file_(std::move(file))
{
    require(file_->size().has_value(), "a SigMF archive is not read from a pipe: name its file");
    Members members(file_);
    while (const std::optional<std::string> name = members.next()) {
        // macOS adds a member "._NAME" with each file's attributes.
        if (!boost::iends_with(*name, meta_extension) ||
            boost::starts_with(name->substr(folder_of(*name).size()), "._"))
            continue;
        require(meta_name_.empty(),
                "the SigMF archive holds several recordings, such as {} and {}: unpack it, and "
                "give one .sigmf-meta file",
                shown(meta_name_), shown(*name));
        meta_name_ = *name;
        meta_text_ = text_of(members);
    }
    require(!meta_name_.empty(),
            "the archive holds no .sigmf-meta file: unpack it, and give the recording in it");
}

Dataset SigmfArchive::open_dataset(const std::string& name) const
{
    const std::string usual =
        meta_name_.substr(0, meta_name_.size() - meta_extension.size()) + ".sigmf-data";
    const std::string wanted = name.empty() ? usual : folder_of(meta_name_) + name;
    const auto members = std::make_shared<Members>(file_);
    while (const std::optional<std::string> found = members->next()) {
        // Packing renames a dataset, and may leave its old name in the metadata.
        if (*found != wanted && *found != usual)
            continue;
        // A few bytes could stand for years of zeros.
        require(
            !members->is_sparse(),
            "{} is a sparse file in the SigMF archive: unpack it, and give its .sigmf-meta file",
            shown(*found));
        return {[members](std::uint8_t* out, std::size_t count) {
                    return members->read_some(out, count);
                },
                members->size()};
    }
    throw std::invalid_argument(fmt::format(
        "the SigMF archive lacks the samples: pack {} into it, as a file and not as a link",
        shown(wanted)));
}

} // namespace gr::chirphop
