// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/choice.h"

#include "base/require.h"
#include "outputs/file_outputs.h"
#include "outputs/history_output.h"
#include "settings/table.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <sys/stat.h>
#include <unistd.h>

namespace gr::chirphop {
namespace {

/// Through links too. "-" stands for `standard`, a descriptor.
bool is_same_file(const std::string& output, const std::string& other, int standard)
{
    const auto identity = [](const std::string& path,
                             int descriptor) -> std::optional<std::pair<dev_t, ino_t>> {
        struct stat status {
        };
        if ((path == "-" ? fstat(descriptor, &status) : stat(path.c_str(), &status)) != 0 ||
            !S_ISREG(status.st_mode))
            return std::nullopt;
        return std::pair(status.st_dev, status.st_ino);
    };
    if (const auto own = identity(output, STDOUT_FILENO))
        return own == identity(other, standard);
    std::error_code ignored;
    return output != "-" &&
           std::filesystem::weakly_canonical(std::filesystem::absolute(output, ignored), ignored) ==
               std::filesystem::weakly_canonical(std::filesystem::absolute(other, ignored),
                                                 ignored);
}

bool takes_standard_output(const OutputsConfig& config)
{
    return config.pcap == "-" || config.jsonl == "-" || config.kiss_file == "-";
}

Output printed_output(const OutputsConfig& config, WriteMode mode)
{
    if (config.csv)
        return csv_output(mode);
    return config.shows_time_of_day && !config.json ? live_table_output()
                                                    : text_output("-", mode, config.json);
}

} // namespace

MqttConfig amended(MqttConfig config, const Settings& settings)
{
    table::read("mqtt publisher", settings, config);
    return config;
}

ForwarderConfig amended(ForwarderConfig config, const Settings& settings)
{
    table::read("packet forwarder", settings, config);
    return config;
}

OutputsConfig outputs_from(const Settings& settings)
{
    OutputsConfig config;
    table::read("outputs", settings, config);
    const std::array takers{config.json || config.jsonl == "-", config.csv, config.pcap == "-",
                            config.kiss_file == "-"};
    require(!config.json || !config.csv,
            "{} and {} both take standard output: give {} FILE for the JSON",
            settings.spelled("json"), settings.spelled("csv"), settings.spelled("jsonl"));
    require(std::count(takers.begin(), takers.end(), true) <= 1,
            "only one output can take standard output: name a file for the other");
    require(config.history != "-" && config.history != "", "{} needs the name of a file",
            settings.spelled("history"));
    if (!config.history)
        settings.note_unused({"history_days", "history_mb"}, "counts only with --history");
    if (config.quiet)
        settings.note_unused({"json", "csv"}, "has no effect beside --quiet");
    if (!settings.has("mqtt")) {
        settings.note_unused(table::keywords_of("mqtt"), "counts only with --mqtt");
        return config;
    }
    table::read("mqtt broker", settings, config.mqtt.emplace());
    table::read("mqtt", settings, *config.mqtt);
    require(!config.mqtt->topic.empty(), "{} is empty: give a topic",
            settings.spelled("mqtt_topic"));
    return config;
}

void refuse_overwriting(const Settings& settings, std::vector<std::string> inputs,
                        const std::vector<std::string>& written)
{
    for (const char* keyword : {"plan", "keys", "mqtt_ca", "mqtt_cert", "mqtt_key"})
        for (const std::string& path : settings.texts(keyword))
            inputs.push_back(path);
    for (const std::string& keyword : written)
        if (const std::optional<std::string> path = settings.text(keyword)) {
            for (const std::string& input : inputs)
                require(!is_same_file(*path, input, STDIN_FILENO),
                        "{} would write over {}, which is in use: name another file",
                        settings.spelled(keyword), *path);
            inputs.push_back(*path == "-" ? "" : *path);
        }
}

std::vector<Output> outputs_for(const OutputsConfig& config, const Tuning& tuning, WriteMode mode)
{
    std::vector<Output> all;
    if (!config.quiet && !takes_standard_output(config))
        all.push_back(printed_output(config, mode));
    if (config.history)
        all.push_back(history_output(*config.history, {config.history_days, config.history_mb}));
    if (config.mqtt && !config.mqtt->topic.empty())
        all.push_back(mqtt_output(*config.mqtt));
    if (config.save_iq)
        all.push_back(sigmf_output(*config.save_iq, tuning.rate_hz, tuning.center_hz));
    if (config.pcap)
        all.push_back(pcap_output(*config.pcap, mode, config.rssi_offset_db));
    if (config.kiss_file)
        all.push_back(kiss_output(*config.kiss_file, mode));
    if (config.jsonl)
        all.push_back(text_output(*config.jsonl, mode, true));
    return all;
}

} // namespace gr::chirphop
