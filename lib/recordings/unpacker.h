// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "recordings/archive_reader.h"

#include <boost/crc.hpp>

namespace gr::chirphop {

/// Takes the compression off a file, and checks what comes out.
class Unpacker
{
public:
    Unpacker(std::shared_ptr<const File> file, const Waiting& waiting);

    bool is_compressed() const { return reader_.is_compressed(); }

    /// Empty at the end.
    Bytes next_block();

    /// Reads the rest, since a checksum may come last, and throws std::invalid_argument if that is
    /// wrong. Returns false if it cannot be told.
    bool verify();

private:
    bool verify_gzip() const;

    std::shared_ptr<const File> file_;
    ArchiveReader reader_;
    std::uint64_t bytes_ = 0;
    boost::crc_32_type crc_; ///< for gzip, whose CRC libarchive ignores
};

/// Refuses a file that unpacks to more bytes than any recording of its size does.
void refuse_if_inflated(const File& file, std::uint64_t unpacked_bytes);

} // namespace gr::chirphop
