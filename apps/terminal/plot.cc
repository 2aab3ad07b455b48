// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/plot.h"

#include <gnuradio/chirphop/names.h>

#include "core/require.h"
#include "plot_script.h"

#include <nlohmann/json.hpp>

#include <filesystem>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace gr::chirphop::app {
namespace {

/// Runs the plotting script on `input`, and returns whether it succeeded.
bool run_script(std::string argument, const std::string& input)
{
    // A file, unlike a pipe, cannot break if the script ends early.
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(), std::fclose);
    if (!file || std::fputs(input.c_str(), file.get()) < 0 ||
        std::fseek(file.get(), 0, SEEK_SET) != 0)
        return false;
    std::string python = plot_python;
    std::string isolated = "-I";
    std::string inline_script = "-c";
    std::string script = plot_script;
    const std::array<char*, 6> words{python.data(), isolated.data(), inline_script.data(),
                                     script.data(), argument.data(), nullptr};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(file.get()), STDIN_FILENO);
    pid_t child = 0;
    const bool started =
        posix_spawnp(&child, plot_python, &actions, nullptr, words.data(), environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    int status = 0;
    return started && waitpid(child, &status, 0) == child && status == 0;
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
    require(run_script("--check", ""), "--plot needs matplotlib for {}: install python3-matplotlib",
            plot_python);
}

void draw(const nlohmann::json& figure, const std::string& path)
{
    if (!run_script(std::filesystem::absolute(path),
                    figure.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace)))
        throw std::runtime_error("cannot draw " + path);
}

} // namespace gr::chirphop::app
