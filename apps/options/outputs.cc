// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/outputs.h"

#include <gnuradio/chirphop/output.h>

#include "base/require.h"

#include <csignal>
#include <filesystem>
#include <sys/stat.h>
#include <unistd.h>

namespace gr::chirphop::app {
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

bool takes_standard_output(const Options& options)
{
    return options.text("pcap") == "-" || options.text("jsonl") == "-";
}

MqttConfig mqtt_from(const Options& options, const std::string& broker)
{
    const auto text = [&](const char* name) { return options.text(name).value_or(""); };
    return {broker,
            options.text("mqtt-topic").value_or(MqttConfig{}.topic),
            text("mqtt-user"),
            text("mqtt-password"),
            text("mqtt-ca"),
            text("mqtt-cert"),
            text("mqtt-key")};
}

} // namespace

void add_output_options(Options& options)
{
    options.group("Outputs (any number at once)")
        .flag("json", "print one JSON object a line, instead of a table")
        .flag("quiet", "print no frames")
        .value("jsonl", "FILE", "also write those lines to a file")
        .value("pcap", "FILE|-",
               "LoRa frames for Wireshark; a file, a named pipe or standard output")
        .value("save-iq", "FOLDER", "each frame's samples, as SigMF that decode reads")
        .value("mqtt", "[mqtts://]HOST[:PORT]", "publish each frame as JSON; mqtts:// uses TLS")
        .value("mqtt-topic", "TOPIC",
               "the topic to publish on (default " + MqttConfig{}.topic + ")")
        .value("mqtt-user", "NAME", "the user name for the broker")
        .value("mqtt-password", "TEXT", "its password; better kept in a --config file")
        .value("mqtt-ca", "FILE", "the authorities to trust, as PEM (default: the system's)")
        .value("mqtt-cert", "FILE", "a client certificate, as PEM")
        .value("mqtt-key", "FILE", "its private key")
        .value("rssi-offset", "DB",
               fmt::format("added to dBFS to give dBm (default {})", default_rssi_offset_db));
}

void check_outputs(const Options& options, Words inputs)
{
    require(options.text("pcap") != "-" || (options.text("jsonl") != "-" && !options.has("json")),
            "only one output can take standard output: name a file for the other");
    for (const char* name : {"config", "plan", "keys", "mqtt-ca", "mqtt-cert", "mqtt-key"})
        if (const std::optional<std::string> path = options.text(name))
            inputs.push_back(*path);
    for (const char* name : {"jsonl", "pcap", "plot"})
        if (const std::optional<std::string> path = options.text(name)) {
            for (const std::string& input : inputs)
                require(!is_same_file(*path, input, STDIN_FILENO),
                        "--{} would write over {}, which is in use: name another file", name,
                        *path);
            inputs.push_back(*path == "-" ? "" : *path);
        }
}

double rssi_offset_from(const Options& options)
{
    const double offset_db = options.number("rssi-offset").value_or(default_rssi_offset_db);
    require(std::abs(offset_db) <= 300, "--rssi-offset must be -300 to 300 dB");
    return offset_db;
}

std::vector<Output> outputs_from(const Options& options, const Tuning& tuning, WriteMode mode)
{
    std::vector<Output> all;
    const double rssi_offset_db = rssi_offset_from(options);
    if (!options.has("quiet") && !takes_standard_output(options))
        all.push_back(text_output("-", mode, options.has("json")));
    if (const std::optional<std::string> broker = options.text("mqtt"))
        all.push_back(mqtt_output(mqtt_from(options, *broker)));
    if (const std::optional<std::string> folder = options.text("save-iq"))
        all.push_back(sigmf_output(*folder, tuning.rate_hz, tuning.center_hz));
    if (const std::optional<std::string> path = options.text("pcap"))
        all.push_back(pcap_output(*path, mode, rssi_offset_db));
    if (const std::optional<std::string> path = options.text("jsonl"))
        all.push_back(text_output(*path, mode, true));
    return all;
}

bool are_all_closed(const std::vector<Output>& outputs)
{
    return !outputs.empty() && std::all_of(outputs.begin(), outputs.end(),
                                           [](const Output& each) { return each.is_closed(); });
}

void end_by_broken_pipe()
{
    std::signal(SIGPIPE, SIG_DFL);
    std::raise(SIGPIPE);
}

} // namespace gr::chirphop::app
