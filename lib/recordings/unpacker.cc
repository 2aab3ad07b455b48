// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/unpacker.h"

#include "base/require.h"
#include "text/file.h"

#include <boost/endian/conversion.hpp>

#include <array>

namespace gr::chirphop {
namespace {

/// A radio's noise keeps even floats of 1-bit samples from shrinking this much, while zeros shrink
/// 1000 times in gzip, and more in the others.
constexpr double max_compression = 200;
/// Less is read however well it shrinks, as a made-up signal with silent gaps does.
constexpr double always_read_bytes = 2e9;

} // namespace

void refuse_if_inflated(const File& file, std::uint64_t unpacked_bytes)
{
    const auto packed = static_cast<double>(file.size().value_or(0));
    const auto unpacked = static_cast<double>(unpacked_bytes);
    require(unpacked <= std::max(always_read_bytes, max_compression * packed),
            "the archive of {:.1f} MB unpacks to at least {:.0f} GB, so it holds hardly any "
            "signal: if that is meant, unpack it, and give its .sigmf-meta file",
            packed / 1e6, std::floor(unpacked / 1e9));
}

Unpacker::Unpacker(std::shared_ptr<const File> file, const Waiting& waiting)
    : file_(std::move(file)), reader_(ArchiveReader::Layer::compression, input_from(file_, waiting))
{
    reader_.next();
}

Bytes Unpacker::next_block()
{
    Bytes block(1 << 16);
    block.resize(reader_.read_some(block.data(), block.size()));
    bytes_ += block.size();
    refuse_if_inflated(*file_, bytes_);
    if (reader_.is_gzip())
        crc_.process_bytes(block.data(), block.size());
    return block;
}

bool Unpacker::verify()
{
    while (!next_block().empty()) {
    }
    return !reader_.is_gzip() || verify_gzip();
}

/// RFC 1952, 2.3.1: a part ends with the CRC-32 and the length of its contents.
bool Unpacker::verify_gzip() const
{
    constexpr std::uint64_t max_padding = 1 << 16; // some programs fill their last block
    constexpr std::uint64_t tar_block = 512;
    std::array<std::uint8_t, 8> trailer{};
    boost::endian::store_little_u32(trailer.data(), crc_.checksum());
    boost::endian::store_little_u32(&trailer[4], static_cast<std::uint32_t>(bytes_));
    const std::uint64_t size = file_->size().value_or(0);
    const Bytes tail = file_->peek(size - std::min(size, max_padding), max_padding);
    if (std::search(tail.begin(), tail.end(), trailer.begin(), trailer.end()) != tail.end())
        return true;
    // In a file of several parts, as bgzip writes, the last length is not that of the whole.
    const bool is_one_part =
        tail.size() >= 4 && std::equal(trailer.begin() + 4, trailer.end(), tail.end() - 4);
    if (is_one_part || bytes_ % tar_block != 0)
        throw damaged_archive("it fails its gzip checksum");
    return false;
}

} // namespace gr::chirphop
