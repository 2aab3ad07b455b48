// SPDX-License-Identifier: GPL-3.0-or-later

#include "experiments/experiment.h"

#include <gnuradio/chirphop/modem.h>

#include "base/require.h"
#include "dsp/thread_pool.h"
#include "settings/option_values.h"
#include "settings/table.h"
#include "text/text.h"

#include <cmath>

namespace gr::chirphop {
namespace {

using namespace sim;

/// From lists such as "tone:30,clicks:20".
std::vector<Interferer> interferers_from(const Settings& settings)
{
    std::vector<Interferer> interferers;
    for (const std::string& list : settings.texts("interferer"))
        for (const std::string& item :
             list.empty() ? std::vector<std::string>{} : split(list, ',')) {
            const std::vector<std::string> parts = split(item, ':');
            require(parts.size() == 2, "{}: '{}' is not a name and a level, such as tone:30",
                    settings.spelled("interferer"), item);
            interferers.push_back({from_name<Interferer::Kind>(parts[0]),
                                   to_number(settings.spelled("interferer"), parts[1])});
        }
    return interferers;
}

void add_rate(Record& row, const std::string& name, const Rate& rate)
{
    if (rate.is_empty())
        return;
    const auto [low, high] = rate.interval();
    row.update({{name, rate.value()}, {name + "_low", low}, {name + "_high", high}});
}

Record row_of(const Point& point, const Link& link)
{
    Record row{{"snr_db", point.snr_db}};
    row.update(rates_in(point));
    for (const auto& [name, rate] : link.theory(point.snr_db))
        row.set(name, rate);
    return row;
}

Record row_of(int load, const LoadResult& result)
{
    const auto [low, high] = result.lost.interval();
    return {{"offered", std::int64_t{load}},
            {"received", 1 - result.lost.value()},
            {"received_low", 1 - high},
            {"received_high", 1 - low},
            {"kbit_s", result.payload_bits / load_seconds / 1e3},
            {"false", std::int64_t{result.false_frames}}};
}

Experiment error_rates(const Link& link, SweepConfig config)
{
    if (config.snrs_db.empty())
        config.snrs_db = usual_snrs_db(link);
    return [link, config](const ShareDone& share_done) {
        std::vector<Record> rows;
        sweep(
            link, config, [&](const Point& point) { rows.push_back(row_of(point, link)); },
            share_done);
        return rows;
    };
}

Experiment capacity(const Simulation& simulation)
{
    return [simulation](const ShareDone& share_done) {
        std::vector<Record> rows;
        for (const LoadResult& result : offer_loads(simulation, share_done))
            rows.push_back(row_of(simulation.loads[rows.size()], result));
        return rows;
    };
}

} // namespace

ChannelModel sim::channel_model_from(const Settings& settings, std::string_view group,
                                     ChannelModel model)
{
    constexpr double etu_doppler_hz = 5;
    table::read(group, settings, model);
    if (model.fading == Fading::etu && !settings.has("doppler_hz"))
        model.doppler_hz = etu_doppler_hz;
    if (settings.has("interferer"))
        model.interferers = interferers_from(settings);
    if (model.fading == Fading::none || model.fading == Fading::echo)
        settings.note_unused({"doppler_hz"}, "counts only with a --fading that moves");
    if (model.fading != Fading::rician)
        settings.note_unused({"k_factor_db"}, "counts only with --fading rician");
    if (model.fading != Fading::echo)
        settings.note_unused({"echo_delay_s"}, "counts only with --fading echo");
    return model;
}

Record sim::rates_in(const Point& point)
{
    Record row{{"frames", std::int64_t{point.frames}}};
    add_rate(row, "ser", point.symbol);
    add_rate(row, "raw_ber", point.symbol_bit);
    add_rate(row, "ber", point.bit);
    add_rate(row, "per", point.packet);
    add_rate(row, "missed", point.missed);
    row.set("false", std::int64_t{point.false_frames});
    return row;
}

std::vector<double> sim::usual_snrs_db(const Link& link)
{
    std::vector<double> snrs_db;
    for (const int step_db : {-2, -1, 0, 1, 2, 3, 4})
        snrs_db.push_back(std::round(link.limit_db) + step_db);
    return snrs_db;
}

std::vector<LoadResult> sim::offer_loads(const Simulation& simulation, const ShareDone& share_done)
{
    const SweepConfig& config = simulation.sweep;
    const auto weakest_db =
        config.snrs_db.empty() ? std::nullopt : std::optional(config.snrs_db.front());
    dsp::ThreadPool pool(config.threads);
    const auto count = static_cast<int>(simulation.loads.size());
    std::vector<LoadResult> results(count);
    for (int first = 0; first < count; first += pool.size()) {
        const int end = std::min(count, first + pool.size());
        pool.for_each(end - first, [&](int index) {
            const int load = simulation.loads[first + index];
            Random random(config.seed, load);
            results[first + index] = simulation.link.offer(load, weakest_db, random);
        });
        if (share_done)
            share_done(static_cast<double>(end) / count);
    }
    return results;
}

Simulation sim::simulation_from(const Settings& settings, std::vector<double> snrs_db)
{
    SweepConfig sweep{std::move(snrs_db)};
    table::read("run", settings, sweep);
    sweep.threads = settings.integer("threads").value_or(sweep.threads);
    dsp::ThreadPool::check(sweep.threads);
    for (const double snr_db : sweep.snrs_db)
        require(std::abs(snr_db) <= max_snr_db, "an SNR must be within {} dB", max_snr_db);

    const Modem* published = modem_of_receiver(settings);
    const Modem& modem = modem_named(settings.text("modem").value_or(
        (published != nullptr ? *published : modems().front()).name));
    Simulation simulation{modem.link(settings, channel_model_from(settings, "channel")), sweep,
                          settings.integer_list("load")};
    if (published != nullptr)
        simulation.link.title += ", receiver " + settings.text("receiver").value_or("");
    if (sweep.copies > 1)
        simulation.link.title += fmt::format(", {} copies", sweep.copies);
    if (sweep.sites > 1)
        simulation.link.title += fmt::format(", {} sites", sweep.sites);
    if (sweep.detection_only)
        simulation.link.title += ", detection only";
    if (simulation.loads.empty())
        return simulation;
    const std::string load_name = settings.spelled("load");
    require(simulation.link.offer != nullptr, "{} has no capacity experiment: leave out {}",
            modem.name, load_name);
    require(sweep.snrs_db.size() <= 1, "with {}, give one SNR: that of the weakest frames",
            load_name);
    for (const int load : simulation.loads)
        table::row("run", "load").check(load);
    settings.note_unused({"frames", "errors", "detection_only", "copies", "sites"},
                         "has no effect beside --load");
    return simulation;
}

Experiment sim::experiment_of(const Simulation& simulation)
{
    return simulation.loads.empty() ? error_rates(simulation.link, simulation.sweep)
                                    : capacity(simulation);
}

Experiment experiment_from(const Settings& settings, std::vector<double> snrs_db)
{
    return experiment_of(simulation_from(settings, std::move(snrs_db)));
}

} // namespace gr::chirphop
