// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/multi_receiver.h>
#include <gnuradio/chirphop/settings.h>
#include <gnuradio/chirphop/waveform.h>

namespace gr::chirphop {

namespace sim {
struct ChannelModel;
struct Link;
} // namespace sim

/// A modem that is set to send one format.
struct Transmitter {
    std::string mode; ///< the format in a few words, as in "SF7 4/5"
    double bw_hz = 0;
    /// These throw std::invalid_argument if the payload does not fit, or the rate is too low.
    std::function<Waveform(const Bytes& payload, double rate_hz)> modulate;
    std::function<double(std::size_t payload_bytes)> airtime_s;
    /// The `tx_` keys that set the modem's transmitter block to this format.
    Record tx_keys{};
    /// For a format of our own: the bytes and settings with which a stock LoRa transceiver sends
    /// it.
    std::function<Record(const Bytes& payload, const Report& report)> for_transceiver{};
    /// As a receiver would give it, but with no payload, time or levels.
    Frame frame{};
};

/// How plan files list a modem's channels: `KEY = WIDTH [SFS] FREQUENCY...`.
struct PlanLine {
    std::string key;     ///< the modem's name, or that of the modem whose channels it borrows
    std::string example; ///< what may follow the `=`
    bool has_sfs = false;
    /// The exact width for its label. Throws std::invalid_argument if there is none.
    double (*exact_width_hz)(double label_hz) = nullptr;
};

/// A stretch of a hopping frame on one frequency.
struct HopSpan {
    double start_s;
    double end_s;
    double freq_hz;
};

/// An entry in the list of modems: all that the command, the plans, the gateway and Python know of
/// one. Its functions throw std::invalid_argument for a bad setting.
struct Modem {
    std::string name; ///< as in `--modem` and in the frame record
    std::vector<SettingGroup> settings;
    PlanLine plan_line;
    /// The Python keyword for the number of inputs; empty if it takes only one.
    std::string antennas_keyword;

    /// With its channels at frequency 0. Unless it `is_alone`, it leaves the settings that it
    /// shares with an earlier modem, but reads in another way, to that one.
    ModemConfig (*receiver)(const Settings& settings, bool is_alone) = nullptr;
    Transmitter (*transmitter)(const Settings& settings) = nullptr;
    /// The formats that a table of airtimes shows for this length.
    std::vector<Transmitter> (*usual_formats)(const Settings& settings,
                                              int payload_bytes) = nullptr;
    /// Transmitter, channel and receiver together, for `simulate`.
    sim::Link (*link)(const Settings& settings, const sim::ChannelModel& channel) = nullptr;

    /// A received frame's format for a table. Its first word is enough for a label.
    std::string (*mode_of)(const Record& frame) = nullptr;
    /// Null for a modem that does not hop.
    std::vector<HopSpan> (*hops_of)(const Frame& frame) = nullptr;
    /// As `receiver`, but with no channels: it searches the whole input. Null for a modem that
    /// cannot.
    ModemConfig (*searcher)(const Settings& settings, bool is_alone) = nullptr;
    /// The papers' receivers that it offers beside its own, by their names in the setting
    /// `receiver`.
    std::vector<std::string> published{};
};

/// All the modems, in order of priority. The first is the default.
CHIRPHOP_API const std::vector<Modem>& modems();

/// In any letter case. Throws std::invalid_argument with the choices.
CHIRPHOP_API const Modem& modem_named(const std::string& name);

/// The modem whose published receiver the setting `receiver` names; null for our own. Throws
/// std::invalid_argument with the choices.
CHIRPHOP_API const Modem* modem_of_receiver(const Settings& settings);

/// As "a, b, c".
CHIRPHOP_API std::string modem_names();

} // namespace gr::chirphop
