// SPDX-License-Identifier: GPL-3.0-or-later

// A gateway's source, its transmitter and its status.

#include "settings/table.h"

#include <gnuradio/chirphop/gateway/gateway.h>
#include <gnuradio/chirphop/gateway/radio.h>
#include <gnuradio/chirphop/stream_transceiver.h>

namespace gr::chirphop::table {

std::vector<Group> radio_groups()
{
    using gateway::GatewayConfig;
    using gateway::RadioConfig;
    const Rows source{
        field<&RadioConfig::device>(
            "device", "Device",
            "The radio, as in uhd:type=b200 or soapy:driver=rtlsdr. An N210 is "
            "uhd:type=usrp2,addr=IP, and a stream is zmq:tcp://HOST:PORT.")
            .as_option("device", "KIND:ARGS"),
        Row(Type::path, "replay", "Recording", "A recording instead, played in real time.")
            .as_option("replay", "FILE|-"),
        Row(Type::flag, "loop", "Loop", "Plays that recording again and again."),
        Row(Type::text, "format", "Format", "The recording's sample format, as in cs16.")
            .unless_given("the file's"),
        field<&RadioConfig::rate_hz>("rate_hz", "Sample rate", "The sample rate.")
            .unless_given("chosen for the channels, or the source's"),
        field<&RadioConfig::center_hz>("center_hz", "Centre", "The centre frequency.")
            .unless_given("chosen for the channels, or the source's")};

    const Row gain = Row(Type::number, "gain_db", "Gain",
                         "The receive gain. Single stages are written as in LNA=24,VGA=20.")
                         .or_as(Type::text)
                         .unless_given("to suit the radio");
    const Rows receiver{
        gain,
        field<&RadioConfig::antenna>("antenna", "Antenna", "The port to receive on, as in RX2."),
        field<&RadioConfig::inputs>(
            "inputs", "Inputs",
            "With 2, both inputs of a B210 are combined, against fading and interference.")
            .as_option("inputs", "1|2"),
        field<&RadioConfig::time_source>("time_source", "Time source",
                                         "The radio's pulse per second, as in external or gpsdo. A "
                                         "USRP's GPSDO also gives GPS time."),
        field<&RadioConfig::gps_pps>(
            "gps_pps", "GPS pulse",
            "Takes GPS time from the external pulse per second and the computer's clock."),
        field<&RadioConfig::publish>(
            "publish", "Publish",
            "Serves the radio's samples by ZeroMQ, as on tcp://127.0.0.1:5555.")
            .as_option("publish", "ADDRESS"),
        field<&RadioConfig::analog_bw_hz>("analog_bw_hz", "Analog bandwidth",
                                          "The width of the radio's analog filter.")
            .unless_given("to suit the rate"),
        Row(Type::text, "driver_setting", "Driver settings",
            "A setting of a SoapySDR driver, as in biastee=true. Several add up.")
            .list()
            .as_option("driver-setting", "KEY=VALUE")};
    const Row clock = field<&RadioConfig::clock_source>(
        "clock_source", "Clock source",
        "The radio's reference, as in internal, external or gpsdo.");
    const Rows transmitter{
        gain.renamed("tx_gain_db")
            .explained("The transmit gain. Single stages are written as in LNA=24,VGA=20.")
            .unless_given("the middle of the radio's range, far below full power"),
        field<&RadioConfig::tx_antenna>("tx_antenna", "Transmit antenna",
                                        "The port to transmit on, as in TX/RX.")};

    const Row transmit = field<&GatewayConfig::transmit>(
        "transmit", "Transmit",
        "Sends what servers and local programs ask for, within the plan's band.");
    const Rows downlinks{
        field<&GatewayConfig::full_power_dbm>(
            "tx_power_dbm", "Transmit power",
            "What you have measured at the transmit gain. Requests for less are then honoured."),
        field<&GatewayConfig::radio_delay_s>(
            "tx_delay_s", "Radio's delay",
            "The radio's delay in and out, by which downlinks leave earlier.")
            .within("the radio's delay", -0.01, 0.01, "which is within 10000 microseconds")
            .as_option("tx-delay", "US", 1e-6),
        field<&GatewayConfig::enforces_rules>(
            "band_rules", "Band's rules",
            "Keeps the plan's duty cycles, powers and longest transmission for a UDP server too."),
        field<&GatewayConfig::sends_beacons>(
            "beacon", "Beacon", "Sends the plan's beacons for class B. It needs GPS time."),
        field<&GatewayConfig::shows_sent>(
            "show_sent", "Show sent",
            "Gives the outputs and the page what has been sent too, marked as sent.")};

    using gateway::ChannelAccess;
    const Rows access{
        field<&ChannelAccess::listens_first>(
            "listen_first", "Listen first",
            "Waits while the channel is busy, and then for a random time.")
            .as_option("no-listen-first")
            .basic(),
        field<&ChannelAccess::persistence>(
            "persistence", "Persistence",
            "The probability of sending in a clear slot after the channel was busy.")
            .within("the persistence", 1.0 / 256, 1),
        field<&ChannelAccess::slot_s>("slot_s", "Slot", "The time between those chances.")
            .within("the slot", 0, 60)
            .unless_given("to suit the format"),
        field<&ChannelAccess::max_wait_s>(
            "max_wait_s", "Longest wait",
            "A payload fails if the channel is still busy after this long.")
            .within("the longest wait", 0, 3600),
        field<&ChannelAccess::max_waiting>("max_waiting", "Queue", "The payloads that may wait.")
            .within("the queue's length", 1, 4096)};
    const Rows hosts{
        field<&GatewayConfig::kiss>("kiss", "KISS",
                                    "Serves KISS over TCP, usually on port 8001. It stays on "
                                    "loopback unless a host is given.")
            .as_option("kiss", "[HOST:]PORT"),
        field<&GatewayConfig::meshtastic>(
            "meshtastic", "Meshtastic",
            "Serves Meshtastic's apps and libraries over TCP, usually on port 4403. It stays on "
            "loopback unless a host is given.")
            .as_option("meshtastic", "[HOST:]PORT"),
        field<&GatewayConfig::meshtastic_topic>(
            "meshtastic_topic", "Meshtastic's topic",
            "Publishes Meshtastic's own envelopes to the MQTT broker under this root, such as "
            "msh/EU_868. JSON then goes there only if it is given a topic too.")
            .as_option("meshtastic-topic", "ROOT"),
        Row(Type::text, "tx_format", "Format",
            "What local programs send with, as options of encode: sf=9,cr=4/8,freq=868.3M.")
            .unless_given("the first channel, at its lowest SF, or for Meshtastic its highest")
            .list()
            .as_option("tx-format", "KEY=VALUE")};
    const Rows own_transceiver{
        Row(Type::number, "freq_hz", "Frequency", "The channel to send and receive on.")
            .unless_given("the centre")
            .basic(),
        Row(Type::text, "modem", "Modem", "One of lora, lr-fhss, sfusion and fsk.")
            .by_default(std::string("lora"))
            .basic(),
        Row(Type::text, "region", "Region",
            "Keeps the duty cycles and the longest transmission of this region, as in EU868.")
            .unless_given("no rules")
            .basic(),
        field<&StreamTransceiverConfig::duty_cycle>(
            "duty_cycle", "Duty cycle",
            "The share of the time for which it may send, in place of the region's.")
            .within("the duty cycle", 1e-5, 1),
        field<&StreamTransceiverConfig::amplitude>("amplitude", "Amplitude",
                                                   "Of what it sends. 1 is full scale.")
            .within("the amplitude", 0, 1000),
        Row(Type::integer, "seed", "Seed", "Starts the random numbers of the back-off.")
            .unless_given("a random one")};
    const Row continuous(
        Type::flag, "continuous", "Zeros between frames",
        "Gives zeros while it sends nothing, for simulated air. Leave it off for a radio.");

    const Rows status{
        field<&GatewayConfig::web>(
            "web", "Page",
            "Serves a live page, JSON and /metrics. They stay on loopback unless a host is given.")
            .as_option("web", "[HOST:]PORT"),
        field<&GatewayConfig::map_tiles>(
            "map_tiles", "Map tiles",
            "Where the page's map gets its tiles, as in https://HOST/{z}/{x}/{y}.png.")
            .unless_given("no tiles")
            .as_option("map-tiles", "URL"),
        field<&GatewayConfig::status_s>("status_s", "Status",
                                        "The time between status lines, or 0 for none.")};

    return {{"source", source, "Source"},
            {"radio receiver", receiver, "Radio"},
            {"radio clock", {clock}},
            {"radio transmitter", transmitter},
            {"transmit", {transmit}, "Downlinks"},
            {"downlinks", downlinks},
            {"hosts", hosts, "Local programs"},
            {"channel access", access},
            {"transceiver", own_transceiver},
            {"transceiver block", {Row(continuous).by_default(false).basic()}},
            {"sharing",
             {field<&GatewayConfig::share_copies>(
                  "share_copies", "Share copies",
                  "Publishes the soft values of failed frames under this topic of the MQTT broker, "
                  "for the command combine. That expects chirphop/copies.")
                  .as_option("share-copies", "TOPIC")}},
            {"status", status, "Status"}};
}

} // namespace gr::chirphop::table
