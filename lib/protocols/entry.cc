// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/entry.h"

#include "base/require.h"
#include "protocols/aprs.h"
#include "protocols/lorawan/reader.h"
#include "protocols/meshcore.h"
#include "protocols/meshtastic/reader.h"
#include "text/text.h"

#include <algorithm>

namespace gr::chirphop::protocols {

const std::vector<Entry>& entries()
{
    static const std::vector<Entry> all{lorawan::entry(), meshtastic::entry(), meshcore::entry(),
                                        aprs::entry()};
    return all;
}

const Entry* entry_named(const std::string& name)
{
    for (const Entry& entry : entries())
        if (entry.name == name)
            return &entry;
    return nullptr;
}

const Record* content_of(const Record& frame)
{
    const Record::Nested* nested = frame.find_nested("content");
    return nested == nullptr ? nullptr : std::get_if<Record>(&nested->content);
}

Bytes hex_field(const std::string& word, std::size_t bytes, const char* what)
{
    std::string digits = word.substr(word.rfind("0x", 0) == 0 || word.rfind("0X", 0) == 0 ? 2 : 0);
    digits.erase(std::remove_if(digits.begin(), digits.end(),
                                [](char each) { return each == ':' || each == '-'; }),
                 digits.end());
    require(digits.size() == 2 * bytes &&
                digits.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos,
            "{} must be {} hex digits", what, 2 * bytes);
    return parse_hex(digits);
}

} // namespace gr::chirphop::protocols
