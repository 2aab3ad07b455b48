// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "dsp/maths.h"

#include <optional>

namespace gr::chirphop::lora {

/// The chirps of one width, SF and direction, as the whole input samples them.
struct ChirpShape {
    double width;  ///< in cycles a sample
    double period; ///< in samples
    int direction; ///< 1 for up-chirps, -1 for down-chirps

    /// Window w starts w periods after sample 0.
    std::int64_t start_of(std::int64_t window) const
    {
        return std::llround(static_cast<double>(window) * period);
    }

    /// Turns the chirp that starts a window at the frequency `tone` into a constant.
    dsp::Sweep dechirp(double tone) const { return {0, -tone, -direction * width / period}; }
};

/// Windows in which a preamble is fitted. The shortest, of six chirps, fills five of them.
constexpr int fitted_windows = 7;

struct CentreFit {
    double centre; ///< in cycles a sample
    double power;  ///< of the chirps, in each sample
};

/// Fits a preamble whose lower dechirped tone is `tone`, in the windows up to `last_window`.
/// Nothing if they hold only noise of the power `noise`, or chirps of another width.
///
/// The first tone tells only the chirp's frequency at a window's start. The time of the fold, at
/// which the energy moves to the other tone, tells where that lies in the channel.
std::optional<CentreFit> fit_centre(const dsp::History& samples, const ChirpShape& shape,
                                    std::int64_t last_window, double tone, double noise);

} // namespace gr::chirphop::lora
