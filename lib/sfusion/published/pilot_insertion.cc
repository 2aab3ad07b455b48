// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/published/pilot_insertion.h"

#include "sfusion/published/packet.h"

namespace gr::chirphop::sfusion::chen {
namespace {

/// The paper's intervals are in a figure only. They keep the bit error rate below 1e-4, and so does
/// an STO that is known to this many chips: errors set in at four times as much.
constexpr double max_sto_error = 0.05;

/// The standard deviation of equation 8's line at the frame's end. Each pilot gives the STO from
/// the phases of two halves, each of which has a variance of 1 / (Es/N0).
double sto_error_at_end(const Header& header, double es_n0)
{
    const std::vector<int> pilots = pilots_of(header, header.superblocks());
    const auto count = static_cast<double>(pilots.size());
    const double mean = std::accumulate(pilots.begin(), pilots.end(), 0.0) / count;
    double spread = 0;
    for (const int pilot : pilots)
        spread += dsp::squared(pilot - mean);
    return std::sqrt(2 / es_n0 * (1 / count + dsp::squared(chips_of(header) - mean) / spread)) /
           dsp::two_pi;
}

} // namespace

int adaptive_pilot_interval(Header header, double snr_db)
{
    const double es_n0 = dsp::from_db(snr_db) * (1 << header.format.sf);
    int interval = max_pilot_interval;
    for (; interval > 1; interval /= 2) {
        header.format.pilot_interval = interval;
        if (sto_error_at_end(header, es_n0) <= max_sto_error)
            break;
    }
    return interval;
}

} // namespace gr::chirphop::sfusion::chen
