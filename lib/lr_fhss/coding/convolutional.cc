// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/coding/convolutional.h"

#include "dsp/maths.h"

namespace gr::chirphop::lr_fhss {
namespace {

constexpr float impossible = -1e9;
/// Steps by which a tail-biting decoder wraps around, to forget that it did not know the state.
constexpr int warm_up = 24;

} // namespace

ConvolutionalCode::ConvolutionalCode(int memory, const std::vector<unsigned>& generators,
                                     bool tail_biting)
    : states_(1 << memory), outputs_(static_cast<int>(generators.size())),
      tail_biting_(tail_biting), labels_(2 * states_)
{
    for (unsigned branch = 0; branch < labels_.size(); ++branch)
        for (int output = 0; output < outputs_; ++output)
            labels_[branch] |= dsp::parity(branch & generators[output]) << output;
}

Bits ConvolutionalCode::encode(const Bits& message) const
{
    // The first pass only finds the state in which the message ends: zero, unless it is
    // tail-biting.
    unsigned branch = 0;
    Bits coded;
    for (const bool is_sent : {false, true})
        for (const std::uint8_t bit : message) {
            branch = (branch << 1 | bit) & (2 * states_ - 1);
            for (int output = 0; is_sent && output < outputs_; ++output)
                coded.push_back(labels_[branch] >> output & 1);
        }
    return coded;
}

ConvolutionalCode::Branches ConvolutionalCode::branch_metrics(const SoftBits& coded,
                                                              const SoftBits& known, int step) const
{
    std::array<float, 8> by_label{};
    for (int output = 0; output < outputs_; ++output)
        for (int label = 0; label < 1 << output; ++label)
            by_label[label | 1 << output] = by_label[label] + coded[step * outputs_ + output];
    const float for_one = known.empty() ? 0 : known[step];
    Branches metrics;
    for (int branch = 0; branch < 2 * states_; branch += 2) {
        metrics[branch] = by_label[labels_[branch]];
        metrics[branch + 1] = by_label[labels_[branch + 1]] + for_one;
    }
    return metrics;
}

ConvolutionalCode::Decoded ConvolutionalCode::decode(const SoftBits& coded,
                                                     const SoftBits& known) const
{
    const int steps = static_cast<int>(coded.size()) / outputs_;
    const int lead = tail_biting_ ? warm_up : 0;
    std::vector<Branches> branches;
    branches.reserve(steps);
    for (int step = 0; step < steps; ++step)
        branches.push_back(branch_metrics(coded, known, step));
    Metrics boundary;
    boundary.fill(tail_biting_ ? 0 : impossible);
    boundary[0] = 0;

    // Branch b leaves state b / 2, and enters state b mod states.
    std::vector<Branches> reaching(steps);
    Metrics alpha = boundary;
    for (int time = -lead; time < steps; ++time) {
        const int step = dsp::wrap(time, steps);
        Branches& sums = reaching[step];
        for (int state = 0; state < states_; ++state) {
            sums[2 * state] = alpha[state] + branches[step][2 * state];
            sums[2 * state + 1] = alpha[state] + branches[step][2 * state + 1];
        }
        for (int state = 0; state < states_; ++state)
            alpha[state] = std::max(sums[state], sums[state + states_]);
    }

    Decoded decoded{SoftBits(steps), SoftBits(coded.size())};
    Metrics beta = boundary;
    for (int time = steps + lead - 1; time >= 0; --time) {
        const int step = time % steps;
        if (time < steps) {
            std::array<float, 16> best; // of the paths with each label and input
            best.fill(2 * impossible);
            for (int branch = 0; branch < 2 * states_; ++branch) {
                float& kept = best[labels_[branch] << 1 | (branch & 1)];
                kept = std::max(kept, reaching[step][branch] + beta[branch & (states_ - 1)]);
            }
            for (int bit = 0; bit <= outputs_; ++bit) {
                std::array<float, 2> sides{2 * impossible, 2 * impossible};
                for (int kind = 0; kind < 2 << outputs_; ++kind)
                    sides[kind >> bit & 1] = std::max(sides[kind >> bit & 1], best[kind]);
                const float llr = sides[1] - sides[0];
                const int place = step * outputs_ + bit - 1;
                if (bit == 0)
                    decoded.message[step] = std::clamp(llr, -known_llr, known_llr);
                else
                    decoded.extrinsic[place] =
                        std::clamp(llr - coded[place], -known_llr, known_llr);
            }
        }
        Branches sums;
        for (int state = 0; state < states_; ++state) {
            sums[state] = beta[state] + branches[step][state];
            sums[state + states_] = beta[state] + branches[step][state + states_];
        }
        for (int state = 0; state < states_; ++state)
            beta[state] = std::max(sums[2 * state], sums[2 * state + 1]);
    }
    return decoded;
}

} // namespace gr::chirphop::lr_fhss
