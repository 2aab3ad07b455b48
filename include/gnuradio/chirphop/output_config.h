// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The settings of the places that frames go to, for the blocks and the command alike.

#include <optional>
#include <string>

namespace gr::chirphop {

/// dBm at the antenna for a signal at full scale. A placeholder: no radio is calibrated.
constexpr double default_rssi_offset_db = -50;

struct MqttConfig {
    std::string broker; ///< HOST[:PORT], or mqtts://HOST[:PORT] for TLS
    std::string topic = "chirphop/frames";
    std::string user{};
    std::string password{};
    /// The paths of PEM files, for TLS.
    std::string ca{};   ///< the authorities to trust; if empty, the system's
    std::string cert{}; ///< our certificate, for a broker that asks for one
    std::string key{};  ///< its private key, without a passphrase
};

/// The outputs that the command offers, of which any number work at once.
struct OutputsConfig {
    bool quiet = false;                   ///< leaves standard output alone
    bool json = false;                    ///< on standard output, in place of the table
    std::optional<std::string> jsonl{};   ///< a file; "-" is standard output
    std::optional<std::string> pcap{};    ///< likewise
    std::optional<std::string> save_iq{}; ///< a folder
    std::optional<MqttConfig> mqtt{};     ///< without a topic, it gets no JSON
    double rssi_offset_db = default_rssi_offset_db;
    std::optional<std::string> history{}; ///< an SQLite file
    /// The history's limits. The file keeps them, and one that is not given stays as it is.
    std::optional<double> history_days{};
    std::optional<double> history_mb{};
    bool shows_time_of_day = false;         ///< in the table, from the frames' `unix_time_s`
    bool csv = false;                       ///< on standard output, in place of the table
    std::optional<std::string> kiss_file{}; ///< for gr-satellites; "-" is standard output
};

/// The Semtech UDP packet forwarder.
struct ForwarderConfig {
    std::string server; ///< HOST or HOST:PORT
    std::string eui{};  ///< 16 hex digits; if empty, it is made from the machine's identity
    double rssi_offset_db = default_rssi_offset_db;
    double keepalive_s = 5;
    double statistics_s = 30;
    /// Downlinks are refused unless they lie within these; by default, all are.
    double transmit_low_hz = 0;
    double transmit_high_hz = 0;
    int sync_word = 0x34; ///< of downlinks
    /// What the radio sends at full amplitude. If it is unknown, the power that a server asks for
    /// is ignored.
    std::optional<double> transmit_power_dbm{};
};

} // namespace gr::chirphop
