// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/control/attempt.h"

namespace gr::chirphop::lora {

struct ReadOptions {
    bool is_final = true;    ///< no more samples will come
    int failures = 0;        ///< the decodings of this frame that have failed so far
    bool tries_once = false; ///< only the first valid header of the first lock, without a refit
};

struct ReadResult {
    /// The channel sample up to which the frame is needed, if that is not yet in.
    std::optional<std::int64_t> wait_until;
    /// The good attempt, or else the likeliest; none if there is no valid header.
    std::optional<DecodeAttempt> best;
    bool has_unreadable_header = false; ///< a valid one, with a coding rate that is not read here
    int failures = 0;                   ///< those of the options, and this reading's
    int symbols = 0;                    ///< that have been demodulated in all attempts
    Lock lock{};                        ///< of the best attempt
    /// The soft values of the last attempt on that lock that has allowed for fading, if any.
    SoftSymbols in_fading{};

    /// Whether there is no call to try another way now.
    bool is_settled() const { return wait_until || (best && best->is_good()); }
};

/// Reads frames whose SFD has been found.
///
/// It goes through the locks, and for each through the table in methods.cc, until the decoder
/// accepts an attempt. The decoder's verdict is final. An attempt that fails is made once more, on
/// a track that is refitted to its decoded symbols.
class FrameReader
{
public:
    FrameReader(const Framing& framing, const DemodulatorConfig& demodulator, Decoding decoding);

    ReadResult read(Baseband& signal, const std::vector<Lock>& locks,
                    const ReadOptions& options = {}) const;

    /// A lock's preamble, sync word and SFD, fitted.
    Demodulator preamble_of(Baseband& signal, const Lock& lock) const;

private:
    class Attempts;

    Framing framing_;
    DemodulatorConfig config_;
    Decoder decoder_;
};

} // namespace gr::chirphop::lora
