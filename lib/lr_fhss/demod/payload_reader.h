// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lr_fhss/demod/hop_detector.h"
#include "lr_fhss/sync/acquired_frame.h"

namespace gr::chirphop::lr_fhss {

/// What the channel is taken to do.
enum class Propagation {
    steady, ///< the gains hold for a hop
    fading, ///< they change within it
    flat,   ///< the antennas keep the ratios of their gains in the headers, on all hops
};

/// A fragment as cut out, and what other known frames do to it.
struct Fragment {
    Strip strip;
    std::vector<float> interference; ///< their power on each edge
    std::vector<int> erased_bits{};  ///< only with Caed::erase
};

/// Cuts out a frame's fragments, following its carrier through their unknown bits.
std::vector<Fragment> cut_fragments(const Band& band, AcquiredFrame& frame,
                                    const std::vector<const AcquiredFrame*>& others,
                                    Propagation propagation);

/// Follows the carrier of fragments that were cut out as steady once more, with the looser track
/// that fading needs. It serves where the band is no longer there to cut them from.
void retrack_in_fading(std::vector<Fragment>& fragments, double power);

/// `power` is the signal's in the headers.
std::vector<HopDetector> detectors_for(const std::vector<Fragment>& fragments, double power,
                                       Demodulation demodulation, Caed caed,
                                       Propagation propagation);

struct DecodedPayload {
    Bytes payload;
    bool is_good;   ///< its CRC holds
    SoftBits coded; ///< as the detectors have them
};

DecodedPayload decode_payload(const std::vector<HopDetector>& detectors, CodingRate cr, int length);

/// What a fragment's detector is told before any decoding: that the guard bits are zeros.
SoftBits known_fragment_bits(int bits);

/// The share of a hop's power that the matched filter takes in, `distance` narrow channels away.
double spectral_overlap(double distance);

} // namespace gr::chirphop::lr_fhss
