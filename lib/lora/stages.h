// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The receiver in three steps that pass plain data forward, for those who want to replace one. They
// use the all-in-one receiver's classes, but without its feedback: nothing is cancelled.

#include <gnuradio/chirphop/counters.h>
#include <gnuradio/chirphop/frame.h>
#include <gnuradio/chirphop/lora/burst.h>
#include <gnuradio/chirphop/lora/config.h>

#include <memory>

namespace gr::chirphop::lora {

/// How a BurstDetector finds where a burst ends.
struct Extraction {
    /// Read nothing after the SFD. Otherwise each frame is decoded, one without a valid header is
    /// dropped, and the estimates are fitted to the decoded symbols.
    bool sync_only = false;
    /// With `sync_only`, the symbols to cut out after the SFD. None: those of the longest frame.
    std::optional<int> data_symbols{};
};

/// Finds preambles, synchronises to them, and cuts out their frames.
class BurstDetector
{
public:
    explicit BurstDetector(const ReceiverConfig& config, const Extraction& extraction = {});
    BurstDetector(BurstDetector&&) noexcept;
    BurstDetector& operator=(BurstDetector&&) noexcept;
    ~BurstDetector();

    std::vector<Burst> push(const Sample* samples, std::size_t count);
    std::vector<Burst> finish();

    Counters counters() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

/// Synchronises to a preamble that another detector has found in a channel's samples, and gives
/// them whole. Nothing if no SFD follows. Only the difference of the start, in chips, and the CFO,
/// in bins, must be right to a bin. The start may be off by a few symbols.
std::optional<Burst> burst_at(const Samples& samples, const Format& format, double carrier_hz,
                              double start_s, double cfo_hz);

/// Nothing if the burst has no valid header. Throws std::invalid_argument if `about` is unusable.
std::optional<SoftFrame> demodulate_burst(const Burst& burst, const Framing& framing,
                                          const DemodulatorConfig& config);

/// The plain frame inside `framing.outer_code`; the frame as it is if it does not have that.
SoftFrame take_off_outer_code(SoftFrame soft, const Framing& framing);

/// Nothing if there is no valid header. Missing symbols count as unknown. With `gives_copy`, a bad
/// frame that can be combined has its Frame::copy.
std::optional<Frame> decode_soft_frame(SoftFrame soft, const Framing& framing, Decoding decoding,
                                       bool gives_copy = false);

} // namespace gr::chirphop::lora
