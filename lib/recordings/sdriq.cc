// SPDX-License-Identifier: GPL-3.0-or-later

// SDRangel's .sdriq: a little-endian header (FileRecord::Header in its sources), and the samples.

#include "recordings/metadata.h"

#include "base/require.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

namespace gr::chirphop {
namespace {

constexpr std::size_t rate_place = 0;
constexpr std::size_t center_place = 4;
constexpr std::size_t time_place = 12;
constexpr std::size_t bits_place = 20;
constexpr std::size_t crc_place = 28;
constexpr std::size_t header_bytes = 32;

/// A Unix time in milliseconds, or from older versions in seconds. Only one of them is a time of
/// day.
std::optional<Timestamp> time_in_sdriq(const Bytes& head)
{
    const auto count = static_cast<double>(boost::endian::load_little_u64(&head[time_place]));
    const std::optional<Timestamp> in_seconds = if_time_of_day(Timestamp(count));
    return in_seconds ? in_seconds : if_time_of_day(Timestamp(count / 1e3));
}

} // namespace

bool is_sdriq(const Bytes& head)
{
    if (head.size() < header_bytes)
        return false;
    boost::crc_32_type crc;
    crc.process_bytes(head.data(), crc_place);
    return crc.checksum() == boost::endian::load_little_u32(&head[crc_place]);
}

Layout layout_of_sdriq(const Bytes& head)
{
    require(is_sdriq(head), "the .sdriq header {}: {} (cs16, or cs24in32 from a 24-bit SDRangel)",
            head.size() < header_bytes ? "is cut off" : "fails its CRC", read_as_raw);
    const std::uint32_t bits = boost::endian::load_little_u32(&head[bits_place]);
    require(bits == 16 || bits == 24, "the .sdriq header gives {} bits, and not 16 or 24: {}", bits,
            read_as_raw);

    Layout layout;
    layout.metadata.format = parse_sample_format(bits == 16 ? "cs16" : "cs24in32");
    if (const std::uint32_t rate_hz = boost::endian::load_little_u32(&head[rate_place]))
        layout.metadata.rate_hz = rate_hz;
    layout.segments.front().header_bytes = header_bytes;
    if (const std::uint64_t center_hz = boost::endian::load_little_u64(&head[center_place]))
        layout.segments.front().center_hz = static_cast<double>(center_hz);
    layout.segments.front().start_time = time_in_sdriq(head);
    return layout;
}

} // namespace gr::chirphop
