// SPDX-License-Identifier: GPL-3.0-or-later

// The formats of positions are those of the APRS Protocol Reference 1.0.1, chapters 8 and 9.

#include "protocols/aprs.h"

#include "text/utf8.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::protocols::aprs {
namespace {

const Bytes prefix{0x3C, 0xFF, 0x01};

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// DDMM.mmN or DDDMM.mmE. Spaces stand for digits that the sender keeps to itself.
std::optional<double> plain_degrees(std::string field, const std::string& hemispheres)
{
    const std::size_t side = hemispheres.find(field.back());
    field.pop_back();
    std::replace(field.begin(), field.end(), ' ', '0');
    if (side == std::string::npos || field[field.size() - 3] != '.')
        return std::nullopt;
    field.erase(field.size() - 3, 1);
    if (!std::all_of(field.begin(), field.end(), is_digit))
        return std::nullopt;
    const auto [degrees, hundredths] = std::div(std::stoi(field), 10000);
    return (side == 0 ? 1 : -1) * (degrees + hundredths / 6000.0);
}

/// Four digits in base 91, which count down or up from an edge of the map.
std::optional<double> compressed_degrees(const std::string& field, double edge,
                                         double steps_a_degree)
{
    double steps = 0;
    for (const char digit : field) {
        if (digit < '!' || digit > '{')
            return std::nullopt;
        steps = 91 * steps + (digit - '!');
    }
    return edge + steps / steps_a_degree;
}

/// Returns whether the report starts with a position.
bool read_position(const std::string& information, Record& content)
{
    const std::size_t kind =
        std::string("!=/@").find(information.empty() ? ' ' : information.front());
    const std::size_t start = kind < 2 ? 1 : 8; // the last two kinds have a time first
    constexpr std::size_t plain_size = 19;
    constexpr std::size_t compressed_size = 13;
    if (kind == std::string::npos || information.size() < start + compressed_size)
        return false;
    const std::string report = information.substr(start);
    const bool is_plain = is_digit(report.front());
    if (is_plain && report.size() < plain_size)
        return false;
    const std::optional<double> latitude =
        is_plain ? plain_degrees(report.substr(0, 8), "NS")
                 : compressed_degrees(report.substr(1, 4), 90, -380926);
    const std::optional<double> longitude =
        is_plain ? plain_degrees(report.substr(9, 9), "EW")
                 : compressed_degrees(report.substr(5, 4), -180, 190463);
    if (!latitude || !longitude || std::abs(*latitude) > 90 || std::abs(*longitude) > 180)
        return false;
    content.update({{"latitude", std::round(*latitude * 1e6) / 1e6},
                    {"longitude", std::round(*longitude * 1e6) / 1e6}});
    return true;
}

std::string type_of(const std::string& information)
{
    switch (information.empty() ? ' ' : information.front()) {
    case ':':
        return "message";
    case '>':
        return "status";
    case 'T':
        return "telemetry";
    default:
        return "other";
    }
}

/// The TNC2 line is SOURCE>DESTINATION,PATH:INFORMATION.
class AprsReader : public Reader
{
public:
    bool read(const Bytes& payload, Record& content) override
    {
        ByteReader reader(payload);
        expect(reader.bytes(prefix.size()) == prefix, "it does not start as LoRa-APRS does");
        const std::string line = utf8_from(reader.rest());
        const std::size_t arrow = line.find('>');
        const std::size_t colon = line.find(':');
        expect(arrow > 0 && arrow < colon && colon != std::string::npos, "it is no TNC2 line");

        std::vector<Record::Value> calls;
        for (std::size_t first = arrow + 1, end = 0; first <= colon; first = end + 1) {
            end = std::min(line.find(',', first), colon);
            calls.emplace_back(line.substr(first, end - first));
        }
        content.update({{"from", line.substr(0, arrow)}, {"to", calls.front()}});
        content.set_nested("path", {std::vector(calls.begin() + 1, calls.end())});
        const std::string information = line.substr(colon + 1);
        content.set("type",
                    read_position(information, content) ? "position" : type_of(information));
        content.update({{"information", information}, {"text", line}});
        return true;
    }
};

/// A digipeater puts a star on its part of the path.
std::optional<Sender> sender_of(const Record& content)
{
    const std::string line = content.text("text");
    return Sender{content.text("from"), "", std::nullopt, line.find('*') < line.find(':')};
}

} // namespace

Entry entry()
{
    return {"aprs",
            {},
            []() -> std::unique_ptr<Reader> { return std::make_unique<AprsReader>(); },
            [](const Record& /*frame*/) { return Air::other; }, // its prefix is proof enough
            sender_of,
            {"from", "to", "path", "information"}};
}

} // namespace gr::chirphop::protocols::aprs
