// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/names.h>

#include <array>
#include <cstddef>

namespace gr::chirphop::lora {

constexpr int min_sf = 5;
constexpr int max_sf = 12;
constexpr int max_payload_bytes = 255;
constexpr int min_preamble = 6;
constexpr int max_preamble = 65535;

/// 4/4 has no code, and is only for the experiment of Elshabrawy and Robert (2018).
enum class CodingRate { cr4_5, cr4_6, cr4_7, cr4_8, cr4_4 };

/// Low data rate optimisation. `automatic` makes a transmitter follow the drivers' rule (on for
/// symbols of 16 ms or more), and a receiver try both.
enum class Ldro { automatic, off, on };

/// The two transceiver families frame SF6 differently. The SX127x form has no explicit header.
enum class Sf6Form { sx126x, sx127x };

/// The settings of a LoRa radio that shape a frame on the air.
struct CHIRPHOP_API Format {
    int sf = 7;
    double bw_hz = 125e3;
    CodingRate cr = CodingRate::cr4_5;
    bool implicit_header = false;
    bool crc = true;
    Ldro ldro = Ldro::automatic;
    int preamble = 8; ///< up-chirps before the sync word
    int sync_word = 0x12;
    bool invert_iq = false;
    bool long_interleaver = false; ///< needs an implicit header, no CRC, and CR 4/6 or 4/8
    Sf6Form sf6_form = Sf6Form::sx126x;
    /// For transmitters: the chirp of the papers, whose frequency and power jump at once. It puts
    /// 12 dB more power on the next channel than a transceiver's, which is the default.
    bool ideal_chirp = false;

    /// Throws std::invalid_argument, naming the setting and its range.
    void check() const;

    /// Chips in a symbol, N = 2^SF.
    int chips() const { return 1 << sf; }
    double symbol_s() const { return chips() / bw_hz; }
    bool uses_ldro() const;

    /// SF5 and SF6 of the SX126x: two more up-chirps, and a first block at the full rate.
    bool is_short_sf_form() const { return sf == 5 || (sf == 6 && sf6_form == Sf6Form::sx126x); }
};

/// Time on the air of a frame, as in Semtech's data sheets.
CHIRPHOP_API double airtime_s(const Format& format, std::size_t payload_bytes);

/// The transceivers' exact bandwidth if `bw_hz` is its rounded label (7.8, 10.4, 203 kHz, ...).
CHIRPHOP_API double exact_bandwidth_hz(double bw_hz);

} // namespace gr::chirphop::lora

namespace gr::chirphop {

template <>
struct Names<lora::CodingRate> {
    static constexpr auto what = "coding rate";
    static constexpr std::array list{"4/5", "4/6", "4/7", "4/8", "4/4"};
};

template <>
struct Names<lora::Ldro> {
    static constexpr auto what = "LDRO setting";
    static constexpr std::array list{"auto", "off", "on"};
};

template <>
struct Names<lora::Sf6Form> {
    static constexpr auto what = "SF6 form";
    static constexpr std::array list{"sx126x", "sx127x"};
};

} // namespace gr::chirphop
