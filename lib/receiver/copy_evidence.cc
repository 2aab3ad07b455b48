// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/copy_evidence.h"

#include "dsp/kernels.h"

#include <algorithm>
#include <random>

namespace gr::chirphop {
namespace {

constexpr std::size_t tail_bytes = 4;
/// A probability is counted in so many frames, and one more in which nothing changes. So no one
/// symbol's LLR is above ln(32).
constexpr int changed_frames = 31;

/// The share of symbols whose soft values say nothing true, as where the signal has suddenly gone.
constexpr double misleading_share = 0.03;

/// A fit is sure with these LLRs. The second is low, since a change of one byte shows in few
/// symbols.
constexpr double sure_tail_llr = 10;
constexpr double sure_byte_llr = 2;

double log_mean_exp(const lora::SoftSymbol& values)
{
    const auto count = static_cast<int>(values.size());
    const float peak = values[dsp::kernels().index_of_max(values.data(), count)];
    return peak + std::log(dsp::kernels().exp_sum(values.data(), count, peak) /
                           static_cast<double>(count));
}

template <typename Change>
std::vector<float> changes_by(const CopyCode& code, const Frame& shape, Change change)
{
    const std::vector<int> sent = code.encode(shape, shape.payload);
    std::vector<float> changes(sent.size());
    for (int frame = 0; frame < changed_frames; ++frame) {
        Bytes payload = shape.payload;
        change(payload);
        const std::vector<int> next = code.encode(shape, payload);
        for (std::size_t symbol = 0; symbol < sent.size(); ++symbol)
            changes[symbol] += next[symbol] != sent[symbol] ? 1.F / (changed_frames + 1) : 0;
    }
    return changes;
}

} // namespace

Changes::Changes(const CopyCode& code, const Frame& shape)
{
    const std::size_t length = shape.payload.size();
    std::mt19937 random(length);
    of_tail = changes_by(code, shape, [&](Bytes& payload) {
        for (std::size_t index = length - std::min(length, tail_bytes); index < length; ++index)
            payload[index] = random() & 0xFF;
    });
    of_byte = changes_by(code, shape, [&](Bytes& payload) {
        const std::size_t index = random() % length;
        payload[index] ^= 1 + random() % 0xFF;
    });
}

lora::SoftSymbols normalised(lora::SoftSymbols symbols)
{
    for (lora::SoftSymbol& symbol : symbols) {
        const auto mean = static_cast<float>(log_mean_exp(symbol));
        for (float& value : symbol)
            value -= mean;
    }
    return symbols;
}

void add_symbols(lora::SoftSymbols& sum, const lora::SoftSymbols& more)
{
    for (std::size_t index = 0; index < std::min(sum.size(), more.size()); ++index)
        dsp::add_into(sum[index], more[index]);
}

double likeness(const lora::SoftSymbols& first, const lora::SoftSymbols& second, int symbol,
                int shift)
{
    const int other = symbol + shift;
    if (symbol >= static_cast<int>(first.size()) || other < 0 ||
        other >= static_cast<int>(second.size()))
        return 0;
    const lora::SoftSymbol sum = dsp::sum_of(first[symbol], second[other]);
    return std::log(misleading_share + (1 - misleading_share) * std::exp(log_mean_exp(sum)));
}

double whole_likeness(const lora::SoftSymbols& first, const lora::SoftSymbols& second, int shift)
{
    double llr = 0;
    for (int symbol = 0; symbol < static_cast<int>(first.size()); ++symbol)
        llr += likeness(first, second, symbol, shift);
    return llr;
}

Fit::Fit(const lora::SoftSymbols& copy, const std::vector<int>& sent, const Changes& changes)
{
    const auto llr_of = [&](int symbol) {
        return symbol < static_cast<int>(copy.size()) ? copy[symbol][sent[symbol]] : 0;
    };
    tail_llr = unchanged_llr(changes.of_tail, llr_of);
    byte_llr = unchanged_llr(changes.of_byte, llr_of);
}

bool Fit::is_sure() const { return tail_llr >= sure_tail_llr && byte_llr >= sure_byte_llr; }

} // namespace gr::chirphop
