// SPDX-License-Identifier: GPL-3.0-or-later

#include "text/text.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"

#include <boost/algorithm/hex.hpp>
#include <boost/algorithm/string.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <fmt/chrono.h>
#include <fmt/format.h>

#include <charconv>
#include <cstring>
#include <fstream>
#include <map>

namespace gr::chirphop {
namespace {

std::string from_utf16(const std::string& bytes, bool big_endian)
{
    std::u16string units;
    for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
        const auto high = static_cast<std::uint8_t>(bytes[big_endian ? at : at + 1]);
        const auto low = static_cast<std::uint8_t>(bytes[big_endian ? at + 1 : at]);
        units.push_back(static_cast<char16_t>(high << 8 | low));
    }
    return boost::locale::conv::utf_to_utf<char>(units);
}

/// Keeps valid UTF-8, and takes anything else for Latin-1.
std::string from_utf8_or_latin1(const std::string& bytes)
{
    if (boost::locale::conv::utf_to_utf<char>(bytes) == bytes)
        return bytes;
    std::u16string units;
    for (const char byte : bytes)
        units.push_back(static_cast<std::uint8_t>(byte));
    return boost::locale::conv::utf_to_utf<char>(units);
}

} // namespace

std::string compact_hertz(double hz)
{
    return std::abs(hz) >= 1e6 ? fmt::format("{:.10g}M", hz / 1e6)
           : hz == 0           ? "0"
                               : fmt::format("{:.7g}k", hz / 1e3);
}

std::optional<double> parse_hertz(const std::string& text)
{
    const std::string trimmed = boost::trim_copy(text);
    const char* first = trimmed.data() + (boost::starts_with(trimmed, "+") ? 1 : 0);
    double value = 0;
    const auto [rest, error] = std::from_chars(first, trimmed.data() + trimmed.size(), value);
    std::string unit = lower_case(boost::trim_copy(std::string(rest)));
    for (const char* ending : {"hz", "sps", "s/s"})
        if (boost::ends_with(unit, ending))
            unit.resize(unit.size() - std::strlen(ending));
    static const std::map<std::string, double> factors{{"", 1}, {"k", 1e3}, {"m", 1e6}, {"g", 1e9}};
    const auto factor = factors.find(unit);
    if (error != std::errc{} || factor == factors.end() || !std::isfinite(value * 1e15))
        return std::nullopt;
    // 868.1 times a million is not quite 868100000.
    return unit.empty() ? value : std::round(value * factor->second * 1e4) / 1e4;
}

std::optional<int> parse_integer(const std::string& text)
{
    const bool is_hex = lower_case(text.substr(0, 2)) == "0x";
    int value = 0;
    const char* end = text.data() + text.size();
    const auto [rest, error] =
        std::from_chars(text.data() + (is_hex ? 2 : 0), end, value, is_hex ? 16 : 10);
    return error == std::errc{} && rest == end ? std::optional(value) : std::nullopt;
}

std::string without_secrets(const std::string& address)
{
    const std::size_t at = address.rfind('@');
    const std::size_t scheme = address.find("://");
    const std::string start = address.substr(0, scheme < at ? scheme + 3 : 0);
    std::string shown = at == std::string::npos ? address : start + "***" + address.substr(at);
    const std::size_t query = shown.find_first_of("?#");
    return query == std::string::npos ? shown : shown.erase(query + 1) + "***";
}

Address parse_address(const std::string& text, int usual_port)
{
    require(text.find('@') == std::string::npos,
            "an address takes no user or password: give them as settings of their own, best in a "
            "configuration file");
    const bool has_brackets = text[0] == '[';
    const std::size_t host_end = std::min(text.find(has_brackets ? ']' : ':'), text.size());
    const std::string host = has_brackets ? text.substr(1, host_end - 1) : text.substr(0, host_end);
    const std::string rest = text.substr(std::min(text.size(), host_end + (has_brackets ? 1 : 0)));
    const int port = rest.empty()     ? usual_port
                     : rest[0] == ':' ? parse_integer(rest.substr(1)).value_or(0)
                                      : 0;
    require(!host.empty() && host.find_first_of(" /?#") == std::string::npos && port >= 1 &&
                port <= 0xFFFF,
            "'{}' is not an address: write HOST:PORT, as in localhost:{} or [::1]:{}",
            without_secrets(text), usual_port, usual_port);
    return {host, port};
}

Address listening_address(const std::string& text, const char* what, int usual_port)
{
    const std::size_t colon = text.rfind(':');
    std::string host = colon == std::string::npos ? "" : text.substr(0, colon);
    if (host.size() > 2 && host.front() == '[')
        host = host.substr(1, host.size() - 2);
    const int port = parse_integer(text.substr(colon + 1)).value_or(-1);
    require(port >= 0 && port <= 0xFFFF && without_secrets(text) == text,
            "'{}' is no place for {}: write PORT or HOST:PORT, as in {}", without_secrets(text),
            what, usual_port);
    return {host.empty() ? "127.0.0.1" : host, port};
}

std::string utc_text(double unix_time_s)
{
    constexpr double year_9999 = 2.53e11;
    require(unix_time_s >= 0 && unix_time_s < year_9999, "{} is not a time", unix_time_s);
    const std::int64_t microseconds = std::llround(unix_time_s * 1e6);
    return fmt::format("{:%FT%T}.{:06}Z",
                       fmt::gmtime(static_cast<std::time_t>(microseconds / 1000000)),
                       microseconds % 1000000);
}

double unix_time_now()
{
    return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch())
        .count();
}

Bytes parse_hex(const std::string& text)
{
    std::string digits = boost::ierase_all_copy(text, "0x");
    digits.erase(std::remove_if(digits.begin(), digits.end(), boost::is_any_of(" \t\r\n:,")),
                 digits.end());
    require(boost::all(digits, boost::is_xdigit()) && digits.size() % 2 == 0,
            "'{}' is not hex: give two digits for each byte, as in 48690a",
            printable({text.begin(), text.end()}));
    Bytes bytes;
    boost::algorithm::unhex(digits, std::back_inserter(bytes));
    return bytes;
}

std::string to_hex(const Bytes& bytes)
{
    std::string text;
    boost::algorithm::hex_lower(bytes, std::back_inserter(text));
    return text;
}

std::string printable(const Bytes& bytes)
{
    std::string text;
    for (const std::uint8_t byte : bytes)
        text += byte >= ' ' && byte <= '~' ? static_cast<char>(byte) : '.';
    return text;
}

std::string read_text_file(const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    require(file.is_open(), "cannot open {}: {}", path, std::strerror(errno));
    std::string text;
    for (std::array<char, 4096> part; file && text.size() <= max_text_bytes;) {
        file.read(part.data(), part.size());
        text.append(part.data(), file.gcount());
    }
    require(!file.bad(), "cannot read {}: {}", path, std::strerror(errno));
    require(text.size() <= max_text_bytes, "{} is larger than 16 MB: is it the right file?", path);
    return as_utf8(std::move(text));
}

std::string as_utf8(std::string text)
{

    const bool little = boost::starts_with(text, "\xFF\xFE") || (text.size() > 1 && text[1] == 0);
    const bool big = boost::starts_with(text, "\xFE\xFF") || (text.size() > 1 && text[0] == 0);
    text = little || big ? from_utf16(text, big) : from_utf8_or_latin1(text);
    return boost::starts_with(text, "\xEF\xBB\xBF") ? text.substr(3) : text;
}

} // namespace gr::chirphop
