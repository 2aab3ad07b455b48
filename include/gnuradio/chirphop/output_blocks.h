// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Blocks that take frames out of a flowgraph. Each has the message input `in`, for frame PDUs.
// None holds up the flowgraph: what cannot be written is logged, and tried again.

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/output_config.h>

#include <gnuradio/block.h>
#include <gnuradio/hier_block2.h>

namespace gr::chirphop {

/// Writes frames as a table or as JSON lines, as the command does.
class CHIRPHOP_API frame_printer : virtual public gr::block
{
public:
    struct Config {
        std::string path = "-"; ///< "-" is standard output
        bool json = false;
    };

    using sptr = std::shared_ptr<frame_printer>;
    static sptr make(const Config& config);
};

/// Writes LoRa frames as pcap with LoRaTap, to a file or a named pipe.
class CHIRPHOP_API pcap_writer : virtual public gr::block
{
public:
    struct Config {
        std::string path;
        double rssi_offset_db = default_rssi_offset_db;
    };

    using sptr = std::shared_ptr<pcap_writer>;
    static sptr make(const Config& config);
};

/// Publishes each frame as JSON.
class CHIRPHOP_API mqtt_publisher : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<mqtt_publisher>;
    static sptr make(const MqttConfig& config);
};

/// Saves each frame's channel as SigMF. Its stream input takes the receiver's samples.
class CHIRPHOP_API frame_recorder : virtual public gr::hier_block2
{
public:
    struct Config {
        std::string folder;
        double rate_hz = 0;
        double center_hz = 0;
        bool follow_tags = true; ///< `rx_rate` and `rx_freq`, as the receiver does
    };

    using sptr = std::shared_ptr<frame_recorder>;
    static sptr make(const Config& config);
};

/// The Semtech UDP packet forwarder. Message output `downlinks`: payloads for a lora_transmitter,
/// with `tx_time`, `tx_freq_hz` and the format. `fsk_downlinks`: the same for an
/// fsk_transmitter. It reads the radio's clock from the frames.
class CHIRPHOP_API packet_forwarder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<packet_forwarder>;
    static sptr make(const ForwarderConfig& config);
};

} // namespace gr::chirphop
