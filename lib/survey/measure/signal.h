// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "survey/measure/chirps.h"
#include "survey/measure/tones.h"

namespace gr::chirphop::survey {

/// What can be said of a signal without decoding it.
struct Signal {
    enum class Kind { chirps, fsk, carrier, keyed_carrier, hopping_carrier, noise, unknown };

    Kind kind = Kind::unknown;
    double start_s = 0;
    double duration_s = 0;  ///< of its longest frame, if it has frames
    bool is_steady = false; ///< it is there in all of the section
    double center_hz = 0;   ///< the input's
    double offset_hz = 0;
    double width_hz = 0; ///< as much as the input holds
    double snr_db = 0;   ///< within that width
    bool reaches_edge = false;
    std::optional<Chirps> chirps{};
    std::optional<Tones> tones{};

    double freq_hz() const { return center_hz + offset_hz; }
    /// Null unless it has one.
    const Preamble* preamble() const
    {
        return chirps && chirps->preamble ? &*chirps->preamble : nullptr;
    }
    /// Whether the input holds only a part of each chirp.
    bool is_truncated() const;
};

/// Nothing if no signal is stronger than the noise in its own bandwidth.
std::optional<Signal> strongest_signal(const Section& section, const Deadline& deadline);

} // namespace gr::chirphop::survey
