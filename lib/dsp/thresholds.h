// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

namespace gr::chirphop::dsp {

/// The threshold that a sum of `new_terms` unit noise powers passes as often as a sum of `terms`
/// passes `threshold`. Such a sum has a gamma distribution.
float equivalent_threshold(float threshold, int terms, int new_terms);

} // namespace gr::chirphop::dsp
