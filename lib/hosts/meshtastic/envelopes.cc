// SPDX-License-Identifier: GPL-3.0-or-later

#include "hosts/meshtastic/envelopes.h"

#include "hosts/meshtastic/mesh_packet.h"
#include "outputs/mqtt_client.h"
#include "outputs/topic.h"
#include "protocols/meshtastic/protobuf.h"

#include <fmt/core.h>

namespace gr::chirphop::hosts::meshtastic {

Output envelope_output(const MqttConfig& config, std::uint32_t own_node, double rssi_offset_db)
{
    const auto client = std::make_shared<MqttClient>(config);
    const std::string own_id = protocols::meshtastic::node_id(own_node);
    const std::string root = config.topic.substr(0, config.topic.find_last_not_of('/') + 1);
    const auto prepare = [=](const Record& frame) -> Job {
        const Record* content = decrypted_in(frame);
        if (content == nullptr || !content->has("channel") || !content->flag("ok_to_mqtt", false) ||
            content->flag("via_mqtt"))
            return {};
        const std::string channel = content->text("channel");
        const std::string envelope =
            protocols::meshtastic::message_of([&](protozero::pbf_writer& writer) {
                writer.add_message(1, mesh_packet_of(frame, rssi_offset_db, std::nullopt));
                writer.add_string(2, channel);
                writer.add_string(3, own_id);
            });
        return [client, envelope,
                topic = fmt::format("{}/2/e/{}/{}", root, topic_level(channel), own_id)] {
            client->publish(topic, envelope);
        };
    };
    return {"Meshtastic's MQTT", prepare, [client] { client->maintain(); }};
}

} // namespace gr::chirphop::hosts::meshtastic
