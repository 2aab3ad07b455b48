// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>
#include <gnuradio/chirphop/lora/config.h>

#include "lora/coding/block_decoder.h"
#include "lora/coding/soft_values.h"

namespace gr::chirphop::lora {

/// A frame's shape, from its header or from the receiver's settings.
struct Header {
    Format format;
    int length = 0;
    double probability = 1; ///< against other valid headers
    double llr = 0;         ///< of the first block against noise

    int extra_blocks = 0; ///< of an outer code
    bool is_length_estimated = false;

    int symbols() const
    {
        return symbol_count(format, length) + extra_blocks * columns_of(format.cr);
    }
};

struct Decoded {
    Bytes payload;
    Crc crc = Crc::bad;
    bool repaired = false;
    std::string outer_code = "none";
    std::vector<Decision> symbols;  ///< as the decoder holds that they were sent, padding included
    double llr = 0;                 ///< of the whole frame against noise
    Refusal refusal = Refusal::crc; ///< why it is bad, if it is
    bool has_match = false;         ///< it is bad, although a likely payload passes the CRC
    bool is_steady = true;          ///< if not, it is bad, and has faded or been hit
};

/// A frame that has been decoded without knowing its shape.
struct Reading {
    Header header;
    Decoded decoded;
};

/// How soft symbols came about, as far as that bears on the trust in them.
struct Provenance {
    /// The earlier decodings of this frame. Each was a chance for a wrong payload.
    int failures = 0;
    bool assumes_steady_gain = true;
    /// Whether a reading that did not assume it has found a payload that passes the CRC, and has
    /// refused that.
    bool was_doubted_in_fading = false;
};

/// Soft symbols to bytes: Gray code, interleaver, Hamming code, whitening and CRC.
class Decoder
{
public:
    Decoder(Framing framing, Decoding decoding) : framing_(std::move(framing)), decoding_(decoding)
    {
    }

    /// From the first eight symbols. Nothing if they hold no valid header, or only noise. A
    /// `shallow` search is that of list_block().
    std::optional<Header> read_header(const SoftSymbols& symbols, int sf, double bw_hz,
                                      bool shallow = false) const;

    /// Whether the first eight symbols clearly hold a header with a coding rate that is not read
    /// here.
    bool has_unreadable_header(const SoftSymbols& symbols, int sf, double bw_hz) const;

    /// The header with low data rate optimisation (LDRO) settled by the symbols so far: the
    /// setting of the drivers' rule and then the other, without one that they rule out.
    static std::vector<Header> ldro_choices(const SoftSymbols& symbols, Header header);

    /// `symbols` holds at least header.symbols().
    Decoded decode(const SoftSymbols& symbols, const Header& header,
                   const Provenance& provenance = {}) const;

    /// For a framing that finds the length. `symbols` reach to the frame's end or beyond.
    Reading decode_any_length(const SoftSymbols& symbols, const Format& format,
                              const Provenance& provenance = {}) const;

private:
    Decoded decode_plain(const SoftSymbols& symbols, const Header& header,
                         const Provenance& provenance) const;

    Framing framing_;
    Decoding decoding_;
};

/// The decoder's reason for a bad frame, unless the input has ended before its last symbol.
Refusal refusal_of(const Decoded& decoded, const SoftSymbols& symbols);

/// Each symbol's likeliest value by itself, and how many of those the decoder has overruled.
struct HardDecisions {
    std::vector<int> values;
    int corrected = 0;
};

HardDecisions hard_decisions(const Header& header, const Decoded& decoded,
                             const SoftSymbols& symbols);

/// Fills in what the decoder knows of a frame: payload, CRC, coding and corrections.
void describe_contents(Frame& frame, const Header& header, const Decoded& decoded,
                       const SoftSymbols& symbols);

} // namespace gr::chirphop::lora
