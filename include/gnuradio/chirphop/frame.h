// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/lora/format.h>
#include <gnuradio/chirphop/lora/soft_symbol.h>
#include <gnuradio/chirphop/lr_fhss/format.h>
#include <gnuradio/chirphop/record.h>
#include <gnuradio/chirphop/sfusion/format.h>
#include <gnuradio/chirphop/timestamp.h>

#include <variant>

namespace gr::chirphop {

/// `bad` also covers a frame that passes, or has no CRC, but whose bytes are too likely to be
/// wrong.
enum class Crc { ok, bad, none };

/// Why a frame is `bad`.
enum class Refusal {
    crc,        ///< no likely payload passes the CRC
    unreliable, ///< the payload passes it, or has none, but is too likely to be wrong
    cut_off     ///< the input ended before the frame did
};

/// What a LoRa frame used, and how it was decoded.
struct LoraDetails {
    static constexpr auto modem = "lora";

    lora::Format format;       ///< with LDRO, preamble length and sync word as found
    bool repaired = false;     ///< the CRC chose a payload that was not the likeliest one
    int corrected_symbols = 0; ///< symbols that the decoder overruled
    std::vector<int> symbols;  ///< the demodulator's hard decisions, before any correction
    std::string spc = "none";  ///< the form of the parity check that was taken off
    /// With no header and no CRC, the length was taken from where the signal ends.
    bool length_estimated = false;
    /// The time constant with which the frequency follows its jumps: about 0.8 for a transceiver,
    /// and 0 for an ideal chirp. It is measured on good frames above an SNR of 0 dB.
    double lag_chips = 0;
    std::vector<int> decoded_symbols{}; ///< `symbols` after the correction
};

/// What an SFusion frame used, and how it was decoded.
struct SfusionDetails {
    static constexpr auto modem = "sfusion";

    sfusion::Format format; ///< its sync word is not read
    bool repaired = false;
    int receivers = 1;      ///< inputs on which it was found
    lora::SoftSymbols soft; ///< of all its repeats and receivers together
};

/// What an LR-FHSS frame used.
struct LrFhssDetails {
    static constexpr auto modem = "lr-fhss";

    lr_fhss::Format
        format; ///< `headers` counts from the first that was heard; the device offset is in cfo_hz
};

/// How one of several antennas heard a frame.
struct AntennaReport {
    double snr_db = 0; ///< within the frame's bandwidth, with all interference
    double power_dbfs = 0;
    double phase_deg = 0; ///< of the carrier, against the first antenna's; -180 to 180
};

/// What a receiver keeps of a frame that has failed, to add it to other copies of that frame.
struct SoftCopy {
    /// For LR-FHSS, each coded bit is a symbol of two values.
    lora::SoftSymbols symbols;
    bool has_header = true;          ///< if not, the frame's length and coding rate mean nothing
    bool assumes_steady_gain = true; ///< the soft values do not allow for fading
    int failures = 0;                ///< the decodings that it has had
};

/// A received frame.
struct CHIRPHOP_API Frame {
    Bytes payload; ///< without the CRC
    Crc crc = Crc::bad;
    std::int64_t sample = 0; ///< start in the input
    double time_s = 0;
    double duration_s = 0;
    double freq_hz = 0; ///< nominal centre of the channel
    double bw_hz = 0;
    double cfo_hz = 0; ///< the carrier frequency offset (CFO) from freq_hz
    double snr_db = 0; ///< within bw_hz
    double power_dbfs = 0;
    /// Read it through details_if(): it means nothing in the frame of any other modem.
    std::variant<LoraDetails, LrFhssDetails, SfusionDetails> details;
    /// The one way to extend a frame: further keys of its record, which any modem may add. A modem
    /// that has no type among the `details` starts them with its name, under the key `modem`.
    Record own_keys{};
    /// One for each antenna or input, in order; none if there is only one.
    std::vector<AntennaReport> antennas{};
    Refusal refusal = Refusal::crc; ///< means nothing unless `crc` is `bad`
    /// Its start on a gateway's radio clock, and as a Unix time if that is known.
    std::optional<Timestamp> rx_time{};
    std::optional<Timestamp> unix_time{};
    /// Null, except in the copies that AirConfig::gives_copies asks for. They are not for outputs.
    std::shared_ptr<const SoftCopy> copy{};
    /// In a gateway that has GPS time: its start, in seconds since 1980.
    std::optional<Timestamp> gps_time{};
    // Of a good frame, as far as its modem measures them:
    std::optional<double> drift_hz_s{}; ///< of the carrier, on average
    std::optional<double> clock_ppm{};  ///< by which its symbol clock is fast
    /// What is left in its bandwidth once its model is subtracted, noise included, against its
    /// power.
    std::optional<double> evm_db{};
    /// The Doppler shift that was taken out at its start. `cfo_hz` is what was left.
    std::optional<double> doppler_hz{};

    /// The name of the modem that has received it, as in modems().
    std::string modem() const;

    /// Null unless the frame is of that modem, as in `frame.details_if<LoraDetails>()`.
    template <typename Details>
    const Details* details_if() const
    {
        return own_keys.has("modem") ? nullptr : std::get_if<Details>(&details);
    }
};

/// A frame that has failed at another site, which tells a receiver where to look for it.
struct Cue {
    Frame frame;        ///< with its Frame::copy, and its time on the looking receiver's clock
    double tolerance_s; ///< by which that time may be wrong
};

/// The frame record: the one list of keys behind JSON lines, PDU metadata and Python frames.
CHIRPHOP_API Record record_of(const Frame& frame);

template <>
struct Names<Crc> {
    static constexpr auto what = "CRC state";
    static constexpr std::array list{"ok", "bad", "none"};
};

template <>
struct Names<Refusal> {
    static constexpr auto what = "refusal";
    static constexpr std::array list{"crc", "unreliable", "cut_off"};
};

} // namespace gr::chirphop
