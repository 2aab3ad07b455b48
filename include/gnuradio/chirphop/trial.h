// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>
#include <gnuradio/chirphop/lora/burst.h>

#include <functional>

namespace gr::chirphop::sim {

/// How a simulated frame has reached one receiver.
struct Arrival {
    double start_s;
    double clock; ///< the transmitter's rate over the nominal, less 1
    double cfo_hz;
    double drift_hz_s;
    double turns; ///< the carrier's phase at the first sample
};

/// One random frame as a receiver gets it, and the truth about it.
struct Trial {
    std::vector<Samples> antennas; ///< their noise has a power of 1
    double rate_hz = 0;
    double center_hz = 0; ///< of the samples, and of the channel
    double snr_db = 0;
    Bytes payload{};
    std::vector<int> symbols{}; ///< LoRa's data symbols; none for the other modems
    double duration_s = 0;
    /// One for each of several separate receivers, or else only one.
    std::vector<Arrival> arrivals{};
};

/// A simulated LoRa receiver in steps, so that others can stand in for any of them.
struct LoraStages {
    /// It detects and synchronises, and decodes nothing.
    std::function<std::vector<lora::Burst>(const Trial&)> detect;
    /// For a frame's start and CFO from another detector.
    std::function<std::optional<lora::Burst>(const Trial&, double start_s, double cfo_hz)>
        synchronise;
    std::function<std::optional<lora::SoftFrame>(const lora::Burst&)> demodulate;
    std::function<std::optional<Frame>(lora::SoftFrame)> decode;
};

} // namespace gr::chirphop::sim
