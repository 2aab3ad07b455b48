// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/published/reconstruction.h"

namespace gr::chirphop::lr_fhss::bukhari {
namespace {

/// A recon-segment's bits, and the samples that are used of each.
constexpr int recon_bits = 10;
constexpr int fitted_samples = 4;

/// Step 1: how much later the bits start. Across a change from 0 to 1 the phase falls by half a
/// turn for each bit of that, and across the opposite change it rises.
double timing_error(const Baseband& received, const Bits& bits)
{
    Sample sum; // each antenna counts by its power
    for (const Samples& samples : received)
        for (std::size_t bit = 1; bit < bits.size(); ++bit) {
            const std::size_t edge = bit * baseband_samples;
            const Sample change = samples[edge + baseband_samples / 2] *
                                  std::conj(samples[edge - baseband_samples / 2]);
            if (bits[bit] != bits[bit - 1])
                sum += bits[bit] != 0 ? std::conj(change) : change;
        }
    return 2 * dsp::turns_of(sum);
}

/// A recon-segment on one antenna: the channel's magnitude, and its phase against the bit's time.
struct Match {
    float amplitude = 0;
    dsp::Sweep phase;
};

/// Step 2, equations 1 to 4: lines through the phases' differences, with one slope for all
/// antennas.
std::vector<Match> match(const Baseband& received, const std::vector<double>& edges, int first,
                         int bits)
{
    const int count = bits * fitted_samples;
    const double middle = first + (count - 1) / (2.0 * fitted_samples);
    std::vector<Match> matches;
    double moment = 0;
    double spread = 1e-60;
    for (const Samples& samples : received) {
        Match& own = matches.emplace_back();
        Samples differences;
        for (int n = first * fitted_samples; n < first * fitted_samples + count; ++n) {
            const int bit = n / fitted_samples;
            const double ideal =
                edges[bit] + (edges[bit + 1] - edges[bit]) * (n % fitted_samples) / fitted_samples;
            differences.push_back(samples[n * baseband_samples / fitted_samples] *
                                  dsp::phasor(-ideal));
            own.amplitude += dsp::magnitude_of(differences.back()) / static_cast<float>(count);
        }
        // The differences are unwrapped around that of their sum.
        const Sample sum = std::accumulate(differences.begin(), differences.end(), Sample{});
        own.phase.turns = dsp::turns_of(sum);
        const double weight = dsp::squared(own.amplitude);
        for (int n = 0; n < count; ++n) {
            const double turns = dsp::turns_of(differences[n] * std::conj(sum));
            const double time = first + 1.0 * n / fitted_samples - middle;
            own.phase.turns += turns / count;
            moment += weight * time * turns;
            spread += weight * time * time;
        }
    }
    for (Match& own : matches)
        own.phase = dsp::Sweep{own.phase.turns, moment / spread}.from(-middle);
    return matches;
}

void subtract_hop(Trace& trace, Stretch hop, const Bits& bits)
{
    hop.start += timing_error(trace.down_convert(hop.start, hop.bits, hop.freq), bits);
    hop.start = std::round(hop.start * trace.samples_a_bit()) / trace.samples_a_bit();
    const Baseband received = trace.down_convert(hop.start, hop.bits, hop.freq);
    const std::vector<double> edges = edge_phases(bits);
    for (int first = 0; first < hop.bits; first += recon_bits) {
        const int count = std::min(recon_bits, hop.bits - first);
        const std::vector<Match> matches = match(received, edges, first, count);
        for (int antenna = 0; antenna < static_cast<int>(matches.size()); ++antenna)
            for (int bit = first; bit < first + count; ++bit)
                trace.subtract_bit(antenna, hop.start + bit, matches[antenna].amplitude,
                                   (matches[antenna].phase + dsp::Sweep{0, hop.freq}).from(bit) +
                                       dsp::Sweep{edges[bit], edges[bit + 1] - edges[bit]});
    }
}

} // namespace

void reconstruct_and_subtract(Trace& trace, const Packet& packet)
{
    Format format = packet.header.format;
    format.headers = 1; // which leaves room for any payload
    const std::vector<Hop> sent = encode(format, packet.payload);
    const auto headers = static_cast<int>(packet.first_fragment);
    for (int index = 0; index < static_cast<int>(packet.hops.size()); ++index)
        subtract_hop(trace, packet.hops[index],
                     index < headers
                         ? header_block({format, packet.header.length, headers - 1 - index})
                         : sent[index + 1 - headers].bits);
}

} // namespace gr::chirphop::lr_fhss::bukhari
