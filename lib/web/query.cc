// SPDX-License-Identifier: GPL-3.0-or-later

#include "web/query.h"

#include <charconv>
#include <sstream>

namespace gr::chirphop::web {
namespace {

std::string unescaped(const std::string& text)
{
    std::string plain;
    for (std::size_t place = 0; place < text.size(); ++place) {
        const char* digits = &text[place] + 1;
        std::uint8_t byte = text[place] == '+' ? ' ' : text[place];
        if (text[place] == '%' && place + 2 < text.size())
            place += std::from_chars(digits, digits + 2, byte, 16).ptr - digits;
        plain += static_cast<char>(byte);
    }
    return plain;
}

} // namespace

Query::Query(const std::string& target) : path_(target.substr(0, target.find('?')))
{
    std::istringstream pairs(target.substr(std::min(path_.size() + 1, target.size())));
    for (std::string pair; std::getline(pairs, pair, '&');)
        if (const std::size_t sign = pair.find('='); sign != std::string::npos)
            values_[pair.substr(0, sign)] = unescaped(pair.substr(sign + 1));
}

std::string Query::text(const std::string& name) const
{
    const auto found = values_.find(name);
    return found == values_.end() ? "" : found->second;
}

std::int64_t Query::number(const std::string& name, std::int64_t otherwise) const
{
    const std::string digits = text(name);
    std::from_chars(digits.data(), digits.data() + digits.size(), otherwise);
    return otherwise;
}

} // namespace gr::chirphop::web
