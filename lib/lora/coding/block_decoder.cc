// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/coding/block_decoder.h"

#include "dsp/kernels.h"
#include "lora/published/simple_block_decoders.h"

#include <Eigen/Core>

#include <map>
#include <utility>

namespace gr::chirphop::lora {
namespace {

/// Blocks are listed until they are this many nats less likely than the best.
constexpr float list_depth = 11;
/// These bound the work on a block that is mostly noise; what they cut off counts as missed.
constexpr std::size_t max_values = 48;
constexpr int max_visits = 12000;
constexpr std::size_t max_choices = 256;

/// One for each column.
using Symbols = std::array<std::uint16_t, 8>;
using Costs = Eigen::Array<float, 8, 1>;

/// Four independent columns, of which every column is an XOR.
struct Basis {
    std::array<int, 4> columns;
    /// For each of the four: all ones in the columns that depend on it, and the same as 1 or 0.
    std::array<Symbols, 4> masks;
    std::array<Costs, 4> weights;
};

std::vector<Basis> find_bases(const Block& code)
{
    std::vector<Basis> bases;
    for (unsigned set = 0; set < 1U << code.columns; ++set) {
        if (__builtin_popcount(set) != 4)
            continue;
        Basis basis{};
        for (int column = 0, member = 0; column < code.columns; ++column)
            if ((set >> column & 1) != 0)
                basis.columns[member++] = column;
        std::map<unsigned, unsigned> sum_giving;
        for (unsigned sum = 0; sum < 16; ++sum) {
            unsigned generator = 0;
            for (int member = 0; member < 4; ++member)
                generator ^= (sum >> member & 1) * code.generator(basis.columns[member]);
            sum_giving[generator] = sum;
        }
        if (sum_giving.size() < 16)
            continue;
        for (int member = 0; member < 4; ++member) {
            basis.weights[member].setZero();
            for (int column = 0; column < code.columns; ++column)
                if ((sum_giving[code.generator(column)] >> member & 1) != 0) {
                    basis.masks[member][column] = 0xFFFF;
                    basis.weights[member][column] = 1;
                }
        }
        bases.push_back(basis);
    }
    return bases;
}

const std::vector<Basis>& bases_of(const Block& block)
{
    static const std::array bases{find_bases({4, 4, 5}), find_bases({4, 4, 6}),
                                  find_bases({4, 4, 7}), find_bases({4, 4, 8})};
    return bases[block.columns - 5];
}

/// The fewest columns in which two blocks differ.
int distance_of(const Block& block) { return std::max(2, block.columns - 4); }

/// One symbol's values by cost, which is -ln of their probability.
struct Column {
    struct Value {
        float cost;
        /// Its word as a symbol of each column. That mapping is linear, so these add by XOR too.
        Symbols symbols{};

        Value(float own_cost, int value, const Block& block, int index) : cost(own_cost)
        {
            const unsigned word = block.word_of(value * block.stride(), index);
            for (int column = 0; column < block.columns; ++column)
                symbols[column] = block.symbol_of(word, column);
        }
    };

    const float* soft;
    SoftSymbol unlisted;
    float log_sum;
    std::vector<Value> listed; ///< cheapest first
    double unlisted_probability;

    Column(const Block& block, int index, const SoftSymbol& symbol)
        : soft(symbol.data()), unlisted(thinned(symbol, block.stride()))
    {
        const int best = strongest(unlisted.data(), size());
        const float peak = std::exchange(unlisted[best], -INFINITY);
        const double rest = dsp::kernels().exp_sum(unlisted.data(), size(), peak);
        log_sum = peak + static_cast<float>(std::log1p(rest));
        listed.emplace_back(log_sum - peak, best, block, index);
        unlisted_probability = rest / (1 + rest);
    }

    int size() const { return static_cast<int>(unlisted.size()); }

