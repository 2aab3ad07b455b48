// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "recordings/dataset.h"

#include <memory>
#include <string>

namespace gr::chirphop {

class File;

/// Whether a file is named as an archive is, or its first bytes are those of a tar file.
bool has_archive_name(const std::string& path);
bool is_tar(const Bytes& head);

/// One SigMF recording in a tar or zip file, which may be compressed. Nothing is unpacked to disk,
/// and the members' names are only compared. Whatever is amiss throws std::invalid_argument.
class SigmfArchive
{
public:
    /// Goes through the whole archive, which is quick unless it is a compressed tar file.
    explicit SigmfArchive(std::shared_ptr<const File> file);

    const std::string& meta_text() const { return meta_text_; }

    /// The member of this name beside the metadata, or with no name its .sigmf-data.
    Dataset open_dataset(const std::string& name) const;

private:
    std::shared_ptr<const File> file_;
    std::string meta_name_;
    std::string meta_text_;
};

} // namespace gr::chirphop
