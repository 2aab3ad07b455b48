// SPDX-License-Identifier: GPL-3.0-or-later

// What the receiver's steps take a frame to be.

#pragma once

#include <gnuradio/chirphop/fsk/receiver.h>

#include "fsk/packet.h"

namespace gr::chirphop::fsk {

/// A frame is found by its marker: the end of the preamble, and the sync word.
constexpr int marker_preamble_bits = 8 * min_preamble;

/// Coherent detection keeps the carrier's phase from bit to bit, which gains over 1 dB. Each bit
/// must then turn the phase as expected, so the deviation must be small and known well.
enum class Detection { coherent, noncoherent };

/// A transmitter's modulation.
struct Keying {
    double index;
    /// Coherent detection has one pulse shape for all. It lies between BT 0.5 and unshaped FSK.
    double bt = 0.8;
};

/// The frames of one format, in the samples of one channel.
struct SignalModel {
    explicit SignalModel(const ReceiverConfig& config);

    Symbols marker(Preamble preamble) const
    {
        return symbols_of(head_of(format, preamble, min_preamble));
    }

    Format format;
    /// Samples in a bit. LoRaWAN has 5, or 250 kS/s, which the front end also makes for LoRa.
    int oversampling;
    double rate_hz;
    double max_cfo;         ///< in turns a sample
    double noise_bandwidth; ///< the share of the channel's rate that white noise fills
    int marker_bits;
    int marker_samples;
};

} // namespace gr::chirphop::fsk
