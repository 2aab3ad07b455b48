// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/preamble_start.h"

namespace gr::chirphop::lora {
namespace {

/// Each earlier chirp y adds the LLR ln I0(2 A |y| / noise) - A^2 / noise, within these limits,
/// and the preamble starts where the sum is largest.
constexpr double min_chirp_llr = -8;
constexpr double max_chirp_llr = 4;
/// The search ends this far below the largest sum, so one lost chirp does not end it, and two
/// do.
constexpr double stop_llr = -12;
/// No chirp counts for more than this SNR, so that a slightly weaker one is still accepted.
constexpr double max_snr = 20;

} // namespace

Track chirps_before(TrackedChirp first, double amplitude, const Tracker& tracker,
                    const dsp::SampleSource& samples)
{
    Track earlier;
    std::size_t count = 0;
    double llr = 0; // since the best start so far
    const double noise = std::max(first.noise, dsp::squared(amplitude) / max_snr);
    dsp::Buffer scratch;
    while (llr > stop_llr && earlier.size() <= max_preamble - min_preamble) {
        first.estimate = tracker.move(first.estimate, -1);
        first.segments = measure_segments(samples, first.chirp, first.estimate, scratch);
        earlier.push_back(first);
        first.estimate = tracker.update(first.estimate, first);
        const double magnitude = magnitude_of(first.segments, tracker.coherence());
        const double own =
            dsp::log_bessel(2 * amplitude * magnitude / noise) - dsp::squared(amplitude) / noise;
        llr += std::clamp(own, min_chirp_llr, max_chirp_llr);
        if (llr > 0) {
            llr = 0;
            count = earlier.size();
        }
    }
    earlier.resize(count, first);
    std::reverse(earlier.begin(), earlier.end());
    return earlier;
}

} // namespace gr::chirphop::lora
