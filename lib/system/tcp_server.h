// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <functional>
#include <memory>
#include <string>

namespace gr::chirphop {

/// One client's side of a protocol. All its calls come on the server's thread.
class Session
{
public:
    virtual ~Session() = default;

    /// Takes bytes from the front of `input`. If it leaves any, nothing more is read from the
    /// client, and it is asked again in a moment: so a full queue pushes back. It throws
    /// std::invalid_argument to end the connection.
    virtual void take(std::string& input) = 0;

protected:
    /// Throws if the first input is a browser's: a web page can make one post any bytes to a local
    /// port.
    void refuse_browser(const std::string& input);

private:
    bool has_started_ = false;
};

/// Serves up to 16 clients on a thread of its own. One that lets 256 kB of output pile up is cut
/// off.
class TcpServer
{
public:
    /// Any thread may call it, also after the client has gone. It never waits.
    using Write = std::function<void(std::string)>;
    using Welcome = std::function<std::unique_ptr<Session>(Write)>;

    /// `address` is [HOST:]PORT, and `what` names the protocol. Throws std::invalid_argument.
    TcpServer(const std::string& address, const char* what, int usual_port, Welcome welcome);
    ~TcpServer();

    /// HOST:PORT, with the port that it has really got.
    std::string address() const;

    /// Has its thread call `visit` for each session, and `then` right after. Any thread may call
    /// it.
    void for_each_session(std::function<void(Session&)> visit, std::function<void()> then = {});

private:
    struct Impl;
    std::shared_ptr<Impl> impl_;
};

} // namespace gr::chirphop
