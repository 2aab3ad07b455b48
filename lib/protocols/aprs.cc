// SPDX-License-Identifier: GPL-3.0-or-later

// The formats of positions are those of the APRS Protocol Reference 1.0.1, chapters 8 to 11.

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

bool set_position(std::optional<double> latitude, std::optional<double> longitude, Record& content)
{
    if (!latitude || !longitude || std::abs(*latitude) > 90 || std::abs(*longitude) > 180)
        return false;
    content.update({{"latitude", std::round(*latitude * 1e6) / 1e6},
                    {"longitude", std::round(*longitude * 1e6) / 1e6}});
    return true;
}

/// Returns whether there is a position at `start`.
bool read_position(const std::string& information, std::size_t start, Record& content)
{
    constexpr std::size_t plain_size = 19;
    constexpr std::size_t compressed_size = 13;
    if (information.size() < start + compressed_size)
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
    return set_position(latitude, longitude, content);
}

/// Mic-E has the latitude's digits in the destination, whose last three letters also tell the
/// hemispheres and the hundreds of the longitude. The information has the rest of that.
bool read_mic_e(const std::string& destination, const std::string& information, Record& content)
{
    constexpr std::size_t letters = 6;
    constexpr std::size_t report_size = 9;
    constexpr int offset = 28;
    if (destination.size() < letters || information.size() < report_size)
        return false;
    // Three runs of ten digits. K, L and Z stand for a digit that is kept secret.
    const std::string alphabet = "0123456789ABCDEFGHIJPQRSTUVWXYK";
    std::string digits;
    for (const char letter : destination.substr(0, letters)) {
        const std::size_t place = alphabet.find(letter == 'L' || letter == 'Z' ? 'K' : letter);
        if (place == std::string::npos)
            return false;
        digits += static_cast<char>('0' + place % 10);
    }
    const auto is_set = [&](std::size_t letter) { return destination[letter] >= 'P'; };
    const auto value_at = [&](std::size_t index) {
        return static_cast<std::uint8_t>(information[index]) - offset;
    };
    for (const std::size_t index : {1, 2, 3})
        if (value_at(index) < 0 || value_at(index) > 99)
            return false;
    int degrees = value_at(1) + (is_set(4) ? 100 : 0);
    if (degrees >= 180) // 180 to 189 stand for 100 to 109, and 190 to 199 for 0 to 9
        degrees -= degrees >= 190 ? 190 : 80;
    const double minutes = value_at(2) % 60 + value_at(3) / 100.0;
    return set_position(plain_degrees(digits.insert(4, ".") + (is_set(3) ? 'N' : 'S'), "NS"),
                        (is_set(5) ? -1 : 1) * (degrees + minutes / 60), content);
}

/// An object or an item is a named place, which need not be the sender's. The mark after the name
/// is _ if it has been withdrawn.
bool read_object(const std::string& information, std::size_t mark, std::size_t start,
                 Record& content)
{
    if (mark >= information.size() || !read_position(information, start, content))
        return false;
    content.update({{"name", information.substr(1, information.find_last_not_of(' ', mark - 1))},
                    {"killed", information[mark] == '_'}});
    return true;
}

/// Returns the type.
std::string read_information(const std::string& destination, const std::string& information,
                             Record& content)
{
    constexpr std::size_t time_size = 7;
    constexpr std::size_t object_mark = 10;
    const std::size_t item_mark = std::min(information.find_first_of("!_"), information.size());
    switch (information.empty() ? ' ' : information.front()) {
    case '!':
    case '=':
        return read_position(information, 1, content) ? "position" : "other";
    case '/':
    case '@':
        return read_position(information, 1 + time_size, content) ? "position" : "other";
    case '`':
    case '\'':
        return read_mic_e(destination, information, content) ? "position" : "other";
    case ';':
        return read_object(information, object_mark, object_mark + 1 + time_size, content)
                   ? "object"
                   : "other";
    case ')':
        return read_object(information, item_mark, item_mark + 1, content) ? "object" : "other";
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
        content.set("type", read_information(content.text("to"), information, content));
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

/// The addressee has nine letters, between colons.
std::optional<Message> message_in(const Record& content)
{
    constexpr std::size_t second_colon = 10;
    const std::string information = content.text("information");
    if (content.text("type") != "message" || information.find(':', 1) != second_colon)
        return std::nullopt;
    const std::string to =
        information.substr(1, information.find_last_not_of(' ', second_colon - 1));
    return Message{"messages", to, information.substr(second_colon + 1), to, std::nullopt};
}

} // namespace

Entry entry()
{
    return {"aprs",
            {},
            []() -> std::unique_ptr<Reader> { return std::make_unique<AprsReader>(); },
            [](const Record& /*frame*/) { return Air::other; }, // its prefix is proof enough
            sender_of,
            {"from", "to", "path", "information"},
            nullptr,
            message_in};
}

} // namespace gr::chirphop::protocols::aprs
