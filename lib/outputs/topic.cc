// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/topic.h"

#include "protocols/entry.h"
#include "text/text.h"

#include <fmt/core.h>

namespace gr::chirphop {
namespace {

constexpr std::size_t max_level_bytes = 64;

std::string level_for(const Record* record, const std::string& key)
{
    if (record != nullptr)
        for (const auto& [name, value] : *record)
            if (name == key)
                return topic_level(std::visit(
                    [](const auto& each) {
                        if constexpr (std::is_same_v<decltype(each), const Bytes&>)
                            return to_hex(each);
                        else
                            return fmt::format("{}", each);
                    },
                    value));
    return "none";
}

} // namespace

std::string topic_level(const std::string& text)
{
    std::string level;
    for (const unsigned char letter : text.substr(0, max_level_bytes)) {
        const bool is_plain =
            letter >= ' ' && letter <= '~' &&
            std::string_view("/+#$%").find(static_cast<char>(letter)) == std::string_view::npos;
        level +=
            is_plain ? std::string(1, static_cast<char>(letter)) : fmt::format("%{:02X}", letter);
    }
    return level.empty() ? "none" : level;
}

std::string topic_for(const std::string& pattern, const Record& frame)
{
    const std::string content = "content.";
    std::string topic;
    for (std::size_t place = 0; place < pattern.size(); ++place) {
        const std::size_t end =
            pattern.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.", place + 1);
        if (pattern[place] != '{' || end == std::string::npos || end == place + 1 ||
            pattern[end] != '}') {
            topic += pattern[place];
            continue;
        }
        const std::string key = pattern.substr(place + 1, end - place - 1);
        topic += key.rfind(content, 0) == 0
                     ? level_for(protocols::content_of(frame), key.substr(content.size()))
                     : level_for(&frame, key);
        place = end;
    }
    return topic;
}

} // namespace gr::chirphop
