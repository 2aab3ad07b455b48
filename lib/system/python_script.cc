// SPDX-License-Identifier: GPL-3.0-or-later

#include "system/python_script.h"

#include <array>
#include <memory>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <system_error>
#include <unistd.h>

namespace gr::chirphop {
namespace {

using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// Unlike a pipe, it cannot break or fill up, and unlike a temporary file it needs no disk.
Stream file_in_memory(const std::string& text)
{
    Stream file(fdopen(memfd_create("python", MFD_CLOEXEC), "w+"), std::fclose);
    if (!file || std::fputs(text.c_str(), file.get()) < 0 ||
        std::fseek(file.get(), 0, SEEK_SET) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot prepare to run Python");
    return file;
}

std::string text_in(std::FILE* file)
{
    std::string text;
    if (std::fseek(file, 0, SEEK_SET) == 0)
        for (std::array<char, 1024> part; std::fgets(part.data(), part.size(), file) != nullptr;)
            text += part.data();
    return text;
}

std::string last_line_of(std::string text)
{
    text.erase(text.find_last_not_of('\n') + 1);
    return text.substr(text.rfind('\n') + 1);
}

} // namespace

const char* python_program() { return CHIRPHOP_PYTHON_PROGRAM; }

std::string run_python(const std::string& script, std::vector<std::string> arguments,
                       const std::string& input)
{
    const Stream given = file_in_memory(input);
    const Stream printed = file_in_memory("");
    const Stream errors = file_in_memory("");
    arguments.insert(arguments.begin(), {python_program(), "-I", "-c", script});
    std::vector<char*> words(arguments.size() + 1);
    for (std::size_t index = 0; index < arguments.size(); ++index)
        words[index] = arguments[index].data();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(given.get()), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(printed.get()), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(errors.get()), STDERR_FILENO);
    pid_t child = 0;
    const int refusal =
        posix_spawnp(&child, python_program(), &actions, nullptr, words.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (refusal != 0)
        throw std::system_error(refusal, std::generic_category(), "cannot run Python");
    int status = 0;
    pid_t ended = 0;
    while ((ended = waitpid(child, &status, 0)) < 0 && errno == EINTR)
        continue;
    if (ended == child && status == 0)
        return text_in(printed.get());
    const std::string reason = last_line_of(text_in(errors.get()));
    throw std::runtime_error(reason.empty() ? "Python was stopped" : reason);
}

} // namespace gr::chirphop
