// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/plot.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"
#include "plot_script.h"

#include <nlohmann/json.hpp>

#include <filesystem>
#include <optional>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

namespace gr::chirphop::app {
namespace {

using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// Unlike a pipe, it cannot break or fill up, and unlike a temporary file it needs no disk.
Stream file_in_memory(const std::string& text)
{
    Stream file(fdopen(memfd_create("plot", MFD_CLOEXEC), "w+"), std::fclose);
    if (!file || std::fputs(text.c_str(), file.get()) < 0 ||
        std::fseek(file.get(), 0, SEEK_SET) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot prepare the plot");
    return file;
}

std::string last_line_of(std::FILE* file)
{
    std::string line;
    if (std::fseek(file, 0, SEEK_SET) == 0)
        for (std::array<char, 1024> part; std::fgets(part.data(), part.size(), file) != nullptr;)
            line = part.data();
    return line.substr(0, line.find('\n'));
}

/// Runs the plotting script on `input`. If that fails, it returns the reason.
std::optional<std::string> run_script(std::string argument, const std::string& input)
{
    const Stream figure = file_in_memory(input);
    const Stream errors = file_in_memory("");
    std::string python = plot_python;
    std::string isolated = "-I";
    std::string inline_script = "-c";
    std::string script = plot_script;
    const std::array<char*, 6> words{python.data(), isolated.data(), inline_script.data(),
                                     script.data(), argument.data(), nullptr};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(figure.get()), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(errors.get()), STDERR_FILENO);
    pid_t child = 0;
    const int refusal = posix_spawnp(&child, plot_python, &actions, nullptr, words.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (refusal != 0)
        return "cannot run Python: " + std::generic_category().message(refusal);
    int status = 0;
    if (waitpid(child, &status, 0) == child && status == 0)
        return std::nullopt;
    const std::string reason = last_line_of(errors.get());
    return reason.empty() ? "Python was stopped" : reason;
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
            plot_python, failure.value_or(""));
}

void draw(const nlohmann::json& figure, const std::string& path)
{
    const std::string text = figure.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
    if (const auto failure = run_script(std::filesystem::absolute(path), text))
        throw std::runtime_error(fmt::format("cannot draw {}: {}", path, *failure));
}

} // namespace gr::chirphop::app
