// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <string>
#include <vector>

namespace gr::chirphop {

/// Whether `word` is `name`, with at most one letter in three mistyped.
bool is_slip_for(const std::string& word, const std::string& name);

/// "did you mean 'decode'?", with the choices that `word` is likeliest to be a slip for. It is
/// empty if none is close. Letter case and leading dashes do not count.
std::string did_you_mean(const std::string& word, const std::vector<std::string>& choices);

/// The end of a refusal: "'lrfhss' (did you mean 'lr-fhss'?): choose from lora, lr-fhss".
std::string quoted_among(const std::string& name, const std::vector<std::string>& choices);

} // namespace gr::chirphop
