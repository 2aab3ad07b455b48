// SPDX-License-Identifier: GPL-3.0-or-later

#include "experiments/experiment.h"

#include <gnuradio/chirphop/modem.h>

#include "base/require.h"
#include "dsp/thread_pool.h"
#include "settings/option_values.h"
#include "text/text.h"

#include <cmath>

namespace gr::chirphop {
namespace {

using namespace sim;

/// From a list such as "tone:30,clicks:20".
std::vector<Interferer> interferers_in(const std::string& list)
{
    std::vector<Interferer> interferers;
    for (const std::string& item : split(list, ',')) {
        const std::vector<std::string> parts = split(item, ':');
        const std::optional<double> level_db =
            parts.size() == 2 ? parse_hertz(parts[1]) : std::nullopt;
        require(level_db.has_value(),
                "the interferer '{}' is not a name and a level, such as tone:30", item);
        interferers.push_back({from_name<Interferer::Kind>(parts[0]), level_db.value_or(0)});
    }
    return interferers;
}

ChannelModel channel_model_from(const Settings& settings)
{
    ChannelModel model;
    model.carrier_hz = settings.hertz("carrier_hz").value_or(model.carrier_hz);
    model.ppm = settings.number("ppm").value_or(model.ppm);
    model.drift_hz_s = settings.number("drift_hz_s").value_or(model.drift_hz_s);
    model.kinked = settings.flag("kinked").value_or(model.kinked);
    model.fading = settings.choice("fading", model.fading);
    model.doppler_hz = settings.number("doppler_hz").value_or(usual_doppler_hz(model.fading));
    model.rician_k_db = settings.number("k_factor_db").value_or(model.rician_k_db);
    model.echo_delay_s = settings.number("echo_delay_s").value_or(model.echo_delay_s);
    if (const std::optional<std::string> list = settings.text("interferer"))
        model.interferers = interferers_in(*list);
    return model;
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
    Record row{{"snr_db", point.snr_db}, {"frames", std::int64_t{point.frames}}};
    add_rate(row, "ser", point.symbol);
    add_rate(row, "raw_ber", point.symbol_bit);
    add_rate(row, "ber", point.bit);
    add_rate(row, "per", point.packet);
    add_rate(row, "missed", point.missed);
    row.set("false", std::int64_t{point.false_frames});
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

Experiment capacity(const Link& link, const SweepConfig& config, const std::vector<int>& loads)
{
    require(link.offer != nullptr, "this modem has no capacity experiment: leave out load");
    require(config.snrs_db.size() <= 1, "with load, give one SNR: that of the weakest frames");
    for (const int load : loads)
        require(load >= 1 && load <= max_load, "load must be 1 to {} frames", max_load);
    const auto weakest_db =
        config.snrs_db.empty() ? std::nullopt : std::optional(config.snrs_db.front());
    return [=](const ShareDone& share_done) {
        std::vector<Record> rows;
        for (const LoadResult& result : offer_loads(link, config, loads, weakest_db, share_done))
            rows.push_back(row_of(loads[rows.size()], result));
        return rows;
    };
}

} // namespace

double sim::usual_doppler_hz(Fading fading)
{
    constexpr double etu_doppler_hz = 5;
    return fading == Fading::etu ? etu_doppler_hz : ChannelModel{}.doppler_hz;
}

std::vector<double> sim::usual_snrs_db(const Link& link)
{
    std::vector<double> snrs_db;
    for (const int step_db : {-2, -1, 0, 1, 2, 3, 4})
        snrs_db.push_back(std::round(link.limit_db) + step_db);
    return snrs_db;
}

std::vector<LoadResult> sim::offer_loads(const Link& link, const SweepConfig& config,
                                         const std::vector<int>& loads,
                                         std::optional<double> weakest_db,
                                         const ShareDone& share_done)
{
    dsp::ThreadPool pool(config.threads);
    const auto count = static_cast<int>(loads.size());
    std::vector<LoadResult> results(count);
    for (int first = 0; first < count; first += pool.size()) {
        const int end = std::min(count, first + pool.size());
        pool.for_each(end - first, [&](int index) {
            const int load = loads[first + index];
            Random random(config.seed, load);
            results[first + index] = link.offer(load, weakest_db, random);
        });
        if (share_done)
            share_done(static_cast<double>(end) / count);
    }
    return results;
}

Experiment experiment_from(const Settings& settings, std::vector<double> snrs_db)
{
    SweepConfig config{std::move(snrs_db)};
    config.frames = settings.integer("frames").value_or(config.frames);
    config.seed = settings.integer("seed").value_or(1);
    config.threads = settings.integer("threads").value_or(config.threads);
    require(config.frames > 0, "frames must be 1 or more");
    for (const double snr_db : config.snrs_db)
        require(std::abs(snr_db) <= max_snr_db, "an SNR must be within {} dB", max_snr_db);
    dsp::ThreadPool::check(config.threads);

    const Modem& modem = modem_named(settings.text("modem").value_or(modems().front().name));
    const Link link = modem.link(settings, channel_model_from(settings));
    const std::vector<int> loads = settings.integer_list("load");
    return loads.empty() ? error_rates(link, config) : capacity(link, config, loads);
}

} // namespace gr::chirphop
