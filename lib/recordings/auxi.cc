// SPDX-License-Identifier: GPL-3.0-or-later

// The `auxi` chunk, in which SDR programs keep a WAV file's centre and time.

#include "recordings/metadata.h"

#include "text/text.h"

#include <boost/endian/conversion.hpp>
#include <fmt/core.h>

#include <algorithm>

namespace gr::chirphop {
namespace {

/// Empty if there is none.
std::string attribute_in(const std::string& xml, const std::string& name)
{
    const std::size_t found = xml.find(name + "=");
    const std::size_t quote = found + name.size() + 1;
    if (found == std::string::npos || quote == xml.size())
        return "";
    return xml.substr(quote + 1, xml.find(xml[quote], quote + 1) - quote - 1);
}

/// SDR Console writes XML, usually as UTF-16.
Auxi auxi_in_xml(const std::string& xml)
{
    const auto start = if_time_of_day(parse_time(attribute_in(xml, "UTCSeconds")));
    return {parse_hertz(attribute_in(xml, "RadioCenterFreq")),
            start ? std::optional(StatedTime{*start}) : std::nullopt};
}

/// SDR#, HDSDR, SDRuno and SDRangel write the start and the end as Windows's SYSTEMTIME, which has
/// no zone, and then the centre.
Auxi auxi_in_struct(const Bytes& body)
{
    enum Word : std::size_t { year, month, weekday, day, hour, minute, second, millisecond };
    constexpr std::size_t center_place = 32;
    if (body.size() < center_place + 4)
        return {};
    const auto word = [&](Word index) { return boost::endian::load_little_u16(&body[2 * index]); };
    const auto start = if_time_of_day(parse_time(
        fmt::format("{}-{:02}-{:02}T{:02}:{:02}:{:02}.{:03}", word(year), word(month), word(day),
                    word(hour), word(minute), word(second), word(millisecond))));
    return {boost::endian::load_little_u32(&body[center_place]),
            start ? std::optional(StatedTime{*start, Zone::taken_as_utc}) : std::nullopt};
}

Auxi auxi_in_body(const Bytes& body)
{
    std::string ascii; // whatever the encoding
    std::copy_if(body.begin(), body.end(), std::back_inserter(ascii),
                 [](std::uint8_t byte) { return byte > 0 && byte < 0x80; });
    const bool is_xml = ascii.size() > 1 && ascii[0] == '<' && ascii[1] > ' ';
    Auxi auxi = is_xml ? auxi_in_xml(ascii) : auxi_in_struct(body);
    auxi.center_hz = auxi.center_hz > 0 ? auxi.center_hz : std::nullopt;
    return auxi;
}

} // namespace

std::optional<Auxi> auxi_in(const Bytes& chunks)
{
    // A search, and not a walk, because not all recorders pad their chunks to an even size.
    const std::string name = "auxi";
    for (auto chunk = chunks.begin();; ++chunk) {
        chunk = std::search(chunk, chunks.end(), name.begin(), name.end());
        if (chunks.end() - chunk < 8)
            return std::nullopt;
        const auto body = chunk + 8;
        const std::int64_t size = boost::endian::load_little_u32(&chunk[4]);
        if (size <= chunks.end() - body)
            return auxi_in_body({body, body + size});
    }
}

} // namespace gr::chirphop
