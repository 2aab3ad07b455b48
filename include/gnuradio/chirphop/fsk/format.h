// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/samples.h>

namespace gr::chirphop::fsk {

constexpr int max_payload_bytes = 255;

/// A frame of Semtech's FSK packet engine, as LoRaWAN sets it up: preamble, sync word C1 94 C1,
/// then length, payload and CRC, all three whitened. The defaults are LoRaWAN's FSK data rate.
struct CHIRPHOP_API Format {
    int bit_rate = 50000;
    double deviation_hz = 25e3; ///< from the carrier to each tone
    double bt = 1;              ///< the Gaussian filter's bandwidth times a bit's time; 0 for none
    int preamble = 5;           ///< bytes
    bool crc = true;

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
