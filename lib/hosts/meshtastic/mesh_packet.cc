// SPDX-License-Identifier: GPL-3.0-or-later

// The field numbers in this folder are those of Meshtastic's mesh.proto, channel.proto,
// config.proto and mqtt.proto.

#include "hosts/meshtastic/mesh_packet.h"

#include "protocols/entry.h"
#include "protocols/meshtastic/packet.h"
#include "protocols/meshtastic/protobuf.h"
#include "servers/wire.h"

#include <cmath>

namespace gr::chirphop::hosts::meshtastic {
namespace {

using namespace protocols::meshtastic;

void add_bytes(protozero::pbf_writer& writer, int field, const Bytes& bytes)
{
    writer.add_bytes(field, std::string(bytes.begin(), bytes.end()));
}

std::string data_of(const Record& content)
{
    return message_of([&](protozero::pbf_writer& data) {
        data.add_uint32(1, content.integer("port"));
        add_bytes(data, 2, content.bytes("data"));
        for (const auto& [field, key] :
             {std::pair(6, "request_id"), std::pair(7, "reply_id"), std::pair(8, "emoji")})
            if (content.has(key))
                data.add_fixed32(field, static_cast<std::uint32_t>(content.number(key)));
        if (content.has("ok_to_mqtt"))
            data.add_bool(9, content.flag("ok_to_mqtt"));
    });
}

} // namespace

const Record* decrypted_in(const Record& frame)
{
    const Record* content = protocols::content_of(frame);
    return content != nullptr && content->text("protocol", "") == "meshtastic" &&
                   content->has("data") && !content->has("error") && !frame.has("sent")
               ? content
               : nullptr;
}

std::string mesh_packet_of(const Record& frame, double rssi_offset_db, std::optional<int> channel)
{
    const Packet packet = Packet::parse(frame.bytes("payload"));
    const double snr_db = frame.number("snr_db");
    return message_of([&](protozero::pbf_writer& mesh) {
        mesh.add_fixed32(1, packet.from);
        mesh.add_fixed32(2, packet.to);
        mesh.add_uint32(3, channel.value_or(packet.channel_hash));
        if (channel)
            mesh.add_message(4, data_of(*protocols::content_of(frame)));
        else
            add_bytes(mesh, 5, packet.body);
        mesh.add_fixed32(6, packet.id);
        mesh.add_fixed32(7, static_cast<std::uint32_t>(frame.number("unix_time_s", 0)));
        mesh.add_float(8, static_cast<float>(snr_db));
        mesh.add_uint32(9, packet.hop_limit);
        mesh.add_bool(10, packet.want_ack);
        mesh.add_int32(12, static_cast<int>(std::lround(gateway::channel_dbm(
                               frame.number("power_dbfs", 0) + rssi_offset_db, snr_db))));
        mesh.add_bool(14, packet.via_mqtt);
        mesh.add_uint32(15, packet.hop_start);
        mesh.add_uint32(18, packet.next_hop);
        mesh.add_uint32(19, packet.relay);
    });
}

} // namespace gr::chirphop::hosts::meshtastic
