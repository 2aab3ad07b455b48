// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lr_fhss/demod/hop_detector.h"

#include <functional>

namespace gr::chirphop::lr_fhss {

/// One hop's part in a codeword.
struct CodedHop {
    const HopDetector* detector;
    SoftBits known;         ///< of its bits, before decoding: guards and sync word
    std::vector<int> coded; ///< for each bit, the coded bit that it carries, or -1
    Bits inverted;          ///< empty, or which of its bits are sent inverted
};

struct TurboResult {
    Bits message;
    bool is_valid = false;
    SoftBits coded{}; ///< what the hops have last told of each coded bit
};

/// Whether so few of a message's bits are likely to be wrong that its CRC may be tried.
bool is_worth_a_crc(const SoftBits& message);

/// Turbo decoding: passes extrinsic LLRs between the hops' detectors and the code until `is_valid`
/// accepts a message that the decoder is sure of, or until they stop improving. GMSK's memory makes
/// the two a serially concatenated code, which is where the gain comes from.
TurboResult decode_iteratively(const std::vector<CodedHop>& hops, const ConvolutionalCode& code,
                               int coded_bits, const SoftBits& known_message,
                               const std::function<bool(const Bits&)>& is_valid);

} // namespace gr::chirphop::lr_fhss
