// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/meshtastic/links.h"

#include "protocols/meshtastic/packet.h"
#include "protocols/meshtastic/protobuf.h"

namespace gr::chirphop::protocols::meshtastic {
namespace {

/// Each node on a route adds its number and the SNR at which it has heard the one before. The last
/// adds only its SNR, and a node that could not is given the broadcast address.
void add_route(const Record& content, const std::string& key, std::string heard,
               const std::string& last, std::vector<Link>& links)
{
    std::vector<Record::Value> hearers = list_in<Record::Value>(content, key);
    hearers.emplace_back(last);
    const std::vector<Record::Value> snrs_db = list_in<Record::Value>(content, key + "_snr_db");
    for (std::size_t hop = 0; hop < std::min(hearers.size(), snrs_db.size()); ++hop) {
        const std::string hearer = std::get<std::string>(hearers[hop]);
        if (heard != node_id(broadcast) && hearer != node_id(broadcast))
            links.push_back({heard, hearer, std::get<double>(snrs_db[hop])});
        heard = hearer;
    }
}

} // namespace

std::vector<Link> links_in(const Record& content)
{
    const std::string from = content.text("from");
    const std::string to = content.text("to");
    std::vector<Link> links;
    for (const Record& neighbour : list_in<Record>(content, "neighbours"))
        if (neighbour.has("node"))
            links.push_back({neighbour.text("node"), from, neighbour.number("snr_db", 0)});
    const bool is_reply = content.has("request_id");
    add_route(content, "route", is_reply ? to : from, is_reply ? from : to, links);
    add_route(content, "route_back", from, to, links);
    return links;
}

} // namespace gr::chirphop::protocols::meshtastic
