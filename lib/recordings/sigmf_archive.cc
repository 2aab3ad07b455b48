// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/sigmf_archive.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"
#include "recordings/unpacker.h"
#include "text/file.h"
#include "text/text.h"

#include <boost/algorithm/string/predicate.hpp>

#include <array>
#include <cstring>

namespace gr::chirphop {
namespace {

const std::string meta_extension = ".sigmf-meta";

/// With its last slash.
std::string folder_of(const std::string& name) { return name.substr(0, name.rfind('/') + 1); }

std::shared_ptr<ArchiveReader> members_of(const std::shared_ptr<const File>& file,
                                          const std::shared_ptr<Unpacker>& unpacker,
                                          const Waiting& waiting)
{
    return std::make_shared<ArchiveReader>(
        ArchiveReader::Layer::members,
        unpacker->is_compressed() ? ArchiveInput{[unpacker] { return unpacker->next_block(); }}
                                  : input_from(file, waiting));
}

/// libarchive compares the CRC when it comes to the member's end.
void verify_zipped(ArchiveReader& member, const File& file)
{
    refuse_if_inflated(file, member.size().value_or(0));
    Bytes block(1 << 16);
    for (std::uint64_t bytes = 0;
         const std::size_t got = member.read_some(block.data(), block.size());)
        refuse_if_inflated(file, bytes += got);
}

std::string text_of(ArchiveReader& members)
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

SigmfArchive::SigmfArchive(std::shared_ptr<File> file, Waiting waiting)
    : file_(std::move(file)), waiting_(std::move(waiting))
{
    require(file_->size().has_value(), "a SigMF archive is not read from a pipe: name its file");
    const auto unpacker = std::make_shared<Unpacker>(file_, waiting_);
    is_compressed_ = unpacker->is_compressed();
    const std::shared_ptr<ArchiveReader> members = members_of(file_, unpacker, waiting_);
    while (const std::optional<std::string> name = members->next()) {
        if (is_compressed_ && !members->is_sparse())
            refuse_if_inflated(*file_, members->place() + members->size().value_or(0));
        // macOS adds a member "._NAME" with each file's attributes.
        if (!boost::iends_with(*name, meta_extension) ||
            boost::starts_with(name->substr(folder_of(*name).size()), "._"))
            continue;
        require(meta_name_.empty(),
                "the SigMF archive holds several recordings, such as {} and {}: unpack it, and "
                "give one .sigmf-meta file",
                shown_from_archive(meta_name_), shown_from_archive(*name));
        meta_name_ = *name;
        meta_text_ = text_of(*members);
    }
    is_verified_ = !is_compressed_ || unpacker->verify();
    require(!meta_name_.empty(),
            "the archive holds no .sigmf-meta file: unpack it, and give the recording in it");
}

std::shared_ptr<ArchiveReader> SigmfArchive::find_dataset(const std::string& name,
                                                          const Waiting& waiting) const
{
    const std::string usual =
        meta_name_.substr(0, meta_name_.size() - meta_extension.size()) + ".sigmf-data";
    const std::string wanted = name.empty() ? usual : folder_of(meta_name_) + name;
    std::shared_ptr<ArchiveReader> members =
        members_of(file_, std::make_shared<Unpacker>(file_, waiting), waiting);
    while (const std::optional<std::string> found = members->next()) {
        // Packing renames a dataset, and may leave its old name in the metadata.
        if (*found != wanted && *found != usual)
            continue;
        // A few bytes could stand for years of zeros.
        require(
            !members->is_sparse(),
            "{} is a sparse file in the SigMF archive: unpack it, and give its .sigmf-meta file",
            shown_from_archive(*found));
        return members;
    }
    throw std::invalid_argument(fmt::format(
        "the SigMF archive lacks the samples: pack {} into it, as a file and not as a link",
        shown_from_archive(wanted)));
}

Dataset SigmfArchive::open_dataset(const std::string& name) const
{
    const std::shared_ptr<ArchiveReader> member = find_dataset(name, {});
    if (member->is_zip())
        verify_zipped(*find_dataset(name, waiting_), *file_);
    else if (!is_compressed_)
        return dataset_in(file_, member->place(), member->size()); // in which it can seek
    return {
        [member](std::uint8_t* out, std::size_t count) { return member->read_some(out, count); },
        member->size()};
}

} // namespace gr::chirphop
