// SPDX-License-Identifier: GPL-3.0-or-later

#include "web/health.h"

#include <fmt/core.h>

namespace gr::chirphop::web {
namespace {

/// A key of a record, as a metric. One whose name ends in _total is a counter.
struct Metric {
    const char* key;
    std::string name;
    const char* help;
};

const std::vector<Metric> gateway_metrics{
    {"signal_s", "signal_seconds_total", "Signal that has been received."},
    {"overflows", "overflows_total", "Gaps in the radio's samples."},
    {"lost_s", "lost_seconds_total", "Signal that those gaps have lost."},
    {"noise_dbfs", "noise_dbfs", "The noise floor in 125 kHz."},
    {"clipped_s", "clipped_seconds_total", "Signal that has reached the ADC's full scale."},
    {"undelivered", "undelivered_frames_total", "Frames that an output has lost."},
    {"reopenings", "radio_reopenings_total", "Times that the radio has come back."},
    {"servers", "servers", "Network servers that are configured."},
    {"servers_up", "servers_up", "Network servers that answer."},
    // A counter must not fall, as downlinks_sent does when the radio reports a failure.
    {"downlinks_given", "downlinks_total", "Downlinks that the radio has been given."},
    {"downlinks_failed", "failed_downlinks_total", "Those of them that were late or broke off."},
    {"downlinks_refused", "refused_downlinks_total", "Downlinks that have not been sent."},
    {"beacons", "beacons_total", "Beacons that the radio has been given."},
    {"airtime_s", "airtime_seconds_total", "Time on the air."},
    {"gps_locked", "gps_locked", "1 while the radio has GPS time."},
    {"nodes", "nodes", "Nodes in the page's table."}};

const std::vector<Metric> modem_metrics{
    {"frames", "frames_total", "Good frames."},
    {"bad", "bad_frames_total", "Frames whose payload has failed."},
    {"unreliable", "unreliable_frames_total", "Those of them that were too likely to be wrong."},
    {"cut_off", "cut_off_frames_total", "Those of them that a gap in the input has cut off."},
    {"filtered", "filtered_frames_total", "Good frames with another sync word."},
    {"dropped", "dropped_preambles_total", "Preambles given up because too many overlapped."},
    {"busy_s", "busy_seconds_total", "Time that the modem has worked."},
    {"shed_s", "shed_seconds_total", "Signal decoded without cancellation, to catch up."},
    {"skipped_s", "skipped_seconds_total", "Signal not decoded, to catch up."},
    {"carriers_s", "removed_carriers_seconds_total",
     "Time with carriers removed, summed over channels."},
    {"chirps_s", "removed_chirps_seconds_total", "Time with foreign chirps removed, likewise."},
    {"blanked_s", "blanked_seconds_total", "Time lost to clicks and bursts, likewise."}};

const std::vector<Metric> channel_metrics{
    {"frames", "channel_frames_total", "Frames on the channel."},
    {"load", "channel_load_ratio", "The airtime of its frames, as a share of the last minute."},
    {"noise_dbfs", "channel_noise_dbfs", "The noise within the channel."}};

const std::vector<Metric> sub_band_metrics{
    {"share", "sub_band_airtime_ratio", "Time on the air, as a share of the last hour."},
    {"duty_cycle", "sub_band_duty_cycle_ratio", "The share that the band's rules allow."}};

std::string lines_of(const std::vector<Metric>& metrics, const std::vector<Record>& records,
                     std::string (*labels_of)(const Record&))
{
    std::string text;
    for (const Metric& metric : metrics) {
        const bool is_counter = metric.name.find("_total") != std::string::npos;
        text += fmt::format("# HELP chirphop_{0} {1}\n# TYPE chirphop_{0} {2}\n", metric.name,
                            metric.help, is_counter ? "counter" : "gauge");
        for (const Record& record : records)
            if (record.has(metric.key))
                text += fmt::format("chirphop_{}{} {}\n", metric.name, labels_of(record),
                                    record.number(metric.key));
    }
    return text;
}

Record record_of(const gateway::DownlinkScheduler::Usage& used)
{
    Record record{
        {"low_hz", used.range.low_hz}, {"high_hz", used.range.high_hz}, {"share", used.share}};
    if (used.duty_cycle)
        record.set("duty_cycle", *used.duty_cycle);
    return record;
}

Record record_of(const std::string& name, const gateway::ModemStatus& modem)
{
    return {{"modem", name},
            {"frames", modem.counters.frames},
            {"bad", modem.counters.bad},
            {"unreliable", modem.counters.unreliable},
            {"cut_off", modem.counters.cut_off},
            {"filtered", modem.counters.filtered},
            {"dropped", modem.counters.dropped},
            {"busy_s", modem.busy_s},
            {"shed_s", modem.economised_s},
            {"skipped_s", modem.skipped_s},
            {"carriers_s", modem.interference.carriers_s},
            {"chirps_s", modem.interference.chirps_s},
            {"blanked_s", modem.interference.blanked_s}};
}

} // namespace

Record health_of(const gateway::StationStatus& status, const std::vector<std::string>& modems)
{
    const std::vector<bool>& servers = status.servers_up;
    Record health{{"overflows", status.receiver.overflows},
                  {"lost_s", status.receiver.lost_s},
                  {"clipped_s", status.clipped_s},
                  {"undelivered", status.undelivered},
                  {"servers", static_cast<std::int64_t>(servers.size())},
                  {"servers_up", std::int64_t{std::count(servers.begin(), servers.end(), true)}},
                  {"downlinks_sent", status.downlinks.sent},
                  {"downlinks_given", status.downlinks.sent + status.downlinks.failed},
                  {"downlinks_failed", status.downlinks.failed},
                  {"downlinks_refused", status.downlinks.refused},
                  {"beacons", status.downlinks.beacons},
                  {"airtime_s", status.downlinks.airtime_s}};
    if (status.has_gps_lock)
        health.set("gps_locked", std::int64_t{*status.has_gps_lock ? 1 : 0});
    std::vector<Record> sub_bands;
    for (const gateway::DownlinkScheduler::Usage& used : status.downlinks.usage)
        sub_bands.push_back(record_of(used));
    health.set_nested("sub_bands", {std::move(sub_bands)});
    if (status.receiver.noise_dbfs)
        health.set("noise_dbfs", std::round(10 * *status.receiver.noise_dbfs) / 10);
    if (status.reopenings)
        health.set("reopenings", *status.reopenings);
    Interference removed;
    std::vector<Record> records;
    for (const gateway::ModemStatus& modem : status.receiver.modems) {
        records.push_back(record_of(modems.at(records.size()), modem));
        removed += modem.interference;
    }
    health.set("removed", removed.text());
    health.set_nested("modems", {std::move(records)});
    return health;
}

std::string metrics_of(const Record& health, const std::vector<Record>& channels)
{
    const Record::Nested* modems = health.find_nested("modems");
    return lines_of(gateway_metrics, {health}, [](const Record&) { return std::string(); }) +
           lines_of(modem_metrics, std::get<std::vector<Record>>(modems->content),
                    [](const Record& modem) {
                        return fmt::format(R"({{modem="{}"}})", modem.text("modem"));
                    }) +
           lines_of(sub_band_metrics,
                    std::get<std::vector<Record>>(health.find_nested("sub_bands")->content),
                    [](const Record& band) {
                        return fmt::format(R"({{low_hz="{:.0f}",high_hz="{:.0f}"}})",
                                           band.number("low_hz"), band.number("high_hz"));
                    }) +
           lines_of(channel_metrics, channels, [](const Record& channel) {
               return fmt::format(R"({{freq_hz="{:.0f}",bw_hz="{:.0f}"}})",
                                  channel.number("freq_hz"), channel.number("bw_hz"));
           });
}

} // namespace gr::chirphop::web
