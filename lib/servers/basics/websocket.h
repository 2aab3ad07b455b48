// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <functional>
#include <memory>
#include <string>

namespace gr::chirphop::gateway::basics {

struct Uri {
    bool is_secure;
    std::string authority; ///< the host and the port, as they were written
    std::string host;
    int port;
    std::string path; ///< empty, or from its slash on

    /// Throws std::invalid_argument.
    static Uri parse(const std::string& text);
};

/// A WebSocket client with one connection at a time, and a thread of its own. Only post() may be
/// called from another thread, and the handlers run on its own.
class WebSocket
{
public:
    struct Config {
        std::string ca_file;
        std::string certificate_file;
        std::string key_file;
        std::string authorization;
        double patience_s; ///< for a connection to open; and of silence before a ping, and after it
    };

    struct Handlers {
        std::function<void()> opened;
        std::function<void(const std::string&)> received;
        std::function<void(const std::string& reason)> lost;
    };

    /// Throws std::invalid_argument for a file that it cannot use.
    WebSocket(const Config& config, Handlers handlers);
    ~WebSocket();

    void post(std::function<void()> work);

    /// There is one timer, so this forgets the last call's work.
    void after(double seconds, std::function<void()> work);

    /// The last connection is dropped, and calls no handler again.
    void open(const Uri& uri);
    void close();

    /// Gives up on a connection that has too much waiting.
    void send(std::string text);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop::gateway::basics
