// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/window_alignment.h"

#include "lora/published/like_chirps.h"

namespace gr::chirphop::lora {
namespace {

constexpr int sync_word_chirps = 2;
constexpr int whole_down_chirps = 2;
/// The first pass sees parts of two chirps in each window, and a phase step between them moves the
/// peak. The second sees whole chirps.
constexpr int passes = 2;

struct Peak {
    double tone = 0; ///< in bins above the estimate
    double power = 0;
    double noise = 0;
};

/// An FFT that is padded r times has the points of r plain FFTs, each 1 / r of a bin higher.
Peak padded_peak(Baseband& signal, const Estimate& first, int count, int direction,
                 int zero_padding)
{
    Peak highest;
    for (int step = 0; step < zero_padding; ++step) {
        const double fraction = static_cast<double>(step) / zero_padding;
        Estimate at = first;
        at.cfo += fraction;
        const Detection found = detect(signal, at, count, direction);
        if (found.power > highest.power)
            highest = {direction * found.value + fraction, found.power, found.noise};
    }
    return highest;
}

} // namespace

Lock align_window(Baseband& signal, double near_sfd, int zero_padding)
{
    Lock lock;
    lock.preamble = min_preamble;
    lock.fixed = true;
    Estimate& sfd = lock.estimate = {near_sfd};
    for (int pass = 0; pass < passes; ++pass) {
        // Figure 5: the up-chirps' tone is the CFO less the STO, and the down-chirps' their sum.
        const Estimate first = symbols_later(sfd, -min_preamble - sync_word_chirps, signal.model);
        const Peak up = padded_peak(signal, first, min_preamble, 1, zero_padding);
        const Peak down = padded_peak(signal, sfd, whole_down_chirps, -1, zero_padding);
        sfd.cfo += (down.tone + up.tone) / 2;
        sfd.sto += (down.tone - up.tone) / 2;
        sfd.sfo = signal.model.sfo_from_cfo(sfd.cfo);
        lock.amplitude = std::sqrt(std::max(up.power - up.noise, up.noise));
        lock.noise = up.noise;
    }
    return lock;
}

} // namespace gr::chirphop::lora
