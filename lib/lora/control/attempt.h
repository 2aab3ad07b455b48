// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/coding/decoder.h"
#include "lora/control/transmission.h"
#include "lora/demod/canceller.h"

namespace gr::chirphop::lora {

/// One attempt to demodulate and decode a frame, and its result.
struct DecodeAttempt {
    Demodulator demodulator;
    Header header;
    Decoded decoded;

    bool is_good() const { return decoded.crc != Crc::bad; }

    /// Fits the track to the decoded symbols, and extends it over the whole preamble.
    void settle();

    /// The demodulator of a settled attempt, as far as its symbols are known: for a bad frame, to
    /// the end of the header. Levels are measured on this part.
    Demodulator known_part() const;
};

/// A settled attempt as its channel hears it. `power` is on the scale of a Lock's amplitude
/// squared.
Transmission transmission_of(const DecodeAttempt& attempt, const SignalModel& model, double power);

/// The frame record of a settled attempt, with times and frequencies as its channel sees them.
Frame describe(const DecodeAttempt& attempt, const SignalModel& model, const PowerLevels& levels,
               std::optional<int> expected_sync_word);

} // namespace gr::chirphop::lora
