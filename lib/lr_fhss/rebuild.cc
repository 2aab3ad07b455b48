// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/rebuild.h"

#include "lr_fhss/gmsk.h"

#include <cmath>

namespace gr::chirphop::lr_fhss {

RebuiltFrame rebuild(const Frame& frame, const Sampling& sampling)
{
    std::vector<Hop> hops = encode(std::get<LrFhssDetails>(frame.details).format, frame.payload);
    std::vector<std::int64_t> retunings;
    double bits = lead_in + retune_time;
    for (Hop& hop : hops) {
        hop.offset_hz = std::remainder(
            hop.offset_hz + frame.freq_hz + frame.cfo_hz - sampling.center_hz, sampling.rate_hz);
        bits += static_cast<double>(hop.bits.size());
        retunings.push_back(std::llround(bits / bit_rate * sampling.rate_hz));
    }
    retunings.pop_back();
    constexpr double steady_bits = 4;
    return {std::llround(sampling.sample_at(frame.time_s)), modulate(hops, sampling.rate_hz), 0,
            steady_bits / bit_rate, retunings};
}

} // namespace gr::chirphop::lr_fhss
