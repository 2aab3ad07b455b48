// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Bukhari and Zhang (2023), section 5.3: header acquisition.

#include "lr_fhss/published/trace.h"

namespace gr::chirphop::lr_fhss::bukhari {

/// Where a header may be.
struct Candidate {
    double start;
    double freq;
    double energy = 0; ///< the fine estimation's score, summed over the antennas
};

/// A segment lasts so many bits, which is 0.049 s.
constexpr int segment_bits = 24;

/// Section 5.3.1, from this time on, and within `reach` of the centre.
std::vector<Candidate> screen(const Trace& trace, double from, double reach);

/// Sections 5.3.2 and 5.3.3.
Candidate estimate(const Trace& trace, const Candidate& screened, std::uint32_t sync_word);

} // namespace gr::chirphop::lr_fhss::bukhari
