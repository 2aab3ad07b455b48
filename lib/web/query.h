// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace gr::chirphop::web {

/// A request's target, such as /api/frames?after=7. Any text is one.
class Query
{
public:
    explicit Query(const std::string& target);

    const std::string& path() const { return path_; }
    /// Empty if it is not there.
    std::string text(const std::string& name) const;
    std::int64_t number(const std::string& name, std::int64_t otherwise) const;

private:
    std::string path_;
    std::map<std::string, std::string> values_;
};

} // namespace gr::chirphop::web
