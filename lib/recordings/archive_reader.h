// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/recording.h>

#include <exception>

struct archive;
struct archive_entry;

namespace gr::chirphop {

/// Where an archive's bytes come from.
struct ArchiveInput {
    std::function<Bytes()> next_block; ///< empty at the end
    /// As lseek(), but it stops at the ends. A stream has none.
    std::function<std::int64_t(std::int64_t offset, int whence)> seek{};
};

/// A regular file. `waiting` is told how far it has been read.
ArchiveInput input_from(const std::shared_ptr<const File>& file, const Waiting& waiting);

/// Goes once through an archive's regular files, with libarchive. Whatever is amiss throws
/// std::invalid_argument.
class ArchiveReader
{
public:
    enum class Layer {
        compression, ///< gzip, bzip2, xz, zstd or none, whose contents are the one member
        members      ///< tar or zip
    };

    ArchiveReader(Layer layer, ArchiveInput input);
    ArchiveReader(const ArchiveReader&) = delete;
    ArchiveReader& operator=(const ArchiveReader&) = delete;

    /// Moves on to the next member, and returns its name. Links are passed over.
    std::optional<std::string> next();

    bool is_compressed() const;
    bool is_gzip() const;
    bool is_zip() const;

    // Of the present member.
    std::optional<std::uint64_t> size() const;
    bool is_sparse() const;
    std::size_t read_some(std::uint8_t* out, std::size_t count);

    /// How many bytes of the input are used up. In a tar file, a member's bytes follow at once.
    std::uint64_t place() const;

private:
    std::int64_t check(std::int64_t status) const;

    ArchiveInput input_;
    Bytes block_;
    std::exception_ptr input_failure_; ///< which must not pass through libarchive
    std::unique_ptr<archive, int (*)(archive*)> reader_;
    archive_entry* entry_ = nullptr;
    int count_ = 0;
};

/// A name or a message that came out of an archive, fit for a terminal.
std::string shown_from_archive(const std::string& text);

std::invalid_argument damaged_archive(const std::string& reason);

} // namespace gr::chirphop
