// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lr_fhss/format.h>

#include <vector>

namespace gr::chirphop::lr_fhss {

/// The narrow channels in each width, by its code in the header.
constexpr std::array<int, 10> width_channels{80, 176, 280, 376, 688, 792, 1480, 1584, 3120, 3224};

int width_code(double bw_hz);

/// Narrow channels from one grid position to the next.
constexpr int grid_step(Grid grid) { return grid == Grid::narrow ? 8 : 52; }

/// Where a frame's hops lie, in narrow channels above the centre: first four header blocks, of
/// which a frame sends the last ones, then `fragments` fragments.
std::vector<double> hop_offsets(const Format& format, int fragments);

} // namespace gr::chirphop::lr_fhss
