// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "options/options.h"

namespace gr::chirphop::app {

/// One combination of the options that a simulation compares.
struct Variant {
    std::vector<std::pair<std::string, std::string>> values; ///< of those options, by name
    TextSettings settings;
};

/// Every combination of the values that options list with commas, and of those that `--vary` names.
/// The options in `own_lists` mean something else by a list. Without any, there is one variant.
std::vector<Variant> variants_of(const Options& options, const Words& own_lists);

} // namespace gr::chirphop::app
