// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/tuning.h>

#include <optional>
#include <vector>

namespace gr::chirphop::gateway {

/// The lowest of a radio's rates, and the centre, that cover the most channels well within its
/// filter and then keep DC off the most. Optional channels count only after that.
Tuning choose_tuning(const std::vector<ChannelBand>& bands, std::vector<double> rates_hz,
                     std::optional<double> center_hz);

} // namespace gr::chirphop::gateway
