// SPDX-License-Identifier: GPL-3.0-or-later

#include "hosts/meshtastic/node_list.h"

#include "protocols/entry.h"
#include "protocols/meshtastic/packet.h"
#include "protocols/meshtastic/protobuf.h"
#include "text/utf8.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::hosts::meshtastic {
namespace {

using namespace protocols::meshtastic;

constexpr std::size_t max_listed_nodes = 500;
constexpr std::size_t max_long_name_bytes = 39;
constexpr std::size_t max_short_name_bytes = 4;
constexpr double steps_a_degree = 1e7;

std::string cut_to(const std::string& name, std::size_t bytes)
{
    return utf8_from(protocols::bytes_of(name.substr(0, bytes)));
}

std::string position_message(const Record& content)
{
    return message_of([&](protozero::pbf_writer& position) {
        position.add_sfixed32(
            1, static_cast<std::int32_t>(std::lround(steps_a_degree * content.number("latitude"))));
        position.add_sfixed32(2, static_cast<std::int32_t>(
                                     std::lround(steps_a_degree * content.number("longitude", 0))));
        if (content.has("altitude_m"))
            position.add_int32(3, content.integer("altitude_m"));
    });
}

} // namespace

std::string user_message(std::uint32_t number, const Record& content)
{
    const std::string id = node_id(number);
    return message_of([&](protozero::pbf_writer& user) {
        user.add_string(1, id);
        user.add_string(2, cut_to(content.text("long_name", id), max_long_name_bytes));
        user.add_string(
            3, cut_to(content.text("short_name", id.substr(id.size() - max_short_name_bytes)),
                      max_short_name_bytes));
        user.add_uint32(
            5, static_cast<std::uint8_t>(static_cast<std::int64_t>(content.number("hardware", 0))));
        user.add_bool(7, content.text("role", "") == "client-mute");
    });
}

void NodeList::add(const Record& frame)
{
    const Packet packet = Packet::parse(frame.bytes("payload"));
    const auto known = std::find_if(nodes_.begin(), nodes_.end(),
                                    [&](const Node& node) { return node.number == packet.from; });
    if (known == nodes_.end())
        nodes_.push_front({packet.from});
    else
        nodes_.splice(nodes_.begin(), nodes_, known);
    if (nodes_.size() > max_listed_nodes)
        nodes_.pop_back();

    Node& node = nodes_.front();
    node.heard_unix_s = frame.number("unix_time_s", 0);
    node.snr_db = frame.number("snr_db");
    node.hops = std::max(0, packet.hop_start - packet.hop_limit);
    const Record& content = *protocols::content_of(frame);
    if (content.text("type") == "node-info")
        node.user = content;
    if (content.text("type") == "position" && content.has("latitude"))
        node.position = content;
}

std::vector<std::string> NodeList::node_infos() const
{
    std::vector<std::string> infos;
    for (const Node& node : nodes_)
        infos.push_back(message_of([&](protozero::pbf_writer& info) {
            info.add_uint32(1, node.number);
            info.add_message(2, user_message(node.number, node.user));
            if (node.position.has("latitude"))
                info.add_message(3, position_message(node.position));
            info.add_float(4, static_cast<float>(node.snr_db));
            info.add_fixed32(5, static_cast<std::uint32_t>(node.heard_unix_s));
            info.add_uint32(9, node.hops);
        }));
    return infos;
}

} // namespace gr::chirphop::hosts::meshtastic
