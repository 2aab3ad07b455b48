// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/output_config.h>
#include <gnuradio/chirphop/record.h>
#include <gnuradio/chirphop/settings.h>
#include <gnuradio/chirphop/tuning.h>

#include <functional>

namespace gr::chirphop {

/// Work that may block, and throws if it fails. It may be run again.
using Job = std::function<void()>;

/// Somewhere that frames go. A batch job runs its work at once; a live one queues it.
struct Output {
    std::string name;
    /// The work of writing a frame; none if this output has no place for it.
    /// Throws std::invalid_argument if the record lacks a key.
    std::function<Job(const Record&)> prepare;
    /// Opens it if need be, and keeps it open. To be run first, and then about once a second.
    Job maintain = [] {};
    std::size_t max_waiting = 1000; ///< frames that may wait for it in a live receiver

    /// Null, unless it needs the first input's samples. They must come before their frames, and
    /// `first` is on the scale of the frames' `sample`.
    std::function<void(std::int64_t first, const Sample* samples, std::size_t count)>
        take_samples{};

    /// Null, unless it needs the input's centre. To be run between the last frame of one centre and
    /// the first samples of the next.
    std::function<void(double center_hz)> retune{};

    /// Whether it has failed for good, as standard output has once its reader is gone. Any thread
    /// may ask.
    std::function<bool()> is_closed = [] { return false; };
};

/// What is done with a file that is there already. A named pipe is opened when it gets a reader,
/// and again for the next.
enum class WriteMode { replace, append };

// These throw std::invalid_argument for a path or a setting that cannot be used.

/// A table, or JSON lines. "-" is standard output.
CHIRPHOP_API Output text_output(const std::string& path, WriteMode mode, bool json);

/// LoRa frames as pcap with LoRaTap version 0, which has no place for the other modems.
CHIRPHOP_API Output pcap_output(const std::string& path, WriteMode mode, double rssi_offset_db);

/// Publishes each frame's JSON line with QoS 1. A job ends when the broker has taken the frame.
/// With TLS, the broker's certificate and host name are always verified.
CHIRPHOP_API Output mqtt_output(const MqttConfig& config);

/// Saves each frame's channel in a folder, as SigMF. It keeps the last 24 s of the input, and at
/// most 256 MB.
CHIRPHOP_API Output sigmf_output(const std::string& folder, double rate_hz, double center_hz);

// These change what the settings name, by the keywords of the blocks.
CHIRPHOP_API MqttConfig amended(MqttConfig config, const Settings& settings);
CHIRPHOP_API ForwarderConfig amended(ForwarderConfig config, const Settings& settings);

/// All that the configuration asks for, standard output first.
CHIRPHOP_API std::vector<Output> outputs_for(const OutputsConfig& config, const Tuning& tuning,
                                             WriteMode mode);

} // namespace gr::chirphop
