// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/basics/websocket.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"
#include "servers/basics/transport.h"
#include "text/text.h"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket/stream.hpp>

#include <deque>
#include <thread>

namespace gr::chirphop::gateway::basics {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace websocket = beast::websocket;
using boost::system::error_code;

constexpr std::size_t max_message_bytes = 1 << 16;
constexpr std::size_t max_unsent = 256;

std::chrono::milliseconds duration_of(double seconds)
{
    return std::chrono::milliseconds(std::llround(1e3 * seconds));
}

/// It lives for as long as an operation of its own is under way.
class Connection : public std::enable_shared_from_this<Connection>
{
public:
    Connection(asio::io_context& context, const TlsContext& tls, const WebSocket::Config& config,
               const WebSocket::Handlers& handlers)
        : stream_(context, tls), deadline_(context, duration_of(config.patience_s)),
          handlers_(handlers)
    {
        stream_.read_message_max(max_message_bytes);
        stream_.set_option(websocket::stream_base::timeout{
            websocket::stream_base::none(), duration_of(2 * config.patience_s), true});
        stream_.set_option(websocket::stream_base::decorator(
            [token = config.authorization](websocket::request_type& request) {
                request.set(beast::http::field::user_agent, "chirphop");
                if (!token.empty())
                    request.set(beast::http::field::authorization, token);
            }));
    }

    void open(const Uri& uri)
    {
        deadline_.async_wait([self = shared_from_this()](error_code error) {
            if (!error)
                self->fail("it does not answer");
        });
        stream_.next_layer().connect(uri,
                                     [self = shared_from_this(), uri](const std::string& failure) {
                                         failure.empty() ? self->upgrade(uri) : self->fail(failure);
                                     });
    }

    void close()
    {
        is_closed_ = true;
        deadline_.cancel();
        stream_.next_layer().close();
    }

    void send(std::string text)
    {
        if (unsent_.size() >= max_unsent)
            return fail("it takes no more messages");
        unsent_.push_back(std::move(text));
        if (unsent_.size() == 1)
            write();
    }

private:
    void fail(const std::string& reason)
    {
        if (is_closed_)
            return;
        close();
        handlers_.lost(reason);
    }

    void fail(error_code error)
    {
        fail(error == beast::error::timeout ? "it has fallen silent"
             : error == websocket::error::closed || error == asio::error::eof
                 ? "it has closed the connection"
                 : error.message());
    }

    void upgrade(const Uri& uri)
    {
        stream_.async_handshake(
            response_, uri.authority, uri.path.empty() ? "/" : uri.path,
            [self = shared_from_this()](error_code error) { self->start(error); });
    }

    void start(error_code error)
    {
        if (error == websocket::error::upgrade_declined)
            return fail(fmt::format("it answers with HTTP status {}: check the URI, the EUI, and "
                                    "the token or certificate",
                                    response_.result_int()));
        if (error || is_closed_)
            return fail(error);
        deadline_.cancel();
        read();
        handlers_.opened();
    }

    void read()
    {
        stream_.async_read(received_, [self = shared_from_this()](error_code error, std::size_t) {
            if (error || self->is_closed_)
                return self->fail(error);
            const std::string text = beast::buffers_to_string(self->received_.data());
            self->received_.clear();
            self->handlers_.received(text);
            if (!self->is_closed_)
                self->read();
        });
    }

    void write()
    {
        stream_.async_write(asio::buffer(unsent_.front()),
                            [self = shared_from_this()](error_code error, std::size_t) {
                                if (error)
                                    return self->fail(error);
                                self->unsent_.pop_front();
                                if (!self->unsent_.empty())
                                    self->write();
                            });
    }

    websocket::stream<Transport, false> stream_;
    asio::steady_timer deadline_;
    const WebSocket::Handlers& handlers_;
    websocket::response_type response_;
    beast::flat_buffer received_;
    std::deque<std::string> unsent_;
    bool is_closed_ = false;
};

} // namespace

Uri Uri::parse(const std::string& text)
{
    const std::size_t colon = text.find("://");
    const std::string scheme = colon == std::string::npos ? "" : lower_case(text.substr(0, colon));
    require((scheme == "ws" || scheme == "wss") &&
                std::all_of(text.begin(), text.end(),
                            [](char each) { return each > ' ' && each <= '~'; }),
            "'{}' is no URI of a Basics Station server: write wss://HOST:PORT, or without TLS "
            "ws://HOST:PORT",
            without_secrets(text));
    const std::string rest = text.substr(colon + 3);
    const std::string authority =
        rest.substr(0, rest.find('@') == std::string::npos ? rest.find('/') : rest.size());
    const Address address = parse_address(authority, scheme == "wss" ? 443 : 80);
    return {scheme == "wss", authority, address.host, address.port, rest.substr(authority.size())};
}

struct WebSocket::Impl {
    Config config;
    Handlers handlers;
    TlsContext tls = tls_context_for(config);
    asio::io_context context{};
    asio::steady_timer timer{context};
    std::int64_t timer_calls = 0; ///< a timer that has expired can no longer be cancelled
    std::shared_ptr<Connection> connection{};
    std::thread thread{};
};

WebSocket::WebSocket(const Config& config, Handlers handlers)
    : impl_(new Impl{config, std::move(handlers)})
{
    impl_->thread = std::thread([&context = impl_->context] {
        const auto keeps_running = asio::make_work_guard(context);
        context.run();
    });
}

/// What has been posted is still done.
WebSocket::~WebSocket()
{
    post([this] { impl_->context.stop(); });
    impl_->thread.join();
}

void WebSocket::post(std::function<void()> work) { asio::post(impl_->context, std::move(work)); }

void WebSocket::after(double seconds, std::function<void()> work)
{
    impl_->timer.expires_after(duration_of(seconds));
    impl_->timer.async_wait(
        [this, call = ++impl_->timer_calls, work = std::move(work)](error_code error) {
            if (!error && call == impl_->timer_calls)
                work();
        });
}

void WebSocket::open(const Uri& uri)
{
    close();
    impl_->connection =
        std::make_shared<Connection>(impl_->context, impl_->tls, impl_->config, impl_->handlers);
    impl_->connection->open(uri);
}

void WebSocket::close()
{
    if (const std::shared_ptr<Connection> last = std::exchange(impl_->connection, nullptr))
        last->close();
}

void WebSocket::send(std::string text)
{
    if (const std::shared_ptr<Connection> connection = impl_->connection)
        connection->send(std::move(text));
}

} // namespace gr::chirphop::gateway::basics
