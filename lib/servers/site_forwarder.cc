// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/site_forwarder.h"

#include "servers/eui.h"
#include "servers/semtech.h"
#include "text/text.h"

#include <boost/asio/ip/udp.hpp>

namespace gr::chirphop::gateway {

Output site_forwarder(const std::string& server, double rssi_offset_db)
{
    const Address address = parse_address(server, semtech_port);
    const auto send = [address](const std::string& datagram) {
        using boost::asio::ip::udp;
        boost::asio::io_context context;
        const udp::endpoint to =
            *udp::resolver(context).resolve(address.host, std::to_string(address.port)).begin();
        udp::socket(context, to.protocol()).send_to(boost::asio::buffer(datagram), to);
    };
    return {
        "the server " + server,
        [send, rssi_offset_db, token = std::uint16_t{}](const Record& frame) mutable -> Job {
            const std::optional<std::string> json = rxpk_json(uplink_of(frame), 0, rssi_offset_db);
            if (!json)
                return nullptr;
            return [send, datagram = datagram_of(push_data, ++token, eui_from(frame.text("site")),
                                                 *json)] { send(datagram); };
        }};
}

} // namespace gr::chirphop::gateway
