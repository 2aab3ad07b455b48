// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include "base/require.h"
#include "dsp/thread_pool.h"
#include "experiments/experiment.h"
#include "options/listening.h"
#include "settings/option_values.h"
#include "terminal/plot.h"
#include "terminal/progress.h"
#include "terminal/table.h"

#include <nlohmann/json.hpp>

namespace gr::chirphop::app {
namespace {

Options simulate_options()
{
    Options options("simulate",
                    "[OPTIONS]\n\nSends random frames over a channel model, and prints error rates "
                    "with 95 % intervals: of symbols (ser) and their bits (raw_ber) before "
                    "decoding, and of payload bits (ber) and frames (per) after it.");
    options.example("--sf 9 --snr -19:-15:0.5 --frames 1000 --plot sf9.png")
        .everyday({"modem", "sf", "bw", "cr", "length", "snr", "frames", "fading", "interferer",
                   "csv", "plot"});
    options.group("Run")
        .value("modem", "NAME", modem_names() + " (default lora)")
        .value("snr", "FROM:TO[:STEP]|DB,...",
               "SNRs within the bandwidth (default: around the limit)")
        .value("frames", "N", "frames at each SNR (default 200)")
        .value("length", "BYTES", "payload length (default 16; LR-FHSS 8 to 16)")
        .value("load", "N,...",
               "LR-FHSS network capacity instead: frames offered in 10 s, at SNRs from --snr to 20 "
               "dB more")
        .value("seed", "N", "for the random numbers (default 1)");
    options.group("Channel (each frame draws its errors evenly from - to + these)")
        .value("carrier", "HZ", "the carrier frequency (default 868.1M)")
        .value("ppm", "N", "crystal error, on carrier and clock (default 20)")
        .value("drift", "HZ/S", "carrier drift (default 0)")
        .flag("kinked", "a random phase step at every symbol edge and fold")
        .value("fading", "NAME", choices_of<sim::Fading>())
        .value("doppler", "HZ", "the fading's greatest Doppler shift (default 1; etu 5)")
        .value("antennas", "N",
               "each with its own fading and noise (default 1; LR-FHSS on etu and ntn-tdl-d 2)")
        .value("k-factor", "DB", "the direct path over the scattered ones, for rician (default 6)")
        .value("echo-delay", "MICROSECONDS", "of the second path, for echo (default 10)")
        .value("interferer", "NAME:DB,...",
               choices_of<sim::Interferer::Kind>() + "; DB is over the noise");
    options.modem_settings(SettingGroup::Use::format);
    options.group("Experiments").modem_settings(SettingGroup::Use::experiment);
    add_strategy_options(options);
    options.group("Output")
        .flag("csv", "CSV instead of a table")
        .value("plot", "FILE.png", "also draw the curves");
    return options;
}

sim::ChannelModel channel_model_from(const Options& options)
{
    sim::ChannelModel model;
    model.carrier_hz = options.hertz("carrier").value_or(model.carrier_hz);
    model.ppm = options.number("ppm").value_or(model.ppm);
    model.drift_hz_s = options.number("drift").value_or(model.drift_hz_s);
    model.kinked = options.has("kinked");
    model.fading = options.choice("fading", model.fading);
    model.doppler_hz = options.number("doppler").value_or(sim::usual_doppler_hz(model.fading));
    model.rician_k_db = options.number("k-factor").value_or(model.rician_k_db);
    model.echo_delay_s = 1e-6 * options.number("echo-delay").value_or(1e6 * model.echo_delay_s);
    for (const std::string& item : options.list("interferer")) {
        const Words parts = split(item, ':');
        require(parts.size() == 2, "--interferer: '{}' is not a name and a level, such as tone:30",
                item);
        model.interferers.push_back(
            {from_name<sim::Interferer::Kind>(parts[0]), to_number("interferer", parts[1])});
    }
    return model;
}

std::vector<double> snrs_from(const Options& options)
{
    constexpr double max_points = 1000;
    std::vector<double> snrs_db;
    for (const std::string& item : options.list("snr")) {
        const Words parts = split(item, ':');
        const double first = to_number("snr", parts[0]);
        const double last = parts.size() > 1 ? to_number("snr", parts[1]) : first;
        const double step = parts.size() > 2 ? to_number("snr", parts[2]) : 1;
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

void simulate_errors(const Options& options, const sim::Link& link, sim::SweepConfig config)
{
    config.snrs_db = options.has("snr") ? snrs_from(options) : sim::usual_snrs_db(link);
    Progress progress;
    Table table(options.has("csv"));
    std::vector<sim::Point> points;
    sim::sweep(
        link, config,
        [&](const sim::Point& point) {
            progress.clear();
            table.print(row_of(point, link, options.has("csv")));
            points.push_back(point);
        },
        [&](double share) { progress.show(share, ""); });
    if (!options.has("csv")) {
        print_intervals(points);
        print_theory(points, link);
    }
    if (const std::optional<std::string> picture = options.text("plot"))
        draw(figure_of(points, link), *picture);
}

void simulate_capacity(const Options& options, const sim::Link& link, const sim::SweepConfig& sweep)
{
    require(link.offer != nullptr, "{} has no capacity experiment: leave out --load",
            options.modem().name);
    const std::vector<int> loads = options.integer_list("load");
    for (const int load : loads)
        require(load >= 1 && load <= sim::max_load, "--load: give 1 to {} frames", sim::max_load);
    const std::optional<double> weakest_db = options.number("snr");
    require(std::abs(weakest_db.value_or(0)) <= 100, "--snr must be within 100 dB");

    const std::vector<sim::LoadResult> results = sim::offer_loads(link, sweep, loads, weakest_db);
    Table table(options.has("csv"));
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
              {"title", link.title},
              {"x", "frames offered in 10 s"},
              {"y", "share received"},
              {"curves", {{"received", curve}}}},
             *picture);
}

} // namespace

void run_simulate(const Words& words)
{
    Options options = simulate_options();
    if (!options.parse(words))
        return;
    const sim::Link link = options.modem().link(options, channel_model_from(options));
    sim::SweepConfig config;
    config.frames = options.integer("frames").value_or(config.frames);
    config.seed = options.integer("seed").value_or(1);
    config.threads = options.integer("threads").value_or(0);
    require(config.frames > 0, "--frames must be 1 or more");
    dsp::ThreadPool::check(config.threads);
    if (const std::optional<std::string> picture = options.text("plot"))
        check_plot_path(*picture);

    say(link.title);
    if (options.has("load"))
        simulate_capacity(options, link, config);
    else
        simulate_errors(options, link, config);
}

} // namespace gr::chirphop::app
