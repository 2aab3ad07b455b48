// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include "base/require.h"
#include "experiments/experiment.h"
#include "options/options.h"
#include "options/variants.h"
#include "settings/option_values.h"
#include "terminal/curves.h"
#include "terminal/plot.h"
#include "terminal/progress.h"
#include "terminal/table.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gr::chirphop::app {
namespace {

Options simulate_options()
{
    Options options("simulate",
                    "[OPTIONS]\n\nSends random frames over a channel model, and prints error rates "
                    "with 95 % intervals: of symbols (ser) and their bits (raw_ber) before "
                    "decoding, and of payload bits (ber) and frames (per) after it.\nAny setting "
                    "takes a list, and each combination of the values gives a curve.");
    options.example("--sf 9 --snr -19:-15:0.5 --frames 1000 --plot sf9.png")
        .example("--sf 7,9 --receiver own,xu --errors 50 --plot both.png")
        .everyday({"modem", "receiver", "sf", "bw", "cr", "length", "snr", "frames", "fading",
                   "interferer", "csv", "plot"});
    options.section("Run").add_own({modem_row(),
                                    Row(Type::text, "snr", "", "The SNRs within the bandwidth.")
                                        .unless_given("around the limit")
                                        .as_option("snr", "FROM:TO[:STEP]|DB,..."),
                                    Row(Type::text, "vary", "",
                                        "Compares each of these flags off and on. With the name "
                                        "interferer, it takes those of --interferer one at a time.")
                                        .as_option("vary", "OPTION,...")});
    options.add("run").add("threads").add("channel").add(SettingGroup::Use::format);
    options.add(SettingGroup::Use::experiment).add(SettingGroup::Use::strategy).add("air");
    options.section("Output").add_own(
        {Row(Type::flag, "csv", "", "Prints CSV instead of a table."),
         Row(Type::path, "plot", "", "Also draws the curves.").as_option("plot", "FILE.png"),
         Row(Type::choice, "measure", "", "The rate that is drawn for each of several curves.")
             .one_of({"per", "ber", "ser", "raw_ber"})
             .by_default(std::string("per"))});
    return options;
}

std::vector<double> snrs_from(const Options& options)
{
    constexpr double max_points = 1000;
    std::vector<double> snrs_db;
    for (const std::string& item : options.list("snr")) {
        const Words parts = split(item, ':');
        const double first = to_number("--snr", parts[0]);
        const double last = parts.size() > 1 ? to_number("--snr", parts[1]) : first;
        const double step = parts.size() > 2 ? to_number("--snr", parts[2]) : 1;
        require(parts.size() <= 3 && first >= -100 && last >= first && last <= 100 && step > 0 &&
                    (last - first) / step < max_points,
                "--snr: '{}' is not a range such as -14:-10:0.5, within 100 dB and {} points", item,
                max_points);
        for (int index = 0; first + index * step < last + 1e-9; ++index)
            snrs_db.push_back(first + index * step);
    }
    return snrs_db;
}

/// The rates that a point has, by name.
std::vector<std::pair<std::string, sim::Rate>> rates_of(const sim::Point& point)
{
    std::vector<std::pair<std::string, sim::Rate>> rates{{"ser", point.symbol},
                                                         {"raw_ber", point.symbol_bit},
                                                         {"ber", point.bit},
                                                         {"per", point.packet},
                                                         {"missed", point.missed}};
    rates.erase(std::remove_if(rates.begin(), rates.end(),
                               [](auto& rate) { return rate.second.is_empty(); }),
                rates.end());
    return rates;
}

Table::Row row_of(const sim::Point& point, const sim::Link& link, bool as_csv)
{
    const auto text = [](double rate) { return fmt::format("{:.2e}", rate); };
    Table::Row row{{"snr_db", fmt::format("{:.2f}", point.snr_db)},
                   {"frames", std::to_string(point.frames)}};
    for (const auto& [name, rate] : rates_of(point)) {
        const auto [low, high] = rate.interval();
        if (as_csv)
            row.insert(row.end(), {{name, text(rate.value())},
                                   {name + "_low", text(low)},
                                   {name + "_high", text(high)}});
        else
            row.emplace_back(name, text(rate.value()));
    }
    row.emplace_back("false", std::to_string(point.false_frames));
    if (as_csv)
        for (const auto& [name, rate] : link.theory(point.snr_db))
            row.emplace_back(name, text(rate));
    return row;
}

// A terminal has no room for the intervals and the theory beside the rates, so they come after.

void print_intervals(const std::vector<sim::Point>& points)
{
    constexpr std::size_t rates_in_a_table = 4;
    for (std::size_t first = 0; first < rates_of(points.front()).size();
         first += rates_in_a_table) {
        print_line(first == 0 ? "\n95 % intervals" : "");
        Table table(false);
        for (const sim::Point& point : points) {
            Table::Row row{{"snr_db", fmt::format("{:.2f}", point.snr_db)}};
            const auto rates = rates_of(point);
            for (auto at = first; at < std::min(first + rates_in_a_table, rates.size()); ++at) {
                const auto [low, high] = rates[at].second.interval();
                row.emplace_back(rates[at].first, fmt::format("{:.1e}..{:.1e}", low, high));
            }
            table.print(row);
        }
    }
}

void print_theory(const std::vector<sim::Point>& points, const sim::Link& link)
{
    print_line("\nTheory, in white noise");
    Table table(false);
    for (const sim::Point& point : points) {
        Table::Row row{{"snr_db", fmt::format("{:.2f}", point.snr_db)}};
        for (const auto& [name, rate] : link.theory(point.snr_db))
            row.emplace_back(name, fmt::format("{:.2e}", rate));
        table.print(row);
    }
}

nlohmann::json figure_of(const std::vector<sim::Point>& points, const sim::Link& link)
{
    nlohmann::json curves = nlohmann::json::object();
    for (const sim::Point& point : points) {
        for (const auto& [name, rate] : rates_of(point)) {
            curves[name]["x"].push_back(point.snr_db);
            curves[name]["y"].push_back(rate.value());
            curves[name]["interval"].push_back(rate.interval());
        }
        for (const auto& [name, rate] : link.theory(point.snr_db)) {
            nlohmann::json& curve = curves[name + " (theory, white noise)"];
            curve["x"].push_back(point.snr_db);
            curve["y"].push_back(rate);
            curve["dashed"] = true;
        }
    }
    return {{"kind", "curves"},  {"title", link.title}, {"x", "SNR, dB"},
            {"y", "error rate"}, {"log", true},         {"curves", curves}};
}

void simulate_errors(const Options& options, bool as_csv, const sim::Link& link,
                     sim::SweepConfig config)
{
    if (config.snrs_db.empty())
        config.snrs_db = sim::usual_snrs_db(link);
    Progress progress;
    Table table(as_csv);
    std::vector<sim::Point> points;
    sim::sweep(
        link, config,
        [&](const sim::Point& point) {
            progress.clear();
            table.print(row_of(point, link, as_csv));
            points.push_back(point);
        },
        [&](double share) { progress.show(share, ""); });
    if (!as_csv) {
        print_intervals(points);
        print_theory(points, link);
    }
    if (const std::optional<std::string> picture = options.text("plot"))
        draw(figure_of(points, link), *picture);
}

void simulate_capacity(const Options& options, bool as_csv, const sim::Simulation& simulation)
{
    const std::vector<int>& loads = simulation.loads;
    const std::vector<sim::LoadResult> results = sim::offer_loads(simulation);
    Table table(as_csv);
    nlohmann::json curve;
    for (std::size_t index = 0; index < loads.size(); ++index) {
        const sim::LoadResult& result = results[index];
        const auto [low, high] = result.lost.interval();
        table.print(
            {{"offered", std::to_string(loads[index])},
             {"received", fmt::format("{:.3f}", 1 - result.lost.value())},
             {"received_low", fmt::format("{:.3f}", 1 - high)},
             {"received_high", fmt::format("{:.3f}", 1 - low)},
             {"kbit_s", fmt::format("{:.2f}", result.payload_bits / sim::load_seconds / 1e3)},
             {"false", std::to_string(result.false_frames)}});
        curve["x"].push_back(loads[index]);
        curve["y"].push_back(1 - result.lost.value());
        curve["interval"].push_back({1 - high, 1 - low});
    }
    if (const std::optional<std::string> picture = options.text("plot"))
        draw({{"kind", "curves"},
              {"title", simulation.link.title},
              {"x", "frames offered in 10 s"},
              {"y", "share received"},
              {"curves", {{"received", curve}}}},
             *picture);
}

/// A paper's receiver brings its modem, also for those that it is compared with.
void share_modem(std::vector<Variant>& variants)
{
    for (const Variant& source : variants)
        if (const Modem* modem = modem_of_receiver(source.settings))
            for (Variant& variant : variants)
                if (modem_of_receiver(variant.settings) == nullptr)
                    variant.settings.assume("modem", modem->name);
}

/// The parts that all the titles have.
std::string common_title(const std::vector<sim::Simulation>& simulations)
{
    const auto parts_of = [](const std::string& title) {
        Words parts;
        for (std::size_t first = 0; first < title.size(); first += parts.back().size() + 2)
            parts.push_back(title.substr(first, title.find(", ", first) - first));
        return parts;
    };
    Words shared = parts_of(simulations.front().link.title);
    for (const sim::Simulation& simulation : simulations) {
        const Words own = parts_of(simulation.link.title);
        const auto differs = [&](const std::string& part) {
            return std::count(own.begin(), own.end(), part) == 0;
        };
        shared.erase(std::remove_if(shared.begin(), shared.end(), differs), shared.end());
    }
    return fmt::format("{}", fmt::join(shared, ", "));
}

void compare(const Options& options, const std::vector<Variant>& variants,
             const std::vector<sim::Simulation>& simulations)
{
    const std::string measure = options.text("measure").value_or("per");
    const std::map<std::string, std::string> labels{{"per", "frames lost"},
                                                    {"ber", "bit errors after decoding"},
                                                    {"ser", "symbol errors"},
                                                    {"raw_ber", "bit errors before decoding"}};
    require(labels.count(measure) > 0, "--measure: choose per, ber, ser or raw_ber");
    options.warn_of_unread();
    sim::Figure figure{common_title(simulations), simulations.front().loads.empty()
                                                      ? sim::rate_axes(measure, labels.at(measure))
                                                      : sim::load_axes()};
    say(fmt::format("{} curves{}{}", variants.size(), figure.title.empty() ? "" : ": ",
                    figure.title));
    Progress progress;
    for (std::size_t index = 0; index < variants.size(); ++index) {
        Words words;
        for (const auto& [name, value] : variants[index].values)
            words.push_back(fmt::format("{} {}", name, value));
        const std::string label = fmt::format("{}", fmt::join(words, ", "));
        figure.curves.push_back({label, variants[index].values,
                                 sim::experiment_of(simulations[index])([&](double share) {
                                     progress.show((static_cast<double>(index) + share) /
                                                       static_cast<double>(variants.size()),
                                                   label);
                                 })});
    }
    progress.clear();
    Table(options.is_set("csv")).print_all(rows_of(figure.curves, options.is_set("csv")));
    if (const std::optional<std::string> picture = options.text("plot"))
        draw(picture_of(figure), *picture);
}

} // namespace

void run_simulate(const Words& words)
{
    Options options = simulate_options();
    if (!options.parse(words))
        return;
    std::vector<Variant> variants =
        variants_of(options, {"snr", "load", "interferer", "vary", "plot", "measure", "config"});
    share_modem(variants);
    std::vector<sim::Simulation> simulations;
    simulations.reserve(variants.size());
    for (const Variant& variant : variants)
        simulations.push_back(sim::simulation_from(variant.settings, snrs_from(options)));
    if (const std::optional<std::string> picture = options.text("plot"))
        check_plot_path(*picture);

    const bool as_csv = options.is_set("csv");
    if (variants.size() > 1)
        return compare(options, variants, simulations);
    const sim::Simulation& simulation = simulations.front();
    options.warn_of_unread();
    say(simulation.link.title);
    if (simulation.loads.empty())
        simulate_errors(options, as_csv, simulation.link, simulation.sweep);
    else
        simulate_capacity(options, as_csv, simulation);
}

} // namespace gr::chirphop::app
