// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "recordings/archive_reader.h"
#include "recordings/dataset.h"

namespace gr::chirphop {

/// Whether a file is named as an archive is, or its first bytes are those of a tar file.
bool has_archive_name(const std::string& path);
bool is_tar(const Bytes& head);

/// One SigMF recording in a tar or zip file, which may be compressed. Nothing is unpacked to disk,
/// and the members' names are only compared. Whatever is amiss throws std::invalid_argument.
class SigmfArchive
{
public:
    /// Goes through the whole archive. That is quick unless it is a compressed tar file, whose
    /// checksum it then verifies.
    explicit SigmfArchive(std::shared_ptr<File> file, Waiting waiting = {});

    const std::string& meta_text() const { return meta_text_; }

    /// False for a gzip file whose checksum could not be verified.
    bool is_verified() const { return is_verified_; }

    /// The member of this name beside the metadata, or with no name its .sigmf-data. In a zip file,
    /// its checksum is verified first.
    Dataset open_dataset(const std::string& name) const;

private:
    /// A reader that has come to that member.
    std::shared_ptr<ArchiveReader> find_dataset(const std::string& name,
                                                const Waiting& waiting) const;

    std::shared_ptr<File> file_;
    Waiting waiting_;
    bool is_compressed_ = false;
    bool is_verified_ = true;
    std::string meta_name_;
    std::string meta_text_;
};

} // namespace gr::chirphop
