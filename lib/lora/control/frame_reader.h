// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/control/attempt.h"

namespace gr::chirphop::lora {

struct ReadResult {
    /// The channel sample up to which the frame is needed, if that is not yet in.
    std::optional<std::int64_t> wait_until;
    /// The good attempt, or else the likeliest; none if there is no valid header.
    std::optional<DecodeAttempt> best;
    bool has_unreadable_header = false; ///< a valid one, with a coding rate that is not read here

    /// Whether there is no call to try another way now.
    bool is_settled() const { return wait_until || (best && best->is_good()); }
};

/// Reads frames whose SFD has been found. It tries coherent demodulation first, which is the
/// cheapest and the most sensitive. Only while the frame fails does it go on to a refitted track,
/// to the rake, to demodulations that assume less of the phase, and to the other locks.
class FrameReader
{
public:
    FrameReader(const Framing& framing, const DemodulatorConfig& demodulator, Decoding decoding);

    /// `is_final` says that no more samples will come.
    ReadResult read(Baseband& signal, const std::vector<Lock>& locks, bool is_final) const;

    /// A lock's preamble, sync word and SFD, fitted.
    Track preamble_of(Baseband& signal, const Lock& lock) const;

private:
    struct Start {
        Demodulator demodulator;
        Header header;
    };

    /// One way to read a frame.
    struct Method {
        Demodulation demodulation;
        Propagation propagation = Propagation::direct;
    };

    std::vector<Method> methods_for(const Lock& lock) const;

    /// Takes `methods` from the front until one clearly fits, and returns the best header
    /// first.
    std::vector<Start> read_headers(Baseband& signal, const Lock& lock,
                                    std::vector<Method>& methods, ReadResult& result) const;

    /// Decodes a frame of unknown length, from symbols that reach beyond its end.
    DecodeAttempt attempt_any_length(const Start& start, const SoftSymbols& symbols) const;

    /// Decodes again, on a track that is fitted to the decoded symbols. `ahead` is as above, or
    /// empty if the length is known.
    void refit(DecodeAttempt& attempt, const Start& start, SoftSymbols ahead) const;

    Framing framing_;
    DemodulatorConfig config_;
    Decoder decoder_;
};

} // namespace gr::chirphop::lora
