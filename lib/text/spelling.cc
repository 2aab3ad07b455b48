// SPDX-License-Identifier: GPL-3.0-or-later

#include "text/spelling.h"

#include <gnuradio/chirphop/names.h>

#include <fmt/format.h>

#include <optional>

namespace gr::chirphop {
namespace {

using Words = std::vector<std::string>;

/// No name is longer, and the comparison takes time in proportion.
constexpr std::size_t max_letters = 64;
/// More equally good guesses than this are no help.
constexpr std::size_t max_suggestions = 3;

std::string bare(const std::string& word)
{
    return lower_case(word.substr(std::min(word.find_first_not_of('-'), word.size())));
}

/// The letters to add, drop, change, or swap with a neighbour: the optimal string alignment
/// distance.
std::size_t edit_distance(const std::string& a, const std::string& b)
{
    std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i)
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                   cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a.size()][b.size()];
}

/// Whether one starts or ends with the other, as "frequency" does with "freq".
bool is_abbreviation(const std::string& a, const std::string& b)
{
    constexpr std::size_t min_letters = 3;
    const std::size_t size = std::min(a.size(), b.size());
    return size >= min_letters && (a.compare(0, size, b, 0, size) == 0 ||
                                   a.compare(a.size() - size, size, b, b.size() - size, size) == 0);
}

/// Lower is likelier. Abbreviations come after slips.
std::optional<std::size_t> rank_of(const std::string& word, const std::string& choice)
{
    if (is_slip_for(word, choice))
        return edit_distance(word, choice);
    return is_abbreviation(word, choice) ? std::optional(max_letters) : std::nullopt;
}

} // namespace

bool is_slip_for(const std::string& word, const std::string& name)
{
    const std::string letters = bare(word);
    if (letters.size() < 2 || letters.size() > max_letters)
        return false;
    return edit_distance(letters, bare(name)) <= std::max<std::size_t>(1, letters.size() / 3);
}

std::string did_you_mean(const std::string& word, const Words& choices)
{
    Words best;
    std::size_t best_rank = max_letters;
    for (const std::string& choice : choices) {
        const std::optional<std::size_t> rank = rank_of(bare(word), bare(choice));
        if (!rank || *rank > best_rank)
            continue;
        if (*rank < best_rank)
            best.clear();
        best_rank = *rank;
        best.push_back(choice);
    }
    if (best.empty() || best.size() > max_suggestions)
        return "";
    return fmt::format("did you mean '{}'?", fmt::join(best, "' or '"));
}

std::string quoted_among(const std::string& name, const Words& choices)
{
    const std::string question = did_you_mean(name, choices);
    return fmt::format("'{}'{}: choose from {}", name,
                       question.empty() ? "" : " (" + question + ")", fmt::join(choices, ", "));
}

std::invalid_argument unknown_name(const std::string& what, const std::string& name,
                                   const Words& choices)
{
    return std::invalid_argument("unknown " + what + " " + quoted_among(name, choices));
}

} // namespace gr::chirphop
