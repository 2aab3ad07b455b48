// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/output.h>

#include "outputs/mqtt_client.h"
#include "outputs/topic.h"
#include "text/json_line.h"

namespace gr::chirphop {

Output mqtt_output(const MqttConfig& config)
{
    const auto client = std::make_shared<MqttClient>(config);
    return {"MQTT",
            [client, pattern = config.topic](const Record& frame) -> Job {
                return [client, topic = topic_for(pattern, frame), text = json_line(frame)] {
                    client->publish(topic, text);
                };
            },
            [client] { client->maintain(); }};
}

} // namespace gr::chirphop
