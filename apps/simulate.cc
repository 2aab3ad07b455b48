#include "command.h"

#include "dsp/require.h"
#include "dsp/thread_pool.h"
#include "lora_options.h"
#include "plot.h"
#include "progress.h"
#include "sim/lora_link.h"
#include "table.h"

#include <nlohmann/json.hpp>

namespace gr::chirphop::app {
namespace {

Options simulate_options()
{
    Options options("simulate",
                    "[OPTIONS]\n\nSends random frames over a channel model, and prints error rates "
                    "with 95 % intervals:\nser and raw_ber before decoding, ber and per after it.");
    options.group("Run")
        .value("modem", "NAME", "lora (default)")
        .value("snr", "FROM:TO[:STEP]|DB,...",
               "SNRs within the bandwidth (default: round the limit)")
        .value("frames", "N", "frames at each SNR (default 200)")
        .value("length", "BYTES", "payload length (default 16)")
        .value("seed", "N", "default 1");
    options.group("Channel (each frame draws its errors evenly from - to + these)")
        .value("carrier", "HZ", "default 868.1M")
        .value("ppm", "N", "crystal error, on carrier and clock (default 20)")
        .value("drift", "HZ/S", "carrier drift (default 0)")
        .flag("kinked", "a random phase step at every symbol edge and fold")
        .value("fading", "NAME", choices_of<sim::Fading>())
        .value("doppler", "HZ", "the fading's greatest Doppler shift (default 1)")
        .value("k-factor", "DB", "the direct path over the scattered ones, for rician (default 6)");
    add_format_options(options);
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
    model.doppler_hz = options.number("doppler").value_or(model.doppler_hz);
    model.rician_k_db = options.number("k-factor").value_or(model.rician_k_db);
    return model;
}

sim::Link link_from(const Options& options)
{
    const std::string modem = options.text("modem").value_or("lora");
    require(lower_case(modem) == "lora", "unknown modem '{}': choose from lora", modem);
    sim::LoraLinkConfig config;
    config.format = format_from(options);
    config.length = options.integer("length").value_or(config.length);
    apply_strategy_options(options, config.receiver);
    config.perfect_sync = is_perfect_sync(options);
    config.channel = channel_model_from(options);
    return sim::lora_link(config);
}

std::vector<double> snrs_from(const Options& options, double limit_db)
{
    constexpr double most_points = 1000;
    std::vector<double> snrs_db;
    const double first_default = std::round(limit_db) - 2;
    for (const std::string& item :
         options.has("snr") ? options.list("snr")
                            : Words{fmt::format("{}:{}", first_default, first_default + 6)}) {
        const Words parts = split(item, ':');
        const double first = to_number("snr", parts[0]);
        const double last = parts.size() > 1 ? to_number("snr", parts[1]) : first;
        const double step = parts.size() > 2 ? to_number("snr", parts[2]) : 1;
        require(parts.size() <= 3 && first >= -100 && last >= first && last <= 100 && step > 0 &&
                    (last - first) / step < most_points,
                "--snr: '{}' is not a range such as -14:-10:0.5, within 100 dB and {} points", item,
                most_points);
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
                                                         {"per", point.packet}};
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
            row.emplace_back(name,
                             fmt::format("{} [{:.1e} {:.1e}]", text(rate.value()), low, high));
    }
    row.emplace_back("false", std::to_string(point.false_frames));
    for (const auto& [name, rate] : link.theory(point.snr_db))
        row.emplace_back(name, text(rate));
    return row;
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

} // namespace

void simulate(const Words& words)
{
    Options options = simulate_options();
    if (!options.parse(words))
        return;
    const sim::Link link = link_from(options);
    sim::SweepConfig config;
    config.snrs_db = snrs_from(options, link.limit_db);
    config.frames = options.integer("frames").value_or(config.frames);
    config.seed = options.integer("seed").value_or(1);
    config.threads = options.integer("threads").value_or(0);
    require(config.frames > 0, "--frames must be 1 or more");
    dsp::ThreadPool::check(config.threads);
    const std::optional<std::string> picture = options.text("plot");
    if (picture)
        check_plot_path(*picture);

    say(link.title);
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
    if (picture)
        draw(figure_of(points, link), *picture);
}

} // namespace gr::chirphop::app
