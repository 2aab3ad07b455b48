// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <functional>
#include <memory>
#include <string>

namespace gr::chirphop::web {

struct Response {
    int status;
    std::string content_type;
    std::string body;
};

/// Answers GET and HEAD on a thread of its own, at a low priority. It limits the clients, the size
/// of their requests and their time, and refuses requests that another site has caused.
class HttpServer
{
public:
    /// Is given a request's path and query, on the server's thread.
    using Handler = std::function<Response(const std::string& target)>;

    /// `address` is [HOST:]PORT; port 0 takes a free one. The page may also load pictures from
    /// `image_origin`. Throws std::invalid_argument.
    HttpServer(const std::string& address, const std::string& image_origin, Handler handler);
    ~HttpServer();

    std::string url() const;

    /// Runs `work` on the server's thread, between requests. It never waits: if that thread is far
    /// behind, the work is dropped.
    void post(std::function<void()> work);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop::web
