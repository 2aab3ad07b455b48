// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/output.h>
#include <gnuradio/chirphop/output_blocks.h>

namespace gr::chirphop::bindings {
namespace {

auto printer(Keywords& keywords)
{
    frame_printer::Config config;
    keywords.take("path", config.path);
    keywords.take("json", config.json);
    return std::tuple(config);
}

auto pcap(Keywords& keywords)
{
    pcap_writer::Config config;
    keywords.need("path", config.path);
    keywords.take("rssi_offset_db", config.rssi_offset_db);
    return std::tuple(config);
}

auto mqtt(Keywords& keywords)
{
    MqttConfig config;
    keywords.need("broker", config.broker);
    return std::tuple(amended(config, keywords));
}

auto recorder(Keywords& keywords)
{
    frame_recorder::Config config;
    keywords.need("folder", config.folder);
    keywords.need("rate_hz", config.rate_hz);
    keywords.take("center_hz", config.center_hz);
    keywords.take("follow_tags", config.follow_tags);
    return std::tuple(config);
}

auto forwarder(Keywords& keywords)
{
    ForwarderConfig config;
    keywords.need("server", config.server);
    return std::tuple(amended(config, keywords));
}

} // namespace

void bind_outputs(py::module_& module)
{
    bind_block<frame_printer>(module, "frame_printer", "Writes frames as a table or as JSON lines.",
                              printer);
    bind_block<pcap_writer>(module, "pcap_writer", "Writes LoRa frames for Wireshark.", pcap);
    bind_block<mqtt_publisher>(module, "mqtt_publisher", "Publishes frames as JSON.", mqtt);
    bind_block<frame_recorder>(module, "frame_recorder",
                               "Samples and frames `in`; saves each frame as SigMF.", recorder);
    bind_block<packet_forwarder>(module, "packet_forwarder",
                                 "Frames `in` go to a network server; its `downlinks` come out.",
                                 forwarder);
}

} // namespace gr::chirphop::bindings
