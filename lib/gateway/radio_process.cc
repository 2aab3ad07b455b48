// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/radio_process.h"

#include <gnuradio/chirphop/gateway/source.h>

#include <climits>
#include <csignal>
#include <cstring>
#include <dlfcn.h>
#include <fcntl.h>
#include <filesystem>
#include <spawn.h>
#include <sstream>
#include <sys/socket.h>
#include <sys/wait.h>
#include <system_error>
#include <thread>
#include <unistd.h>
#include <utility>

namespace gr::chirphop::gateway {
namespace {

/// Of full scale: a radio's interpolation filters overshoot.
constexpr double full_amplitude = 0.8;

/// The file that holds this code: the shared library, or a program that has it built in.
std::filesystem::path own_file()
{
    Dl_info info{};
    const bool is_in_library = dladdr(reinterpret_cast<void*>(&own_file), &info) != 0 &&
                               std::strstr(info.dli_fname, "libgnuradio-chirphop") != nullptr;
    return std::filesystem::canonical(is_in_library ? info.dli_fname : "/proc/self/exe");
}

/// The path of chirphop-radio, in the build folder or where it is installed.
std::string radio_program()
{
    const std::filesystem::path file = own_file();
    for (const char* folder : {".", CHIRPHOP_BIN_TO_LIBEXEC, CHIRPHOP_LIB_TO_LIBEXEC, "../apps"})
        if (const std::filesystem::path path = file.parent_path() / folder / "chirphop-radio";
            std::filesystem::exists(path))
            return path;
    throw std::runtime_error("chirphop-radio is missing: build and install all targets");
}

} // namespace

RadioProcess::RadioProcess(const RadioRequest& request, Report report) : report_(std::move(report))
{
    std::string program = radio_program();
    std::array<int, 2> ends{};
    std::array<int, 2> pipe{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0 ||
        pipe2(pipe.data(), O_CLOEXEC | O_NONBLOCK) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot make a socket");
    printed_ = pipe[0];
    socket_ = ends[0];
    const timeval patience{2, 0};
    setsockopt(socket_, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    // Up to the system's limit: what waits here is not lost in the radio.
    const int buffer_bytes = 1 << 23;
    setsockopt(ends[1], SOL_SOCKET, SO_SNDBUF, &buffer_bytes, sizeof buffer_bytes);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO})
        posix_spawn_file_actions_adddup2(&actions, pipe[1], descriptor);
    posix_spawn_file_actions_adddup2(&actions, ends[1], link_descriptor);
    // Libraries leave their sockets open to a child, which would keep their connections alive.
    posix_spawn_file_actions_addclosefrom_np(&actions, link_descriptor + 1);
    const std::array<char*, 2> words{program.data(), nullptr};
    const int error =
        posix_spawn(&process_, program.c_str(), &actions, nullptr, words.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    close(pipe[1]);
    if (error != 0) {
        close(socket_);
        close(printed_);
        throw std::system_error(error, std::generic_category(), "cannot start " + program);
    }
    send_message(socket_, {{Message::Kind::request}, to_text(request)});
}

RadioProcess::~RadioProcess()
{
    finish(0);
    pass_on_printed();
    close(socket_);
    close(printed_);
}

void RadioProcess::pass_on_printed() const
{
    std::array<char, PIPE_BUF> text;
    const ssize_t count = read(printed_, text.data(), text.size());
    if (count <= 0)
        return;
    std::istringstream lines(std::string(text.data(), count));
    for (std::string line; std::getline(lines, line);)
        if (!line.empty())
            report_("the driver says: " + line);
}

std::optional<Message> RadioProcess::receive(double seconds) const
{
    pass_on_printed();
    if (!await_message(socket_, seconds))
        return std::nullopt;
    std::optional<Message> message = receive_message(socket_);
    if (!message)
        throw std::runtime_error("its driver has ended");
    if (message->header.kind == Message::Kind::refusal)
        throw std::invalid_argument(message->text);
    if (message->header.kind == Message::Kind::failure)
        throw std::runtime_error(message->text);
    return message;
}

void RadioProcess::send(const Message::Header& burst, Samples samples, double amplitude) const
{
    Message message{burst, {}, std::move(samples)};
    for (Sample& sample : message.samples)
        sample *= static_cast<float>(full_amplitude * amplitude);
    if (!send_message(socket_, message))
        throw std::runtime_error("the radio does not take it");
}

void RadioProcess::flush(double seconds)
{
    shutdown(socket_, SHUT_WR);
    while (await_message(socket_, seconds)) {
        const std::optional<Message> message = receive_message(socket_);
        if (!message && finish(seconds))
            return;
        if (!message)
            break;
        if (message->header.kind != Message::Kind::note)
            throw std::runtime_error("the frame was not sent: " + message->text);
    }
    throw std::runtime_error("the radio did not finish sending");
}

bool RadioProcess::finish(double seconds)
{
    if (process_ == 0)
        return false;
    const pid_t process = std::exchange(process_, 0);
    shutdown(socket_, SHUT_RDWR);
    int status = 0;
    for (const auto start = Clock::now(); seconds_since(start) < seconds;
         std::this_thread::sleep_for(std::chrono::milliseconds(10)))
        if (waitpid(process, &status, WNOHANG) == process)
            return status == 0;
    kill(process, SIGKILL);
    TEMP_FAILURE_RETRY(waitpid(process, &status, 0));
    return false;
}

} // namespace gr::chirphop::gateway
