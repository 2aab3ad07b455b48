// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/radio_options.h"

#include <filesystem>

namespace gr::chirphop::app {

void add_transmitter_options(Options& options)
{
    options.value("tx-gain", "DB", "default: the middle of the radio's range")
        .value("tx-antenna", "NAME", "as in TX/RX")
        .value("clock-source", "NAME", "the radio's reference: internal, external, gpsdo, ...");
}

gateway::RadioRequest radio_request_from(const Options& options)
{
    gateway::RadioRequest request{options.text("device").value_or("")};
    request.rate_hz = options.hertz("rate");
    request.center_hz = options.hertz("center");
    request.inputs = options.integer("inputs").value_or(1);
    request.gain_db = options.number("gain");
    request.antenna = options.text("antenna").value_or("");
    request.clock_source = options.text("clock-source").value_or("");
    request.time_source = options.text("time-source").value_or("");
    request.publish = options.text("publish").value_or("");
    request.tx_gain_db = options.number("tx-gain");
    request.tx_antenna = options.text("tx-antenna").value_or("");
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