    void list_up_to(float max_cost, const Block& block, int index)
    {
        if (unlisted_probability < std::exp(-max_cost))
            return;
        std::vector<std::pair<float, int>> found;
        const float threshold = std::max(log_sum - max_cost, least_soft_value);
        for (int value = 0; value < size(); ++value)
            if (unlisted[value] > threshold)
                found.emplace_back(log_sum - unlisted[value], value);
        const auto kept = static_cast<std::ptrdiff_t>(std::min(found.size(), max_values));
        std::partial_sort(found.begin(), found.begin() + kept, found.end());
        found.resize(kept);
        for (const auto& [cost, value] : found) {
            listed.emplace_back(cost, value, block, index);
            unlisted[value] = -INFINITY;
        }
        unlisted_probability = dsp::kernels().exp_sum(unlisted.data(), size(), log_sum);
    }
};

class Search
{
public:
    Search(const Block& block, const SoftSymbol* symbols, bool shallow) : block_(block)
    {
        for (int index = 0; index < block.columns; ++index)
            columns_.emplace_back(block, index, symbols[index]);
        // The strongest values alone give a bound that keeps the lists short.
        search_all_bases();
        if (shallow)
            return;
        const float max_cost = (best_cost_ + list_depth) / static_cast<float>(distance_of(block));
        bool has_more = false;
        for (int index = 0; index < block.columns; ++index) {
            columns_[index].list_up_to(max_cost, block, index);
            has_more |= columns_[index].listed.size() > 1;
        }
        if (has_more)
            search_all_bases();
    }

    BlockList result() const;

private:
    void search_all_bases()
    {
        found_.clear();

        const std::vector<Basis>& bases = bases_of(block_);
        for (const Basis& basis : bases) {
            visits_left_ = max_visits / static_cast<int>(bases.size());
            descend<0>(basis, {}, Costs::Zero());
        }
    }

    template <int member>
    void descend(const Basis& basis, const Symbols& symbols, const Costs& bounds);
    void complete(const Basis& basis, const Symbols& symbols);
    void keep(const Basis& basis, const Symbols& symbols, const Costs& costs, float total);
    double missed_probability() const;

