// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/inspect.h>

#include "base/require.h"
#include "options/options.h"
#include "outputs/choice.h"
#include "terminal/inspection_text.h"
#include "terminal/plot.h"
#include "text/json_line.h"

#include <nlohmann/json.hpp>

#include <filesystem>

namespace gr::chirphop::app {

void run_inspect(const Words& words)
{
    Options options(
        "inspect",
        "FILE [OPTIONS]\n\nMeasures one frame of a recording, or says why it has failed, and "
        "sums up each transmitter. It finds the frames as decode does.",
        "file");
    options.example("node.sigmf-data --freq 868.1M --plot frame.png")
        .everyday({"frame", "at", "json", "plot", "rate", "format", "center", "freq", "plan",
                   "modem", "bw", "sf"});
    const Row number = Row(Type::integer, "frame", "",
                           "The frame's number, counted from 1 with those that have failed.")
                           .unless_given("the first good one");
    const Row time = Row(Type::number, "at", "",
                         "The frame at this time in the recording, in place of its number.")
                         .in("s");
    options.section("The report")
        .add_own({number, time,
                  Row(Type::flag, "json", "", "Prints the report as JSON, with all its traces."),
                  Row(Type::path, "plot", "",
                      "Draws the frame's power, carrier, spectrum, echoes and symbols.")
                      .as_option("plot", "FILE.png")});
    options.add("recording").add_listening();
    if (!options.parse(words))
        return;
    require(options.has("file"), "no recording is named: chirphop inspect FILE");
    const std::string path = options.text("file").value_or("");
    const std::optional<std::string> picture = options.text("plot");
    refuse_overwriting(options, {path}, {"plot"});
    if (picture)
        check_plot_path(*picture);
    const bool as_json = options.flag("json").value_or(false);

    const Record report = inspect_recording(path, metadata_from(options), ListeningRequest(options),
                                            {options.integer("frame"), options.number("at")}, say);
    options.warn_of_unread();
    if (as_json)
        print_line(json_line(report));
    else
        print_inspection(report);
    if (picture)
        draw({{"kind", "inspection"},
              {"title",
               std::filesystem::path(path).filename().string() + ": " + headline_of(report)},
              {"report", nlohmann::json::parse(json_line(report))}},
             *picture);
}

} // namespace gr::chirphop::app
