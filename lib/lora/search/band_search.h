// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>

#include "receiver/band_search.h"

namespace gr::chirphop::lora {

/// A search of the whole input, in both directions, for these widths and SFs. `config` is for the
/// receivers of the channels that it finds.
SearchRequest search_request(const ReceiverConfig& config, const std::vector<double>& widths_hz,
                             const std::vector<int>& sfs);

} // namespace gr::chirphop::lora
