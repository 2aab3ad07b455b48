// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/plot.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"
#include "plot_script.h"
#include "system/python_script.h"

#include <nlohmann/json.hpp>

#include <filesystem>
#include <optional>
#include <unistd.h>

namespace gr::chirphop::app {
namespace {

/// Runs the plotting script on `input`. If that fails, it returns the reason.
std::optional<std::string> run_script(const std::string& argument, const std::string& input)
{
    try {
        run_python(plot_script, {argument}, input);
        return std::nullopt;
    } catch (const std::runtime_error& error) {
        return error.what();
    }
}

} // namespace

void check_plot_path(const std::string& path)
{
    const std::filesystem::path file = std::filesystem::absolute(path);
    const std::string extension = lower_case(file.extension());
    require(extension == ".png" || extension == ".svg" || extension == ".pdf",
            "--plot: name the picture .png, .svg or .pdf");
    require(access(file.parent_path().c_str(), W_OK) == 0, "--plot: cannot write in {}",
            file.parent_path().string());
    const std::optional<std::string> failure = run_script("--check", "");
    require(!failure, "--plot needs matplotlib for {}: install python3-matplotlib ({})",
            python_program(), failure.value_or(""));
}

void draw(const nlohmann::json& figure, const std::string& path)
{
    const std::string text = figure.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
    if (const auto failure = run_script(std::filesystem::absolute(path), text))
        throw std::runtime_error(fmt::format("cannot draw {}: {}", path, *failure));
}

} // namespace gr::chirphop::app
