// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

namespace gr::chirphop::dsp {

/// The threshold that a sum of `new_terms` unit noise powers passes `rate_ratio` times as often as
/// a sum of `terms` passes `threshold`. Such a sum has a gamma distribution.
float equivalent_threshold(float threshold, int terms, int new_terms, double rate_ratio = 1);

/// The threshold that a sum of `terms` unit noise powers passes with this probability.
float threshold_for(double probability, int terms);

} // namespace gr::chirphop::dsp
