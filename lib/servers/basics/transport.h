// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "servers/basics/websocket.h"

#include <boost/asio/buffer.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/beast/core/role.hpp>

namespace boost::asio::ssl {
class context;
}

namespace gr::chirphop::gateway::basics {

using TlsContext = std::shared_ptr<boost::asio::ssl::context>;

/// Throws std::invalid_argument.
TlsContext tls_context_for(const WebSocket::Config& config);

/// A TCP connection with or without TLS, as one stream for Beast. Hiding both behind plain
/// functions saves minutes of compiling.
class Transport
{
public:
    using executor_type = boost::asio::io_context::executor_type;
    using Done = std::function<void(boost::system::error_code, std::size_t)>;

    Transport(boost::asio::io_context& context, const TlsContext& tls);
    ~Transport();

    executor_type get_executor() const { return executor_; }

    /// Gives why it has failed, or nothing. With TLS, the certificate must be valid for the host.
    void connect(const Uri& uri, const std::function<void(const std::string&)>& done);
    void close();

    template <typename Buffers, typename Handler>
    void async_read_some(const Buffers& buffers, Handler&& handler)
    {
        read(first_of<boost::asio::mutable_buffer>(buffers),
             shared(std::forward<Handler>(handler)));
    }

    template <typename Buffers, typename Handler>
    void async_write_some(const Buffers& buffers, Handler&& handler)
    {
        std::string bytes(boost::asio::buffer_size(buffers), 0);
        boost::asio::buffer_copy(boost::asio::buffer(bytes), buffers);
        write(std::move(bytes), shared(std::forward<Handler>(handler)));
    }

private:
    void read(boost::asio::mutable_buffer buffer, Done done);
    void write(std::string bytes, Done done);

    template <typename Buffer, typename Buffers>
    static Buffer first_of(const Buffers& buffers)
    {
        for (auto each = boost::asio::buffer_sequence_begin(buffers);
             each != boost::asio::buffer_sequence_end(buffers); ++each)
            if (const Buffer buffer = *each; buffer.size() > 0)
                return buffer;
        return {};
    }

    /// Beast's handlers cannot be copied.
    template <typename Handler>
    static Done shared(Handler&& handler)
    {
        return [own = std::make_shared<std::decay_t<Handler>>(std::forward<Handler>(handler))](
                   boost::system::error_code error, std::size_t count) { (*own)(error, count); };
    }

    struct Impl;
    executor_type executor_;
    std::unique_ptr<Impl> impl_;
};

// Beast calls these to end a connection.

inline void beast_close_socket(Transport& transport) { transport.close(); }

template <typename Handler>
void async_teardown(boost::beast::role_type /*role*/, Transport& transport, Handler&& handler)
{
    transport.close();
    boost::asio::post(transport.get_executor(), [own = std::forward<Handler>(handler)]() mutable {
        own(boost::system::error_code{});
    });
}

} // namespace gr::chirphop::gateway::basics
