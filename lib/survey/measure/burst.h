// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "survey/section.h"

namespace gr::chirphop::survey {

/// Where a spectrogram stands out of the noise. Short gaps are part of it.
struct Burst {
    std::size_t first; ///< from the input's start
    std::size_t end;
    double low_hz; ///< from the input's centre
    double high_hz;
    double noise_density; ///< power in one hertz
    double center_hz;     ///< the input's, at that time
    bool is_steady;       ///< it fills the whole section
};

/// The burst with the most energy, or else what is there all the time. A DC offset with less
/// power than all the noise counts as neither.
std::optional<Burst> strongest_burst(const Section& section, const Deadline& deadline);

} // namespace gr::chirphop::survey
