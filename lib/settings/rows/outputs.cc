// SPDX-License-Identifier: GPL-3.0-or-later

// Where frames go: files, brokers and network servers.

#include "settings/table.h"

#include <gnuradio/chirphop/gateway/basics_station.h>
#include <gnuradio/chirphop/output_config.h>

namespace gr::chirphop::table {

std::vector<Group> output_groups()
{
    using gateway::BasicsStationConfig;
    const Row json = field<&OutputsConfig::json>(
                         "json", "JSON lines",
                         "Writes each frame's record as a line of JSON, in place of the table.")
                         .basic();
    const Row rssi_offset =
        field<&OutputsConfig::rssi_offset_db>(
            "rssi_offset_db", "dBFS to dBm",
            "The power at the antenna, in dBm, of a signal at full scale. It is added to each "
            "frame's power to give the received signal strength.")
            .within("the RSSI offset", -300, 300);

    const Rows outputs{
        json,
        field<&OutputsConfig::csv>("csv", "CSV",
                                   "Writes each frame as a row of CSV for a spreadsheet, in place "
                                   "of the table."),
        field<&OutputsConfig::quiet>("quiet", "Quiet", "Prints no frames."),
        field<&OutputsConfig::jsonl>("jsonl", "JSON file",
                                     "Also writes lines of JSON to this file.")
            .as(Type::path),
        field<&OutputsConfig::pcap>(
            "pcap", "Pcap file",
            "Writes LoRa frames for Wireshark to a file, a named pipe or standard output.")
            .as(Type::path)
            .as_option("pcap", "FILE|-"),
        field<&OutputsConfig::kiss_file>(
            "kiss_file", "KISS file",
            "Writes the good frames' payloads and times to a KISS file, as gr-satellites does.")
            .as(Type::path)
            .as_option("kiss-file", "FILE|-"),
        field<&OutputsConfig::save_iq>("save_iq", "Folder",
                                       "Saves each frame's samples in this folder, as SigMF.")
            .as(Type::path)
            .as_option("save-iq", "FOLDER"),
        field<&OutputsConfig::history>(
            "history", "History",
            "Keeps frames, nodes and messages in this SQLite file, and adds to it if it is there.")
            .as(Type::path),
        field<&OutputsConfig::history_days>(
            "history_days", "History's days",
            "The history forgets what is older than this many days.")
            .unless_given("as before, or 365")
            .within("the history's days", 0.001, 36500),
        field<&OutputsConfig::history_mb>(
            "history_mb", "History's size",
            "The history forgets the oldest to stay within this many megabytes.")
            .unless_given("as before, or 2000")
            .within("the history's megabytes", 1, 1e6),
        rssi_offset};

    const Row broker =
        field<&MqttConfig::broker>(
            "broker", "Broker",
            "The MQTT broker that gets each frame as JSON. It is HOST[:PORT], or "
            "mqtts://HOST[:PORT] for TLS, which verifies the broker's certificate and name.")
            .required();
    const Rows mqtt{
        field<&MqttConfig::topic>("topic", "Topic",
                                  "The topic to which the frames are published. A record key in "
                                  "braces, such as {sf} or {content.from}, stands for its value.")
            .basic(),
        field<&MqttConfig::user>("user", "User",
                                 "The name to log in with, if the broker wants one."),
        field<&MqttConfig::password>("password", "Password",
                                     "That user's password. A flowgraph stores it as plain text, "
                                     "and the command best reads it from a configuration file.")
            .as_option("password", "TEXT"),
        field<&MqttConfig::ca>("ca", "Authorities",
                               "A PEM file of the certificate authorities to trust.")
            .as(Type::path)
            .unless_given("the system's"),
        field<&MqttConfig::cert>("cert", "Client certificate",
                                 "A PEM file, for a broker that asks for a certificate.")
            .as(Type::path),
        field<&MqttConfig::key>(
            "key", "Client key",
            "The PEM file of that certificate's key, which must have no passphrase.")
            .as(Type::path)};
    // Among other outputs, each of these names starts with "mqtt".
    Rows prefixed_mqtt;
    for (const Row& each : mqtt)
        prefixed_mqtt.push_back(each.renamed(("mqtt_" + each.keyword).c_str()));

    const Row server =
        field<&ForwarderConfig::server>(
            "server", "Server",
            "A network server that speaks Semtech's UDP protocol. The usual port is 1700.")
            .as_option("server", "HOST[:PORT]")
            .basic();
    const Row servers = Row(Type::text, "server", "Servers",
                            "A network server that speaks Semtech's UDP protocol. The usual port "
                            "is 1700. Several add up.")
                            .list()
                            .as_option("server", "HOST[:PORT]")
                            .basic();
    const Rows identity{field<&ForwarderConfig::eui>("eui", "Gateway EUI",
                                                     "The gateway's identifier, in 16 hex digits.")
                            .unless_given("made from the machine's identity")
                            .as_option("eui", "HEX")
                            .basic(),
                        field<&ForwarderConfig::keepalive_s>(
                            "keepalive_s", "Keep-alive",
                            "The time between the messages that keep the way open for downlinks.")
                            .within("the time between keep-alives", 0.1, 3600)};
    const Row statistics =
        field<&ForwarderConfig::statistics_s>("statistics_s", "Statistics",
                                              "The time between status reports to a UDP server.")
            .within("the time between statistics", 0.1, 3600)
            .as_option("stat-interval");
    const Rows block_downlinks{
        field<&ForwarderConfig::transmit_low_hz>(
            "transmit_low_hz", "Transmit from",
            "The lower edge of the band for downlinks. Those outside the band are refused."),
        field<&ForwarderConfig::transmit_high_hz>(
            "transmit_high_hz", "Transmit to",
            "The upper edge of that band. If both edges are 0, every downlink is refused."),
        field<&ForwarderConfig::sync_word>("sync_word", "Downlink sync word",
                                           "The sync word with which downlinks are sent.")
            .hex()
            .within("the sync word", 0, 0xFF, "which is one byte")};

    const Row station =
        field<&BasicsStationConfig::uri>("station", "Station",
                                         "A server that speaks Basics Station's protocol, as in "
                                         "wss://HOST:8887. It can tell the channels.")
            .as_option("station", "URI");
    const Rows credentials{
        field<&BasicsStationConfig::token>(
            "station_token", "API key",
            "That server's API key, which is best kept in a configuration file.")
            .as_option("station-token", "TEXT"),
        field<&BasicsStationConfig::certificate_file>("station_cert", "Client certificate",
                                                      "A client certificate, in place of that key.")
            .as(Type::path),
        field<&BasicsStationConfig::key_file>("station_key", "Client key",
                                              "That certificate's key.")
            .as(Type::path),
        field<&BasicsStationConfig::ca_file>("station_ca", "Authorities",
                                             "The authority of the server's certificate.")
            .as(Type::path)
            .unless_given("the system's")};

    const Row file = Row(Type::path, "path", "File",
                         "The file to write, which is replaced. A dash (-) is standard output.")
                         .by_default(std::string("-"))
                         .basic();
    const Row capture = file.explained("The file to write, which is replaced. A named pipe gives a "
                                       "live view: wireshark -k -i PIPE.")
                            .required();
    const Row folder =
        Row(Type::path, "folder", "Folder", "The folder that gets the recordings.").required();

    return {
        {"outputs", outputs, "Outputs (any number at once)"},
        {"mqtt broker", {broker.renamed("mqtt").as_option("mqtt", "[mqtts://]HOST[:PORT]")}},
        {"mqtt", prefixed_mqtt},
        {"servers", {servers, station}, "Network server"},
        {"station credentials", credentials},
        {"server link", joined({identity, {statistics}})},
        // For the blocks.
        {"frame printer", {file, json}},
        {"pcap writer", {capture, rssi_offset}},
        {"frame recorder", {folder}},
        {"mqtt publisher", joined({{broker}, mqtt})},
        {"packet forwarder", joined({{Row(server).required()},
                                     identity,
                                     {rssi_offset.stored_in<&ForwarderConfig::rssi_offset_db>()},
                                     block_downlinks,
                                     {statistics}})}};
}

} // namespace gr::chirphop::table
