// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include "base/require.h"
#include "experiments/papers/lab.h"
#include "options/options.h"
#include "terminal/curves.h"
#include "terminal/plot.h"
#include "terminal/progress.h"

#include <nlohmann/json.hpp>

#include <filesystem>
#include <fstream>

namespace gr::chirphop::app {
namespace {

constexpr std::array papers{
    std::pair{"xu", &sim::xu_recipes}, std::pair{"ameloot", &sim::ameloot_recipes},
    std::pair{"elshabrawy", &sim::elshabrawy_recipes}, std::pair{"chen", &sim::chen_recipes},
    std::pair{"bukhari", &sim::bukhari_recipes}};

Row effort_row()
{
    return Row(Type::number, "effort", "",
               "Multiplies the number of frames, and so the time that it takes.")
        .within("--effort", 0.001, 1000)
        .by_default(1.0)
        .as_option("effort", "FACTOR");
}

Options reproduce_options()
{
    Options options("reproduce",
                    "PAPER [OPTIONS]\n\nDraws a paper's main figures with its own receiver and "
                    "with ours, and sets the results beside what its text states. It writes a "
                    "picture and a CSV file for each figure, and takes a few minutes.\n"
                    "PAPER is xu, ameloot, elshabrawy, chen or bukhari.",
                    "paper");
    options.example("xu")
        .example("bukhari --figure thresholds --effort 10")
        .everyday({"folder", "figure", "effort"});
    options.section("Run").add_own(
        {Row(Type::path, "folder", "", "Where the files go.")
             .unless_given("the paper's name")
             .as_option("folder", "FOLDER"),
         Row(Type::text, "figure", "",
             "Draws only these figures, which are named as their files are.")
             .unless_given("all")
             .as_option("figure", "NAME,..."),
         effort_row(), table::row("run", "seed")});
    options.add("threads");
    return options;
}

std::vector<sim::Recipe> chosen_recipes(const Options& options, const std::string& paper)
{
    Words names;
    std::vector<sim::Recipe> all;
    for (const auto& [name, recipes] : papers)
        if (names.emplace_back(name) == paper)
            all = recipes();
    if (all.empty())
        throw unknown_name("paper", paper, names);
    names.clear();
    for (const sim::Recipe& recipe : all)
        names.push_back(recipe.name);
    std::vector<sim::Recipe> chosen;
    for (const std::string& name : options.list("figure")) {
        const auto found = std::find(names.begin(), names.end(), name);
        if (found == names.end())
            throw unknown_name("figure", name, names);
        chosen.push_back(all[found - names.begin()]);
    }
    return chosen.empty() ? all : chosen;
}

void write_csv(const std::filesystem::path& path, const std::vector<Table::Row>& rows)
{
    std::ofstream file(path);
    Table(true, [&](const std::string& line) { file << line << '\n'; }).print_all(rows);
    if (!file.flush())
        throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
}

void print_claim(const sim::Claim& claim)
{
    print_line(claim.what);
    for (const auto& [whose, result] :
         {std::pair("the paper states", claim.stated),
          std::pair("as published here", claim.published), std::pair("ours", claim.ours)})
        if (!result.empty())
            print_line(fmt::format("  {:<19}{}", whose, result));
}

} // namespace

void run_reproduce(const Words& words)
{
    Options options = reproduce_options();
    if (!options.parse(words))
        return;
    require(options.has("paper"),
            "no paper is given: choose xu, ameloot, elshabrawy, chen or bukhari");
    const std::string paper = lower_case(options.text("paper").value_or(""));
    const std::vector<sim::Recipe> recipes = chosen_recipes(options, paper);
    Progress progress;
    const sim::Lab empty(
        table::number(effort_row(), options).value_or(1), options.integer("seed").value_or(1),
        static_cast<int>(table::number(table::row("threads", "threads"), options).value_or(0)),
        [&](const std::string& label, double share) { progress.show(share, label); });
    const std::filesystem::path folder = options.text("folder").value_or(paper);
    std::error_code failure;
    std::filesystem::create_directories(folder, failure);
    require(!failure, "cannot make the folder {}: {}. Name another with --folder", folder.string(),
            failure.message());
    check_plot_path(folder / "figure.png");

    std::vector<Table::Row> claims;
    for (const sim::Recipe& recipe : recipes) {
        say(fmt::format("figure {} of {}: {}.png", &recipe - recipes.data() + 1, recipes.size(),
                        (folder / recipe.name).string()));
        sim::Lab lab = empty;
        recipe.make(lab);
        progress.clear();
        write_csv(folder / (recipe.name + ".csv"), rows_of(lab.figure.curves, true));
        draw(picture_of(lab.figure), folder / (recipe.name + ".png"));
        for (const sim::Claim& claim : lab.claims) {
            print_claim(claim);
            claims.push_back({{"figure", recipe.name},
                              {"claim", claim.what},
                              {"stated", claim.stated},
                              {"published", claim.published},
                              {"ours", claim.ours}});
        }
        write_csv(folder / "claims.csv", claims);
    }
}

} // namespace gr::chirphop::app
