// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/names.h>
#include <gnuradio/chirphop/samples.h>

#include <array>
#include <optional>

namespace gr::chirphop::fsk {

/// Of a frame that has a length byte.
constexpr int max_payload_bytes = 255;
constexpr int max_fixed_length = 2047;
constexpr int max_sync_bytes = 8;

/// The SX127x's two CRCs, and the SX126x's four types. Those start from CCITT's polynomial and
/// seed.
enum class CrcType { ccitt, ibm, one_byte, two_bytes, one_byte_inverted, two_bytes_inverted };

/// Both add the sequence of x^9 + x^5 + 1. IBM's has the bits of each byte in reverse order.
enum class Whitening { ccitt, ibm, off };

/// A frame of Semtech's FSK packet engine: preamble, sync word, and then length, payload and CRC,
/// all three whitened. The defaults are LoRaWAN's FSK data rate.
struct CHIRPHOP_API Format {
    int bit_rate = 50000;
    double deviation_hz = 25e3; ///< from the carrier to each tone
    double bt = 1;              ///< the Gaussian filter's bandwidth times a bit's time; 0 for none
    int preamble = 5;           ///< bytes
    bool crc = true;
    Bytes sync_word{0xC1, 0x94, 0xC1};
    std::optional<int> fixed_length{}; ///< of every payload; frames then have no length byte
    CrcType crc_type = CrcType::ccitt;
    /// These two replace the type's own. A CRC of one byte takes their low bytes.
    std::optional<int> crc_polynomial{};
    std::optional<int> crc_seed{};
    Whitening whitening = Whitening::ccitt;
    int whitening_seed = 0x1FF;

    /// The modulation index h. Each bit turns the phase by h half turns.
    double index() const { return 2 * deviation_hz / bit_rate; }

    /// The channel's width: Carson's bandwidth and a quarter more, which is 125 kHz for LoRaWAN.
    double bw_hz() const { return 1.25 * (bit_rate + 2 * deviation_hz); }

    /// Throws std::invalid_argument, naming the setting and its range.
    void check() const;
};

/// Throws std::invalid_argument if the payload does not fit.
CHIRPHOP_API double airtime_s(const Format& format, std::size_t payload_bytes);

} // namespace gr::chirphop::fsk

namespace gr::chirphop {

template <>
struct Names<fsk::CrcType> {
    static constexpr auto what = "CRC type";
    static constexpr std::array list{"ccitt",          "ibm", "1-byte", "2-byte", "1-byte-inverted",
                                     "2-byte-inverted"};
};

template <>
struct Names<fsk::Whitening> {
    static constexpr auto what = "whitening";
    static constexpr std::array list{"ccitt", "ibm", "off"};
};

} // namespace gr::chirphop
