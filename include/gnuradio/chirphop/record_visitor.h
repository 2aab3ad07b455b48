// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop {

/// Turns a record, with all that is nested in it, into another tree: JSON, a PMT or a Python
/// dictionary.
///
/// `Builder` has the type `Node`, and the static functions value(), for each kind of plain value;
/// object(), for a vector of keys and nodes; and list(), for a vector of nodes.
template <typename Builder>
class RecordVisitor
{
public:
    using Node = typename Builder::Node;

    static Node convert(const Record& record)
    {
        std::vector<std::pair<std::string, Node>> fields;
        for (const auto& [key, value] : record)
            fields.emplace_back(key, convert(value));
        for (const auto& [key, nested] : record.nested())
            fields.emplace_back(
                key, std::visit([](const auto& each) { return convert(each); }, nested->content));
        return Builder::object(fields);
    }

private:
    static Node convert(const Record::Value& value)
    {
        return std::visit([](const auto& each) -> Node { return Builder::value(each); }, value);
    }

    template <typename Item>
    static Node convert(const std::vector<Item>& items)
    {
        std::vector<Node> nodes;
        nodes.reserve(items.size());
        for (const Item& item : items)
            nodes.push_back(convert(item));
        return Builder::list(nodes);
    }
};

} // namespace gr::chirphop
