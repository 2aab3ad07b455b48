// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// One LoRa or SFusion transmission can be heard many times. These are its traces:
//
// - a second lock on its preamble, an echo, or what is left of it after its subtraction;
// - a copy, on a channel that overlaps it;
// - a ghost half a bandwidth away. A CFO of BW / 2 with an STO of half a symbol fits both the
//   up-chirps and the SFD, so that channel reads the halves of two symbols in each of its own;
// - a spur or a mirror image of the radio, which is a much weaker copy at any frequency;
// - a false preamble among its chirps, at any SF or width, or in what leaks through a filter.
//
// comes_from() is the one test for them all, within a channel and between channels and modems.

#include <gnuradio/chirphop/frame.h>

#include "lora/sync/estimate.h"

namespace gr::chirphop::lora {

/// What is known of a signal that has been heard.
struct Transmission {
    int sf = 0;
    double bw_hz = 0;
    bool is_sfusion = false;
    double carrier_hz = 0;
    double power_db = 0;
    double start_s = 0;
    double sfd_s = 0; ///< unlike the start, this does not depend on how much was heard
    double end_s = 0;

    bool is_read = false; ///< beyond its SFD, so that the next four mean something
    Crc crc = Crc::bad;
    Bytes payload{};
    int checks = 2;             ///< that it has, of a header's checksum and a CRC
    bool is_corrected = false;  ///< the decoder has overruled some of its symbols
    bool is_subtracted = false; ///< from the samples in which the others are heard
    double spread_chips = 0;    ///< how far its echoes and its fading reach from the main path

    double symbol_s() const { return (1 << sf) / bw_hz; }
};

inline int checks_of(const Format& format)
{
    return (format.implicit_header ? 0 : 1) + (format.crc ? 1 : 0);
}

/// With the times and frequencies of the lock's own channel. It ends with its SFD.
Transmission transmission_of(const Lock& lock, const SignalModel& model);
Transmission transmission_of(const Frame& frame);

/// Whether what has been `heard` is only a trace of `source`.
bool comes_from(const Transmission& heard, const Transmission& source);

/// The same for the frames of two channels.
bool is_duplicate(const Frame& frame, const Frame& other);

/// Seconds for which a frame waits for a better copy from another channel.
double hold_s(const Frame& frame, bool channels_overlap);

} // namespace gr::chirphop::lora
