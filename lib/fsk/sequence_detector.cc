// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/sequence_detector.h"

#include "dsp/maths.h"
#include "fsk/gfsk.h"

namespace gr::chirphop::fsk {
namespace {

/// The carrier's estimate remembers about 1 / (1 - this) bits. More is nearer to coherent
/// detection; less bears a greater error of the deviation.
constexpr float forgetting = 0.88F;
/// The shares of a bit's error by which timing and frequency are corrected. More follows a worse
/// clock, and jitters more.
constexpr double timing_gain = 0.01;
constexpr double frequency_gain = 0.001;

constexpr std::int8_t symbol_of(int bits) { return (bits & 1) != 0 ? 1 : -1; }

struct Survivor {
    float metric = 0;
    Sample carrier;
    Sample error; ///< its angle is the last bit's phase error
};

} // namespace

SequenceDetector::SequenceDetector(double index) : index_(index)
{
    for (int branch = 0; branch < branches; ++branch) {
        const Symbols symbols{symbol_of(branch >> 2), symbol_of(branch >> 1), symbol_of(branch)};
        const GfskPhase phase(symbols, index, assumed_bt);
        for (int fraction = 0; fraction < fractions; ++fraction)
            for (int n = 0; n < oversampling; ++n) {
                const double time = 1 + (n + (fraction + 0.5) / fractions) / oversampling;
                filters_[fraction][branch][n] =
                    dsp::phasor(index / 2 * symbols[0] - phase.at(time));
            }
    }
}

std::array<Sample, SequenceDetector::branches> SequenceDetector::match(const Samples& samples,
                                                                       double time) const
{
    const double first = std::ceil(time);
    const int fraction = std::min(static_cast<int>((first - time) * fractions), fractions - 1);
    const Sample* bit = &samples[static_cast<std::size_t>(first)];
    std::array<Sample, branches> outputs{};
    for (int branch = 0; branch < branches; ++branch)
        for (int n = 0; n < oversampling; ++n)
            outputs[branch] += bit[n] * filters_[fraction][branch][n];
    return outputs;
}

SequenceDetector::Result SequenceDetector::detect(const Samples& samples, double start,
                                                  int bits) const
{
    std::array<Survivor, states> survivors{};
    std::vector<std::array<std::uint8_t, states>> chosen(bits); // the branch into each state
    int best = 0;
    double slip = 0; // samples
    double cfo = 0;  // turns a bit
    for (int bit = 0; bit < bits; ++bit) {
        const auto outputs = match(samples, start + bit * oversampling + slip);
        const std::array steps{forgetting * dsp::phasor(cfo - index_ / 2),
                               forgetting * dsp::phasor(cfo + index_ / 2)};
        std::array<Survivor, states> next;
        for (int branch = 0; branch < branches; ++branch) {
            const Survivor& from = survivors[branch >> 1];
            const Sample sum = from.carrier + outputs[branch];
            const float metric = from.metric - survivors[best].metric + dsp::magnitude_of(sum) -
                                 dsp::magnitude_of(from.carrier);
            if (const int to = branch % states; branch < states || metric > next[to].metric) {
                next[to] = {metric, sum * steps[branch >> 1 & 1],
                            outputs[branch] * std::conj(from.carrier)};
                chosen[bit][to] = branch;
            }
        }
        survivors = next;
        for (int state = 0; state < states; ++state)
            best = survivors[state].metric > survivors[best].metric ? state : best;

        // A late bit lags in phase on the upper tone, and leads on the lower one.
        const double error = dsp::turns_of(survivors[best].error);
        if (!std::isfinite(error))
            continue;
        const double lateness = -symbol_of(best >> 1) * error / (index_ / 2) * oversampling;
        slip = std::clamp<double>(slip + timing_gain * lateness, -max_slip, max_slip);
        cfo += frequency_gain * error;
    }

    Result result{Symbols(bits), start + bits * oversampling + slip};
    for (int bit = bits - 1; bit >= 0; --bit) {
        result.symbols[bit] = symbol_of(best >> 1);
        best = chosen[bit][best] >> 1;
    }
    return result;
}

} // namespace gr::chirphop::fsk
