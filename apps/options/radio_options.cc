// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/radio_options.h"

#include "base/require.h"

#include <filesystem>

namespace gr::chirphop::app {
namespace {

/// Splits NAME=VALUE. Without a name, all of it is the value.
std::pair<std::string, std::string> name_and_value(const std::string& word)
{
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos)
        return {"", word};
    return {word.substr(0, equals), word.substr(equals + 1)};
}

/// Reads an overall gain, gains of stages, or both: 40, or LNA=24,VGA=20.
void read_gains(const Options& options, const std::string& option,
                std::optional<double>& overall_db, gateway::StageGains& stages)
{
    for (const std::string& word : options.list(option)) {
        const auto [stage, value] = name_and_value(word);
        const double gain_db = TextSettings{{option, value}}.number(option).value_or(0);
        if (stage.empty())
            overall_db = gain_db;
        else
            stages[stage] = gain_db;
    }
}

} // namespace

void add_driver_options(Options& options)
{
    options.value("analog-bw", "HZ", "the radio's analog filter (default: to suit the rate)")
        .value("driver-setting", "KEY=VALUE",
               "a setting of a SoapySDR driver, as in biastee=true; may be repeated");
}

void add_transmitter_options(Options& options)
{
    options
        .value("tx-gain", "DB",
               "transmit gain, or STAGE=DB,... (default: the middle of the radio's range, far "
               "below full power)")
        .value("tx-antenna", "NAME", "the port to transmit on, as in TX/RX")
        .value("clock-source", "NAME", "the radio's reference: internal, external, gpsdo, ...");
}

gateway::RadioRequest radio_request_from(const Options& options)
{
    gateway::RadioRequest request{options.text("device").value_or("")};
    request.rate_hz = options.hertz("rate");
    request.center_hz = options.hertz("center");
    request.inputs = options.integer("inputs").value_or(1);
    read_gains(options, "gain", request.gain_db, request.stage_gains);
    request.antenna = options.text("antenna").value_or("");
    request.clock_source = options.text("clock-source").value_or("");
    request.time_source = options.text("time-source").value_or("");
    request.publish = options.text("publish").value_or("");
    read_gains(options, "tx-gain", request.tx_gain_db, request.tx_stage_gains);
    request.tx_antenna = options.text("tx-antenna").value_or("");
    request.analog_bw_hz = options.hertz("analog-bw");
    for (const std::string& word : options.list("driver-setting")) {
        const auto [key, value] = name_and_value(word);
        require(!key.empty(), "--driver-setting '{}' is no KEY=VALUE, as in biastee=true", word);
        request.driver_settings[key] = value;
    }
    return request;
}

std::string radio_program()
{
    const std::filesystem::path folder =
        std::filesystem::read_symlink("/proc/self/exe").parent_path();
    for (const std::filesystem::path& place : {folder, folder / CHIRPHOP_TO_LIBEXEC})
        if (std::filesystem::exists(place / "chirphop-radio"))
            return place / "chirphop-radio";
    throw std::runtime_error("chirphop-radio is missing: build and install all targets");
}

} // namespace gr::chirphop::app
