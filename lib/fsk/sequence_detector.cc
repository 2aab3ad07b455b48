// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/sequence_detector.h"

#include "dsp/maths.h"
#include "fsk/bit_clock.h"

namespace gr::chirphop::fsk {
namespace {

constexpr int states = branches / 2;

/// The carrier's estimate remembers about 1 / (1 - this) bits. More is nearer to ideal coherent
/// detection; less bears a greater error of the deviation.
constexpr float coherent_forgetting = 0.88F;
/// The shares of a bit's error by which timing and frequency are corrected. More follows a worse
/// clock, and jitters more. Non-coherent detection bears more jitter.
constexpr BitClock::Gains coherent_clock{0.01, 0};
constexpr BitClock::Gains noncoherent_clock{0.05, 0.0005};
constexpr double frequency_gain = 0.001;
/// The early and the late filter lie this many bits to each side.
constexpr double early_late_offset = 0.2;

struct Survivor {
    float metric = 0;
    Sample carrier;
    Sample error; ///< its angle is the last bit's phase error
};

/// How a state was reached.
struct Decision {
    int branch;
    float amplitude;
};

double finite_or_zero(double value) { return std::isfinite(value) ? value : 0; }

} // namespace

SequenceDetector::SequenceDetector(const Keying& keying, int oversampling, Detection detection)
    : index_(keying.index), oversampling_(oversampling), detection_(detection),
      filters_(keying, oversampling)
{
}

double SequenceDetector::early_late_error(const Samples& samples, double time, int branch) const
{
    const double offset = early_late_offset * oversampling_;
    const float early = dsp::magnitude_of(filters_.match(samples, time - offset)[branch]);
    const float late = dsp::magnitude_of(filters_.match(samples, time + offset)[branch]);
    return finite_or_zero((late - early) / (late + early));
}

SequenceDetector::Result SequenceDetector::detect(const Samples& samples, double start,
                                                  int bits) const
{
    const bool is_coherent = detection_ == Detection::coherent;
    const float forgetting = is_coherent ? coherent_forgetting : 0;
    BitClock clock(is_coherent ? coherent_clock : noncoherent_clock);
    std::array<Survivor, states> survivors{};
    std::vector<std::array<Decision, states>> decisions(bits);
    int best = 0;
    double cfo = 0; // turns a bit
    for (int bit = 0; bit < bits; ++bit) {
        const double time = start + (bit + clock.slip()) * oversampling_;
        const auto outputs = filters_.match(samples, time);
        const std::array steps{forgetting * dsp::phasor(cfo - index_ / 2),
                               forgetting * dsp::phasor(cfo + index_ / 2)};
        std::array<Survivor, states> next;
        for (int branch = 0; branch < branches; ++branch) {
            const Survivor& from = survivors[branch >> 1];
            const Sample sum = from.carrier + outputs[branch];
            const float amplitude = dsp::magnitude_of(sum) - dsp::magnitude_of(from.carrier);
            const float metric = from.metric - survivors[best].metric + amplitude;
            if (const int to = branch % states; branch < states || metric > next[to].metric) {
                next[to] = {metric, sum * steps[branch >> 1 & 1],
                            outputs[branch] * std::conj(from.carrier)};
                decisions[bit][to] = {branch, amplitude};
            }
        }
        survivors = next;
        for (int state = 0; state < states; ++state)
            best = survivors[state].metric > survivors[best].metric ? state : best;

        const int branch = decisions[bit][best].branch;
        const bool follows_edge = symbol_of(branch >> 2) != symbol_of(branch >> 1);
        if (is_coherent) {
            // A late bit lags in phase on the upper tone, and leads on the lower one.
            const double error = finite_or_zero(dsp::turns_of(survivors[best].error));
            clock.advance(-symbol_of(branch >> 1) * error / (index_ / 2), follows_edge);
            cfo += frequency_gain * error;
        } else {
            clock.advance(early_late_error(samples, time, branch), follows_edge);
        }
    }

    Result result{Symbols(bits), std::vector<float>(bits),
                  start + (bits + clock.slip()) * oversampling_, clock.ppm()};
    for (int bit = bits - 1; bit >= 0; --bit) {
        const Decision& decision = decisions[bit][best];
        result.symbols[bit] = symbol_of(decision.branch >> 1);
        result.amplitudes[bit] = decision.amplitude;
        best = decision.branch >> 1;
    }
    return result;
}

} // namespace gr::chirphop::fsk
