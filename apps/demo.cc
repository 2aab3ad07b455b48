// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/recording.h>

#include "base/require.h"
#include "experiments/demo.h"
#include "options/options.h"
#include "text/file.h"
#include "text/text.h"

#include <filesystem>

namespace gr::chirphop::app {
namespace {

/// Beside the recording. Returns the option that reads them.
std::string write_keys(const std::string& recording, const std::string& keys)
{
    if (keys.empty() || recording == "-")
        return "";
    const std::string path = std::filesystem::path(recording).replace_extension(".keys");
    std::error_code ignored;
    require(!std::filesystem::exists(path, ignored) || read_text_file(path) == keys,
            "{} is there already, with other keys: give the recording another name", path);
    File(path, File::Mode::write).write(keys);
    return " --keys " + path;
}

} // namespace

void run_demo(const Words& words)
{
    Options options(
        "demo",
        "FILE [OPTIONS]\n\nWrites a noisy recording with frames on three channels and six "
        "spreading factors.",
        "file");
    const Row seed_row = Row(Type::integer, "seed", "",
                             "Starts the random numbers of the noise and the crystal errors.")
                             .by_default(std::int64_t{1});
    options.example("demo.sigmf-data");
    options.section("Options").add_own(
        {Row(Type::text, "protocol", "",
             "Writes the traffic of lorawan, meshtastic or meshcore, or with auto of all."),
         seed_row});
    if (!options.parse(words))
        return;
    const std::string path = options.text("file").value_or("");
    require(!path.empty(), "no output is named: chirphop demo demo.sigmf-data");
    const std::string protocol = lower_case(options.text("protocol").value_or("none"));
    const sim::Demo demo = protocol == "none" ? sim::plain_demo() : sim::network_demo(protocol);
    const auto seed = static_cast<int>(table::number(seed_row, options).value_or(0));
    const std::string keys = write_keys(path, demo.keys);

    RecordingWriter writer(path, {{}, demo.rate_hz, demo.center_hz});
    const Samples samples = demo.samples(seed);
    writer.write(samples.data(), samples.size());
    say(fmt::format(
        "{} frames are in it. To read them:\n  chirphop decode {} --rate {} --center {} {}",
        demo.frames.size(), path, compact_hertz(demo.rate_hz), compact_hertz(demo.center_hz),
        protocol == "none" ? "--freq 868.1M,868.3M,868.5M" : "--plan auto --protocol auto" + keys));
}

} // namespace gr::chirphop::app
