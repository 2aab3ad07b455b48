// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/variants.h"

#include "base/require.h"
#include "text/text.h"

namespace gr::chirphop::app {
namespace {

constexpr std::size_t max_variants = 64;

struct Choice {
    std::string label;
    std::optional<Words> values; ///< none leaves the option out
};

std::vector<Choice> listed_choices(const Options& options, const std::string& name)
{
    Words items;
    if (name == "sf")
        for (const int sf : options.integer_list(name))
            items.push_back(std::to_string(sf));
    else
        items = options.list(name);
    std::vector<Choice> choices;
    for (const std::string& item : items)
        choices.push_back({item, Words{item}});
    return choices;
}

std::vector<Choice> varied_choices(const Options& options, const std::string& name)
{
    if (options.is_flag(name))
        return {{"off", std::nullopt}, {"on", Words{}}};
    require(name == "interferer" && options.has(name),
            "--vary: '{}' is neither a flag nor a given --interferer. Any other option takes a "
            "list, as in --sf 7,9",
            name);
    std::vector<Choice> choices{{"none", std::nullopt}};
    for (const std::string& item : options.list(name))
        choices.push_back({item, Words{item}});
    return choices;
}

} // namespace

std::vector<Variant> variants_of(const Options& options, const Words& own_lists)
{
    std::vector<std::pair<std::string, std::vector<Choice>>> axes;
    for (const std::string& name : options.listing())
        if (std::count(own_lists.begin(), own_lists.end(), name) == 0)
            axes.emplace_back(name, listed_choices(options, name));
    for (const std::string& name : options.list("vary"))
        axes.emplace_back(name, varied_choices(options, name));

    std::size_t count = 1;
    for (const auto& [name, choices] : axes)
        require((count *= choices.size()) <= max_variants,
                "these lists make more than {} curves: give fewer values", max_variants);
    std::vector<Variant> variants;
    for (std::size_t index = 0; index < count; ++index) {
        Options::Changes changes;
        std::vector<std::pair<std::string, std::string>> values;
        std::size_t period = count;
        for (const auto& [name, choices] : axes) {
            const Choice& choice = choices[index / (period /= choices.size()) % choices.size()];
            changes.emplace_back(name, choice.values);
            values.emplace_back(name, choice.label);
        }
        variants.push_back({values, options.with(changes)});
    }
    return variants;
}

} // namespace gr::chirphop::app
