// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Bukhari and Zhang (2023), sections 5.4 and 5.5: demodulation and error correction.

#include "lr_fhss/coding/coding.h"
#include "lr_fhss/published/acquisition.h"

namespace gr::chirphop::lr_fhss::bukhari {

/// A header block or a fragment.
struct Stretch {
    double start;
    int bits;
    double freq;

    double end() const { return start + bits; }
};

/// All that a header has told.
struct Packet {
    Packet(const Header& own_header, const Candidate& found);

    /// Whether the other has come from another of its headers.
    bool is_same(const Packet& other) const;

    Header header;  ///< `format.headers` counts from the first that was heard
    Candidate best; ///< of its strongest header
    double cfo;
    std::vector<Stretch> hops; ///< the headers that it is taken to have, and its fragments
    std::size_t first_fragment = 0;
    bool is_decoded = false;
    Bytes payload{}; ///< also if that has failed its CRC
};

std::optional<Header> decode_header(const Trace& trace, const Candidate& candidate);

/// Sets the payload, and whether it is decoded. Bits under the `others` are erased: CAED.
void decode_payload(const Trace& trace, Packet& packet, const std::vector<const Packet*>& others);

} // namespace gr::chirphop::lr_fhss::bukhari
