// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// A single parity check across a LoRa frame's interleaver blocks (Elshabrawy and Robert). See
// docs/formats.md.

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/lora/config.h>
#include <gnuradio/chirphop/samples.h>

namespace gr::chirphop::spc {

enum class Form {
    sum,    ///< the paper's: a further block of sums modulo 2^SF, which only an SDR can send
    xor_sum ///< XOR instead, which makes the parity block ordinary payload for a transceiver
};

enum class Decoder {
    iterative, ///< belief propagation over the parity block and LoRa's own code
    erasure    ///< the paper's: in each column, the likeliest repair of one symbol
};

/// The data symbols of a frame, for lora::modulate().
CHIRPHOP_API std::vector<int> encode(Form form, const lora::Format& format, const Bytes& payload);

/// The bytes with which a radio set to `format`, but with its CRC off, sends the `xor` form.
CHIRPHOP_API Bytes chip_payload(const lora::Format& format, const Bytes& payload);

CHIRPHOP_API double airtime_s(Form form, const lora::Format& format, std::size_t payload_bytes);

/// For a LoRa receiver's `Framing::outer_code`. The receiver still takes plain frames with a CRC.
CHIRPHOP_API std::shared_ptr<const lora::OuterCode>
outer_code(Form form, Decoder decoder = Decoder::iterative);

} // namespace gr::chirphop::spc

namespace gr::chirphop {

template <>
struct Names<spc::Form> {
    static constexpr auto what = "SPC form";
    static constexpr std::array list{"sum", "xor"};
};

template <>
struct Names<spc::Decoder> {
    static constexpr auto what = "SPC decoder";
    static constexpr std::array list{"iterative", "erasure"};
};

} // namespace gr::chirphop
