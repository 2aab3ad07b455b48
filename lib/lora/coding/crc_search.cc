// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/coding/crc_search.h"

#include <cmath>

namespace gr::chirphop::lora {
namespace {

/// Combinations below this probability could neither be accepted nor count against a match.
constexpr double min_probability = 2e-6;
/// Bounds the work on one frame. What it cuts off counts as not visited.
constexpr int max_combinations = 20000;

// The weights below are fitted to simulated frames, in white noise and in fading, so that the error
// probability predicts how many matches are wrong. Larger ones lose more frames that are right.

/// The weight of the combinations that were not visited. It exceeds 1 because a frame that fails is
/// decoded several times.
constexpr double unvisited_weight = 4;
/// The odds that the soft values mislead, so that the truth is not where they put it.
constexpr double steady_misleading_odds = 0.02;
/// A block that looks like noise has probably faded, and its strongest values are then noise too.
/// It adds these odds at an LLR of 0, and e times as much for each `faded_llr_scale` below.
constexpr double faded_misleading_odds = 0.15;
constexpr double faded_llr_scale = 3;
/// Up to this limit, which still lets a CRC vouch for a frame that needed no search.
constexpr double max_misleading_odds = 8;
/// Symbols that fit the code no better than any others would are probably not a frame's at all:
/// they are a mixture of frames, or were read at a wrong place. These are the odds of that.
constexpr double foreign_odds = 100;
/// No block counts for more than this misfit, since one collision can spoil it.
constexpr double max_block_misfit = 5;
/// The share of errors in the last two blocks that the CRC cannot see.
constexpr double unseen_share = 0.04;
constexpr std::size_t unseen_blocks = 2;

double misleading_odds(const std::vector<BlockList>& lists)
{
    // The first block has passed the header's tests, which its LLR includes.
    double min_llr = INFINITY;
    double misfit = lists.size() > 1 ? 0 : -INFINITY;
    for (std::size_t block = 1; block < lists.size(); ++block) {
        min_llr = std::min(min_llr, lists[block].llr);
        misfit += std::min(lists[block].misfit, max_block_misfit);
    }
    return std::min(max_misleading_odds,
                    steady_misleading_odds +
                        faded_misleading_odds * std::exp(-min_llr / faded_llr_scale)) +
           foreign_odds * std::exp(std::min(0.0, misfit));
}

class SyndromeSearch
{
public:
    SyndromeSearch(const std::vector<BlockList>& lists, const SyndromeChange& change)
        : lists_(lists), changes_(lists.size()), path_(lists.size())
    {
        for (const BlockList& list : lists)
            first_probability_ *= list.choices.front().probability;
        for (std::size_t block = 0; block < lists.size(); ++block)
            for (const BlockChoice& choice : lists[block].choices) {
                if (first_probability_ * ratio(block, choice) < min_probability)
                    break;
                changes_[block].push_back(change(block, choice.words));
            }
    }

    /// The best match, of probability p, is wrong with the probability r / (r + p), where
    ///
    ///     r = the other matches + (unvisited_weight unvisited + misleading odds) / 2^16
    ///         + unseen_share p sum(missed / chosen probability) over the last two blocks.
    CrcMatch run(std::uint16_t syndrome)
    {
        visit(0, first_probability_, syndrome);

        double rivals = matching_ - best_probability_;
        rivals += std::ldexp(
            unvisited_weight * std::max(0.0, 1 - visited_) + misleading_odds(lists_), -crc_bits);
        if (best_probability_ == 0)
            return {path_, 1, 0, rivals};
        for (std::size_t block = lists_.size() - std::min(unseen_blocks, lists_.size());
             block < lists_.size(); ++block)
            rivals += unseen_share * best_probability_ * lists_[block].missed /
                      lists_[block].choices[best_[block]].probability;
        return {best_, rivals / (rivals + best_probability_), best_probability_, rivals};
    }

private:
    double ratio(std::size_t block, const BlockChoice& choice) const
    {
        return choice.probability / lists_[block].choices.front().probability;
    }

    /// Counts the current path, then all that differ from it in blocks from `first_block` on.
    void visit(std::size_t first_block, double probability, std::uint16_t syndrome)
    {
        visited_ += probability;
        if (syndrome == 0) {
            matching_ += probability;
            if (probability > best_probability_) {
                best_probability_ = probability;
                best_ = path_;
            }
        }
        // From the last block back, where the rivals are, in case the work runs out.
        for (std::size_t block = lists_.size(); block-- > first_block;) {
            for (std::size_t choice = 1; choice < changes_[block].size(); ++choice) {
                const double next = probability * ratio(block, lists_[block].choices[choice]);
                if (next < min_probability || ++combinations_ > max_combinations)
                    break;
                path_[block] = static_cast<int>(choice);
                visit(block + 1, next, syndrome ^ changes_[block][choice]);
            }
            path_[block] = 0;
        }
    }

    const std::vector<BlockList>& lists_;
    std::vector<std::vector<std::uint16_t>> changes_;
    std::vector<int> path_;
    std::vector<int> best_;
    double first_probability_ = 1;
    double best_probability_ = 0;
    double matching_ = 0;
    double visited_ = 0;
    int combinations_ = 0;
};

} // namespace

double unsearched_rivals() { return std::ldexp(unvisited_weight, -crc_bits); }

CrcMatch search_by_crc(const std::vector<BlockList>& lists, std::uint16_t syndrome,
                       const SyndromeChange& change)
{
    return SyndromeSearch(lists, change).run(syndrome);
}

} // namespace gr::chirphop::lora
