// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

namespace gr::chirphop::bindings {

bool Keywords::has(const std::string& keyword) const
{
    if (std::find(known_.begin(), known_.end(), keyword) == known_.end())
        known_.push_back(keyword);
    return given_.contains(keyword) && !given_[keyword.c_str()].is_none();
}

std::optional<std::string> Keywords::text(const std::string& keyword) const
{
    return has(keyword) ? std::optional<std::string>(py::str(given_[keyword.c_str()]))
                        : std::nullopt;
}

void Keywords::missing(const std::string& keyword, const std::string& by) const
{
    throw py::type_error(by + " needs " + keyword);
}

void Keywords::note_unused(const std::vector<std::string>& keywords,
                           const std::string& /*reason*/) const
{
    for (const std::string& keyword : keywords)
        has(keyword);
}

void Keywords::finish() const
{
    for (const auto& item : given_) {
        const std::string name = py::str(item.first);
        if (std::find(known_.begin(), known_.end(), name) != known_.end())
            continue;
        std::string message = "unknown keyword argument " + name + ": choose from";
        for (const std::string& known : known_)
            message += " " + known;
        throw py::type_error(message);
    }
}

BurstConfig burst_config(Keywords& keywords)
{
    BurstConfig config;
    keywords.need("rate_hz", config.rate_hz);
    keywords.take("amplitude", config.amplitude);
    keywords.take("gap_s", config.gap_s);
    keywords.take("continuous", config.continuous);
    return config;
}

Bytes bytes_of(const py::bytes& bytes)
{
    const std::string text = bytes;
    return {text.begin(), text.end()};
}

} // namespace gr::chirphop::bindings
