// SPDX-License-Identifier: GPL-3.0-or-later

#include "service.h"

#include "command.h"

#include <boost/asio/io_context.hpp>
#include <boost/asio/local/datagram_protocol.hpp>

#include <csignal>

namespace gr::chirphop::app {

void ignore_harmless_signals()
{
    for (const int signal : {SIGPIPE, SIGXFSZ, SIGHUP})
        std::signal(signal, SIG_IGN);
}

Announcer::Announcer()
    : outlet_(
          std::make_shared<Outlet>(Output{"standard error", nullptr}, [](const std::string&) {}))
{
}

Report Announcer::report() const
{
    return [outlet = outlet_](const std::string& line) { outlet->post([line] { say(line); }); };
}

void tell_watchdog()
{
    const char* name = std::getenv("NOTIFY_SOCKET");
    std::string path = name != nullptr ? name : "";
    if (path.empty() || path.size() >= sizeof(sockaddr_un::sun_path))
        return;
    if (path[0] == '@') // an abstract address
        path[0] = 0;
    using Local = boost::asio::local::datagram_protocol;
    boost::asio::io_context context;
    Local::socket socket(context);
    boost::system::error_code ignored;
    socket.open({}, ignored);
    socket.non_blocking(true, ignored);
    socket.send_to(boost::asio::buffer(std::string_view("WATCHDOG=1")), path, 0, ignored);
}

} // namespace gr::chirphop::app
