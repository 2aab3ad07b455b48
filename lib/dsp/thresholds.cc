// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/thresholds.h"

#include <boost/math/special_functions/gamma.hpp>

namespace gr::chirphop::dsp {

float equivalent_threshold(float threshold, int terms, int new_terms, double rate_ratio)
{
    if (new_terms == terms && rate_ratio == 1)
        return threshold;
    const double false_alarms = rate_ratio * boost::math::gamma_q<double, double>(terms, threshold);
    return threshold_for(false_alarms, new_terms);
}

float threshold_for(double probability, int terms)
{
    return static_cast<float>(boost::math::gamma_q_inv<double, double>(terms, probability));
}

} // namespace gr::chirphop::dsp
