// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/antennas/array.h"
#include "lora/control/attempt.h"

namespace gr::chirphop::lora {

/// Demodulates a frame whose header has failed, as its samples come, until its signal ends. Only
/// another copy can then tell its shape.
class BlindReader
{
public:
    /// The samples of the first block must be in. It starts with those.
    BlindReader(AntennaArray& array, const Lock& lock, const Format& format);

    /// A bad attempt on the symbols so far, to describe the frame by.
    DecodeAttempt attempt() const;

    /// Reads as far as the samples go. Returns whether the signal has ended.
    bool advance(bool is_final);

    const Demodulator& demodulator() const { return demodulator_; }

private:
    AntennaArray* array_;
    std::shared_ptr<const Steering> steering_;
    Format format_;
    Demodulator demodulator_;
    double rise_ = 0;       ///< of the symbols' LLR, since the signal was last seen
    int quiet_symbols_ = 0; ///< since then
};

} // namespace gr::chirphop::lora
