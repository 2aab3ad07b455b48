// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/published/acquisition.h"

#include "dsp/kernels.h"
#include "lr_fhss/coding/coding.h"

#include <deque>

namespace gr::chirphop::lr_fhss::bukhari {
namespace {

constexpr std::size_t header_segments = 5;
/// The fine search: its reach in time and in frequency, and its step in frequency.
constexpr int fine_bits = 5;
constexpr double fine_reach_hz = 100;
constexpr double fine_step_hz = 5;

// The paper leaves these open. A bin is 20 Hz wide.
/// The Gaussian filter's standard deviation, in bins.
constexpr int smoothing_bins = 6;
/// A peak is this many times the lower quartile of the smoothed spectrum.
constexpr float min_peak_height = 1.6;
/// Peaks that are within so many bins of the first are at very close locations.
constexpr int close_bins = 6;

/// The peaks' bins, counted from the centre.
std::vector<int> peaks_in(const Trace& trace, std::int64_t segment, int reach)
{
    const int size = segment_bits * trace.samples_a_bit();
    const int margin = 3 * smoothing_bins;
    std::vector<float> powers(2 * (reach + margin) + 1);
    dsp::Buffer scratch;
    dsp::Buffer spectrum(size);
    for (const dsp::History& antenna : trace.antennas()) {
        const Sample* samples = antenna.read(segment * size, size, scratch);
        dsp::Fft{size}(dsp::Buffer(samples, samples + size), spectrum);
        for (int bin = -reach - margin; bin <= reach + margin; ++bin)
            powers[bin + reach + margin] += dsp::power_of(spectrum[dsp::wrap(bin, size)]);
    }
    std::vector<float> smooth(2 * reach + 1);
    for (int offset = -margin; offset <= margin; ++offset) {
        const auto weight =
            static_cast<float>(std::exp(-dsp::squared(1.0 * offset / smoothing_bins) / 2));
        for (std::size_t bin = 0; bin < smooth.size(); ++bin)
            smooth[bin] += weight * powers[bin + margin + offset];
    }
    const float least = min_peak_height * dsp::nth_smallest(smooth, smooth.size() / 4);
    std::vector<int> peaks;
    for (int bin = 1; bin < 2 * reach; ++bin)
        if (smooth[bin] > least && smooth[bin] > smooth[bin - 1] && smooth[bin] >= smooth[bin + 1])
            peaks.push_back(bin - reach);
    return peaks;
}

/// The offset, in bits from `first`, of the header's window that holds the most energy.
int coarse_start(const Baseband& baseband, int first)
{
    std::vector<double> scores(2 * segment_bits + 1);
    for (const Samples& samples : baseband)
        for (std::size_t offset = 0; offset < scores.size(); ++offset)
            scores[offset] += dsp::kernels().energy(&samples[(first + offset) * baseband_samples],
                                                    header_bits * baseband_samples);
    return dsp::index_of_max(scores);
}

} // namespace

std::vector<Candidate> screen(const Trace& trace, double from, double reach)
{
    std::vector<Candidate> candidates;
    std::deque<std::vector<int>> segments;
    for (auto segment = static_cast<std::int64_t>(from / segment_bits);
         static_cast<double>(segment * segment_bits) < trace.end(); ++segment) {
        segments.push_back(peaks_in(trace, segment, dsp::nearest(reach * segment_bits)));
        if (segments.size() < header_segments)
            continue;
        for (const int bin : segments[header_segments / 2]) {
            std::vector<int> pattern;
            for (const std::vector<int>& peaks : segments)
                if (const auto close =
                        std::lower_bound(peaks.begin(), peaks.end(), bin - close_bins);
                    close != peaks.end() && *close <= bin + close_bins)
                    pattern.push_back(*close);
            if (pattern.size() == header_segments)
                candidates.push_back(
                    {static_cast<double>((segment + 1 - static_cast<int>(header_segments)) *
                                         segment_bits),
                     std::accumulate(pattern.begin(), pattern.end(), 0.0) / header_segments /
                         segment_bits});
        }
        segments.pop_front();
    }
    return candidates;
}

Candidate estimate(const Trace& trace, const Candidate& screened, std::uint32_t sync_word)
{
    const int lead = segment_bits + fine_bits;
    const Baseband baseband =
        trace.down_convert(screened.start - lead, header_bits + 2 * lead, screened.freq);
    const int earliest = coarse_start(baseband, fine_bits) * baseband_samples;

    const std::vector<double> edges = edge_phases(bits_of(sync_word, sync_bits));
    Candidate best = screened;
    const int steps = dsp::nearest(fine_reach_hz / fine_step_hz);
    for (int step = -steps; step <= steps; ++step) {
        const double freq = step * fine_step_hz / bit_rate;
        std::array<Sample, sync_bits> expected; // conjugated, at the middle of each bit
        for (int bit = 0; bit < sync_bits; ++bit)
            expected[bit] = dsp::phasor(-(edges[bit] + edges[bit + 1]) / 2 - freq * bit);
        for (int start = earliest; start <= earliest + 2 * fine_bits * baseband_samples; ++start) {
            double score = 0;
            for (const Samples& antenna : baseband) {
                const Sample* samples =
                    &antenna[start + sync_start * baseband_samples + baseband_samples / 2];
                Sample product;
                for (int bit = 0; bit < sync_bits; ++bit, samples += baseband_samples)
                    product += *samples * expected[bit];
                score += dsp::power_of(product) / dsp::squared<double>(sync_bits);
            }
            if (score > best.energy)
                best = {screened.start - lead + 1.0 * start / baseband_samples,
                        screened.freq + freq, score};
        }
    }
    return best;
}

} // namespace gr::chirphop::lr_fhss::bukhari
