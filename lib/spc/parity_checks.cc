// SPDX-License-Identifier: GPL-3.0-or-later

#include "spc/parity_checks.h"

#include "dsp/maths.h"

namespace gr::chirphop::spc {
namespace {

/// The iterations end once every symbol has a value this probable. Less ends them sooner.
constexpr double settled_probability = 0.9999;
/// A symbol's own LLRs and a check's add up, so the result may go this many times as far down.
constexpr float llr_floor_scale = 3;

using Belief = std::vector<double>; ///< a probability for each of a symbol's values
using Spectrum = std::vector<std::complex<double>>;

/// This bounds the work on a frame whose beliefs do not settle.
constexpr int max_iterations = 6;
/// No check rules a value out beyond this, which also covers the transforms' rounding.
constexpr double min_belief = 1e-13;

void normalise(Belief& belief)
{
    const double sum = std::accumulate(belief.begin(), belief.end(), 1e-300);
    for (double& each : belief)
        each /= sum;
}

/// The Fourier transform over the values' group, in which a sum of independent symbols becomes a
/// product: Walsh and Hadamard's for XOR, and the ordinary one for sums. Applied twice it negates
/// each value. It is in double precision because a check's verdict spans many decades.
void transform(Spectrum& values, bool is_modular)
{
    const std::size_t size = values.size();
    for (std::size_t index = 1, reversed = 0; is_modular && index < size; ++index) {
        std::size_t bit = size / 2;
        for (; (reversed & bit) != 0; bit /= 2)
            reversed ^= bit;
        reversed ^= bit;
        if (index < reversed)
            std::swap(values[index], values[reversed]);
    }
    for (std::size_t half = 1; half < size; half *= 2) {
        const std::complex<double> step =
            is_modular ? std::polar(1.0, -M_PI / static_cast<double>(half)) : 1;
        std::complex<double> turn = 1;
        for (std::size_t offset = 0; offset < half; ++offset, turn *= step)
            for (std::size_t first = offset; first < size; first += 2 * half) {
                const std::complex<double> other = values[first + half] * turn;
                values[first + half] = values[first] - other;
                values[first] += other;
            }
    }
}

/// Some symbols whose terms add up to zero.
struct Check {
    struct Member {
        std::size_t symbol;
        const std::vector<unsigned>* terms; ///< for each of its values
        unsigned free_bits;
        Belief message; ///< the check's latest message to it
    };

    bool is_modular;
    bool is_across_blocks;
    std::vector<Member> members;

