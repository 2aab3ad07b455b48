// SPDX-License-Identifier: GPL-3.0-or-later

#include "text/key_value_file.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"

#include <boost/algorithm/string/replace.hpp>

namespace gr::chirphop {
namespace {

std::string trimmed(const std::string& text)
{
    const std::size_t first = text.find_first_not_of(" \t");
    return first == std::string::npos
               ? ""
               : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

std::string without_comment(const std::string& text)
{
    return trimmed(text.substr(0, std::min((" " + text).find(" #"), text.find("\t#"))));
}

std::string value_in(const std::string& text, int line)
{
    if (text.empty() || (text[0] != '"' && text[0] != '\''))
        return without_comment(text);
    const std::size_t end = text.find(text[0], 1);
    require(end != std::string::npos && without_comment(text.substr(end + 1)).empty(),
            "line {}: a value in quotes must end with its closing quote", line);
    return text.substr(1, end - 1);
}

/// Takes out what word processors and other systems put in.
std::string plain(std::string text)
{
    for (const auto& [odd, usual] : {std::pair("\r\n", "\n"),
                                     {"\r", "\n"},
                                     {"\u00A0", " "},
                                     {"\uFEFF", ""},
                                     {"\u200B", ""},
                                     {"\u201C", "\""},
                                     {"\u201D", "\""},
                                     {"\x1A", ""}})
        boost::replace_all(text, odd, usual);
    return text;
}

} // namespace

std::vector<KeyValue> parse_key_values(const std::string& text)
{
    const std::string all = plain(text);
    std::vector<KeyValue> settings;
    std::string section;
    int number = 0;
    for (std::size_t first = 0, end = 0; first < all.size(); first = end + 1) {
        end = std::min(all.find('\n', first), all.size());
        const std::string line = trimmed(all.substr(first, end - first));
        ++number;
        require(std::none_of(line.begin(), line.end(),
                             [](unsigned char letter) { return letter < ' ' && letter != '\t'; }),
                "line {} has a control code: save the file as plain text", number);
        if (line.empty() || line[0] == '#' || line[0] == ';')
            continue;
        if (line[0] == '[') {
            const std::string heading = without_comment(line);
            require(heading.back() == ']', "line {}: a section's name must end with ]", number);
            section = lower_case(trimmed(heading.substr(1, heading.size() - 2)));
            continue;
        }
        const std::size_t key_end = std::min(line.find_first_of(" \t=:"), line.size());
        std::string key = lower_case(line.substr(0, key_end));
        std::replace(key.begin(), key.end(), '_', '-');
        key.erase(0, key.find_first_not_of('-'));
        require(!key.empty(), "line {}: write NAME = VALUE", number);
        std::string rest = trimmed(line.substr(key_end));
        if (rest[0] == '=' || rest[0] == ':')
            rest = trimmed(rest.substr(1));
        settings.push_back(
            {section, key, value_in(rest, number), number, rest[0] == '#' ? rest : ""});
    }
    return settings;
}

std::vector<std::string> words_of(const std::string& value)
{
    constexpr auto separators = " \t,;";
    std::vector<std::string> words;
    for (std::size_t end = 0, first = 0;
         (first = value.find_first_not_of(separators, end)) != std::string::npos;) {
        end = value.find_first_of(separators, first);
        words.push_back(value.substr(first, end - first));
    }
    return words;
}

bool may_be_secret(const std::string& key, const std::string& value)
{
    constexpr std::size_t longest_key = 24;
    const bool is_plain = key.size() <= longest_key &&
                          key.find_first_not_of("abcdefghijklmnopqrstuvwxyz-") == std::string::npos;
    // Base64 ends in signs of equality, which pass for a value.
    const bool has_value = value.find_first_not_of('=') != std::string::npos;
    return !is_plain || !has_value;
}

} // namespace gr::chirphop
