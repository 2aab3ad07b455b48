// SPDX-License-Identifier: GPL-3.0-or-later

#include "line_sender.h"

#include <csignal>
#include <poll.h>
#include <unistd.h>
#include <utility>

namespace gr::chirphop::app {
namespace {

constexpr int poll_ms = 50;
/// A longer line is cut to this, which is still too long to be sent.
constexpr std::size_t max_line_bytes = 2048;

} // namespace

LineSender::LineSender(gateway::Gateway& gateway) : gateway_(gateway), thread_([this] { run(); }) {}

LineSender::~LineSender()
{
    is_ending_ = true;
    thread_.join();
}

void LineSender::run()
{
    std::signal(SIGTTIN, SIG_IGN); // reading in the background would stop the whole gateway
    std::string line;
    for (pollfd input{STDIN_FILENO, POLLIN, 0}; !is_ending_;) {
        if (poll(&input, 1, poll_ms) <= 0)
            continue;
        char letter = 0;
        if (TEMP_FAILURE_RETRY(read(STDIN_FILENO, &letter, 1)) <= 0)
            return send(line);
        if (letter == '\n')
            send(std::exchange(line, {}));
        else if (line.size() < max_line_bytes)
            line += letter;
    }
}

void LineSender::send(std::string line)
{
    if (!line.empty() && line.back() == '\r')
        line.pop_back();
    while (!line.empty() && !is_ending_ && !gateway_.send({line.begin(), line.end()}))
        std::this_thread::sleep_for(std::chrono::milliseconds(poll_ms));
}

} // namespace gr::chirphop::app