    /// Replaces its own messages in the beliefs by better ones. The message to a member is the
    /// distribution of the negated sum of the others: the transform of the product of their
    /// spectra.
    void update(std::vector<Belief>& beliefs)
    {
        const std::size_t size = beliefs.front().size();
        std::vector<Spectrum> spectra;
        for (Member& member : members) {
            Belief& belief = beliefs[member.symbol];
            std::transform(belief.begin(), belief.end(), member.message.begin(), belief.begin(),
                           std::divides<>());
            normalise(belief);
            Spectrum& spectrum = spectra.emplace_back(size);
            for (std::size_t value = 0; value < size; ++value) {
                spectrum[(*member.terms)[value]] += belief[value] / 2;
                spectrum[(*member.terms)[value] ^ member.free_bits] += belief[value] / 2;
            }
            transform(spectrum, is_modular);
        }
        std::vector<Spectrum> after(members.size(), Spectrum(size, 1));
        for (std::size_t index = members.size() - 1; index > 0; --index)
            std::transform(after[index].begin(), after[index].end(), spectra[index].begin(),
                           after[index - 1].begin(), std::multiplies<>());
        Spectrum before(size, 1);
        for (std::size_t index = 0; index < members.size(); ++index) {
            Spectrum& others = after[index];
            std::transform(others.begin(), others.end(), before.begin(), others.begin(),
                           std::multiplies<>());
            std::transform(before.begin(), before.end(), spectra[index].begin(), before.begin(),
                           std::multiplies<>());
            transform(others, is_modular);
            Member& member = members[index];
            Belief& belief = beliefs[member.symbol];
            for (std::size_t value = 0; value < size; ++value) {
                const unsigned term = (*member.terms)[value];
                member.message[value] = std::max(
                    min_belief, (others[term] + others[term ^ member.free_bits]).real() / 2);
                belief[value] *= member.message[value];
            }
        }
    }
};

bool is_settled(std::vector<Belief>& beliefs)
{
    return std::all_of(beliefs.begin(), beliefs.end(), [](Belief& belief) {
        normalise(belief);
        return belief[dsp::index_of_max(belief)] > settled_probability;
    });
}

} // namespace

unsigned ParityArray::term_of(int symbol, int column) const
{
    return form == Form::sum ? symbol / block.stride() : block.word_of(symbol, column);
}

int ParityArray::symbol_of(unsigned term, int column) const
{
    return form == Form::sum ? static_cast<int>(term) * block.stride()
                             : block.symbol_of(term, column);
}

unsigned ParityArray::negated(unsigned term) const
{
    return form == Form::sum ? -term & ((1U << block.rows) - 1) : term;
}

unsigned ParityArray::added(unsigned a, unsigned b) const
{
    return form == Form::sum ? (a + b) & ((1U << block.rows) - 1) : a ^ b;
}

void propagate_beliefs(const ParityArray& array, lora::SoftSymbol* symbols)
{
    const lora::Block& block = array.block;
    const int size = 1 << block.rows;
    std::vector<std::vector<unsigned>> terms(block.columns);
    std::vector<std::vector<unsigned>> words(block.columns);
    for (int column = 0; column < block.columns; ++column)
        for (int value = 0; value < size; ++value) {
            terms[column].push_back(array.term_of(value * block.stride(), column));
            words[column].push_back(block.word_of(value * block.stride(), column));
        }
    std::vector<Belief> beliefs;
    for (int index = 0; index < array.blocks * block.columns; ++index) {
        Belief& belief = beliefs.emplace_back();
        for (int value = 0; value < size; ++value)
            belief.push_back(std::exp(symbols[index][value * block.stride()]));
    }

    // In the `sum` form the parity block is no codeword of LoRa's.
    std::vector<Check> checks;
    const auto at = [&](int row, int column) {
        return static_cast<std::size_t>(row) * block.columns + column;
    };
    for (int row = 0; row < array.blocks - (array.form == Form::sum ? 1 : 0); ++row)
        for (int parity = 4; parity < block.columns; ++parity) {
            Check& check = checks.emplace_back(Check{false, false, {}});
            for (int column = 0; column < block.columns; ++column)
                if (column == parity ||
                    (column < 4 && (block.generator(parity) >> column & 1) != 0))
                    check.members.push_back({at(row, column), &words[column], 0, Belief(size, 1)});
        }
    for (int column = 0; column < block.columns; ++column) {
        Check& check = checks.emplace_back(Check{array.form == Form::sum, true, {}});
        for (int row = 0; row < array.blocks; ++row)
            check.members.push_back({at(row, column), &terms[column],
                                     row + 1 == array.blocks ? array.free_bits : 0,
                                     Belief(size, 1)});
    }

    for (int iteration = 0; iteration < max_iterations && (iteration == 0 || !is_settled(beliefs));
         ++iteration)
        for (Check& check : checks)
            check.update(beliefs);

    for (const Check& check : checks)
        for (const Check::Member& member : check.members) {
            if (!check.is_across_blocks)
                continue;
            // Scaled so that the symbol's LLR against noise stays as it was.
            lora::SoftSymbol& soft = symbols[member.symbol];
            const double llr = lora::symbol_llr(soft, block.stride());
            for (int value = 0; value < size; ++value)
                soft[value * block.stride()] += static_cast<float>(std::log(member.message[value]));
            const auto shift = static_cast<float>(llr - lora::symbol_llr(soft, block.stride()));
            for (int value = 0; value < size; ++value)
                soft[value * block.stride()] =
                    std::clamp(soft[value * block.stride()] + shift,
                               llr_floor_scale * lora::least_soft_value, lora::greatest_soft_value);
        }
}

void repair_one_erasure(const ParityArray& array, lora::SoftSymbol* symbols)
{
    const lora::Block& block = array.block;
    for (int column = 0; column < block.columns; ++column) {
        const auto soft = [&](int row) -> lora::SoftSymbol& {
            return symbols[row * block.columns + column];
        };
        std::vector<int> detected;
        unsigned sum = 0;
        for (int row = 0; row < array.blocks; ++row) {
            detected.push_back(lora::decide(soft(row), block.stride()).value);
            sum = array.added(sum, array.term_of(detected.back(), column));
        }
        std::vector<int> repaired;
        std::vector<float> gains;
        for (int row = 0; (sum & ~array.free_bits) != 0 && row < array.blocks; ++row) {
            const unsigned term =
                array.added(array.term_of(detected[row], column), array.negated(sum));
            const int one = array.symbol_of(term, column);
            const int other = array.symbol_of(term ^ array.free_bits, column);
            repaired.push_back(soft(row)[one] >= soft(row)[other] ? one : other);
            gains.push_back(soft(row)[repaired.back()] - soft(row)[detected[row]]);
        }
        if (!gains.empty())
            detected[dsp::index_of_max(gains)] = repaired[dsp::index_of_max(gains)];
        for (int row = 0; row < array.blocks; ++row)
            soft(row) = lora::certain_symbol(detected[row], 1 << block.sf);
    }
}

} // namespace gr::chirphop::spc
