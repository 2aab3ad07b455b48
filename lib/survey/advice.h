// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "survey/survey.h"

namespace gr::chirphop {

/// The options to add to those that gave `listening`, or to change in them, so that it hears what a
/// search has found. Empty if it should hear that already. With `has_plan`, its channels are a
/// plan's.
std::string options_to_hear(const Survey::Finding& finding, const Listening& listening,
                            bool has_plan);

} // namespace gr::chirphop