    Block block_;
    std::vector<Column> columns_;
    std::vector<std::pair<float, BlockWords>> found_;
    BlockWords best_{};
    float best_cost_ = INFINITY;
    int visits_left_ = 0;
};

/// `bounds` holds, for each column, the greatest cost of the basis members that it depends on.
template <int member>
void Search::descend(const Basis& basis, const Symbols& symbols, const Costs& bounds)
{
    for (const Column::Value& value : columns_[basis.columns[member]].listed) {
        const Costs next_bounds = bounds.max(value.cost * basis.weights[member]);
        if (next_bounds.sum() > best_cost_ + list_depth || --visits_left_ < 0)
            return;
        Symbols next;
        for (std::size_t column = 0; column < next.size(); ++column)
            next[column] = symbols[column] ^ (value.symbols[column] & basis.masks[member][column]);
        if constexpr (member == 3)
            complete(basis, next);
        else
            descend<member + 1>(basis, next, next_bounds);
    }
}

void Search::complete(const Basis& basis, const Symbols& symbols)
{
    Costs costs = Costs::Zero();
    float total = 0;
    for (int index = 0; index < block_.columns; ++index)
        total += costs[index] = columns_[index].log_sum - columns_[index].soft[symbols[index]];
    if (total <= best_cost_ + list_depth)
        keep(basis, symbols, costs, total);
}

void Search::keep(const Basis& basis, const Symbols& symbols, const Costs& costs, float total)
{
    const auto words = [&] {
        BlockWords data;
        for (int column = 0; column < 4; ++column)
            data[column] = block_.word_of(symbols[column], column);
        return data;
    };
    if (total < best_cost_) {
        best_cost_ = total;
        best_ = words();
    }
    // A block that has a likelier basis is listed from that one.
    for (int member = 0; member < 4; ++member) {
        const int source = basis.columns[member];
        for (int column = 0; column < block_.columns; ++column)
            if (basis.masks[member][column] != 0 &&
                std::pair(costs[column], column) < std::pair(costs[source], source))
                return;
    }
    found_.emplace_back(total, words());
}

/// A block is missed only if a code distance of its columns hold unlisted values. Of all such
/// combinations, about one in 2^(parity bits) is a valid block.
double Search::missed_probability() const
{
    std::array<double, 9> with_unlisted{1};
    for (const Column& column : columns_) {
        const double listed = std::exp(-column.listed.front().cost);
        const double kept = std::max(listed, 1 - column.unlisted_probability);
        for (int count = block_.columns; count >= 0; --count)
            with_unlisted[count] =
                with_unlisted[count] * kept +
                (count > 0 ? with_unlisted[count - 1] : 0) * column.unlisted_probability;
    }
    const double combinations =
        std::accumulate(with_unlisted.begin() + distance_of(block_), with_unlisted.end(), 0.0);
    return std::ldexp(combinations, -block_.rows * (block_.columns - 4));
}

BlockList Search::result() const
{
    auto found = found_;
    // Beyond the choices that are kept, the order does not matter.
    const auto kept =
        found.begin() + static_cast<std::ptrdiff_t>(std::min(found.size(), max_choices));
    std::nth_element(found.begin(), kept, found.end());
    std::sort(found.begin(), kept);
    if (found.empty() || found.front().first > best_cost_)
        found.insert(found.begin(), {best_cost_, best_});

    BlockList list;
    list.missed = missed_probability();
    double sum = list.missed;
    for (const auto& [cost, words] : found) {
        const double weight = std::exp(-static_cast<double>(cost));
        sum += weight;
        if (list.choices.size() < max_choices)
            list.choices.push_back({words, weight});
        else
            list.missed += weight;
    }
    for (BlockChoice& choice : list.choices)
        choice.probability /= sum;
    list.missed /= sum;
    // The LLR is ln(mean(exp(sum of the block's soft values))) over the 2^(4 rows) valid blocks.
    list.llr = std::log(sum) - 4 * block_.rows * M_LN2;
    for (const Column& column : columns_)
        list.llr += column.log_sum;
    list.misfit = -std::log(sum) - block_.rows * (block_.columns - 4) * M_LN2;
    return list;
}

} // namespace

BlockList list_block(const Block& block, const SoftSymbol* symbols, bool shallow)
{
    return Search(block, symbols, shallow).result();
}

BlockList list_block(const Block& block, const SoftSymbol* symbols, Decoding decoding, bool shallow)
{
    if (decoding == Decoding::hard)
        return decode_block_hard(block, symbols);
    return decoding == Decoding::opportunistic ? decode_block_opportunistically(block, symbols)
                                               : list_block(block, symbols, shallow);
}

void append_decisions(const Block& block, const BlockList& list, const BlockWords& words,
                      std::vector<Decision>& decisions)
{
    for (int column = 0; column < block.columns; ++column) {
        const unsigned word = block.column_word(words, column);
        double probability = 0;
        for (const BlockChoice& choice : list.choices)
            if (block.column_word(choice.words, column) == word)
                probability += choice.probability;
        decisions.push_back({block.symbol_of(word, column), probability});
    }
}

void merge_padding(BlockList& list, int rows)
{
    std::vector<BlockChoice> merged;
    std::map<BlockWords, std::size_t> place_of;
    for (const BlockChoice& choice : list.choices) {
        BlockWords useful = choice.words;
        for (std::uint16_t& word : useful)
            word &= (1U << rows) - 1;
        const auto [entry, is_new] = place_of.try_emplace(useful, merged.size());
        if (is_new)
            merged.push_back(choice);
        else
            merged[entry->second].probability += choice.probability;
    }
    std::stable_sort(merged.begin(), merged.end(),
                     [](const auto& a, const auto& b) { return a.probability > b.probability; });
    list.choices = std::move(merged);
}

} // namespace gr::chirphop::lora
