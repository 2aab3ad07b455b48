// SPDX-License-Identifier: GPL-3.0-or-later

#include "web/http_server.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"
#include "text/text.h"

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/host_name.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/status.hpp>

#include <list>
#include <sys/resource.h>
#include <thread>
#include <unistd.h>

namespace gr::chirphop::web {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;
using Request = http::request<http::empty_body>;

/// A further client takes the place of the one that has been quiet longest.
constexpr std::size_t max_clients = 32;
constexpr std::size_t max_request_bytes = 8192;
/// For one request and its answer.
constexpr std::chrono::seconds patience{10};
constexpr std::chrono::milliseconds accept_pause{100};
constexpr int max_posted = 10000;
constexpr int low_priority = 10;

/// The page runs only its own scripts, loads nothing but the map's tiles from elsewhere, and cannot
/// be framed.
constexpr auto common_fields =
    "Cache-Control: no-store\r\n"
    "Content-Security-Policy: default-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; img-src 'self' data: {}\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n"
    "X-Content-Type-Options: nosniff\r\n"
    "Allow: GET, HEAD\r\n";

Response refusal(http::status status, const std::string& reason)
{
    return {static_cast<int>(status), "text/plain", reason + "\n"};
}

struct Client {
    tcp::socket socket;
    asio::steady_timer deadline;
    std::string received{};
    std::string sending{};

    void close()
    {
        error_code ignored;
        socket.close(ignored);
        deadline.cancel();
    }
};

using ClientPtr = std::shared_ptr<Client>;

} // namespace

struct HttpServer::Impl {
    Address address;
    std::string fields; ///< that every answer has
    Handler handler;
    asio::io_context context{};
    tcp::acceptor acceptor{context};
    tcp::endpoint endpoint{};
    asio::steady_timer pause{context};
    std::list<ClientPtr> clients{}; ///< the most recently served last
    std::atomic<int> posted = 0;
    std::thread thread{};

    void listen()
    {
        const auto found = tcp::resolver(context).resolve(
            address.host, std::to_string(address.port), tcp::resolver::numeric_service);
        const auto first = std::min_element(found.begin(), found.end(), [](auto& a, auto& b) {
            return a.endpoint() < b.endpoint(); // IPv4 first
        });
        acceptor = tcp::acceptor(context, first->endpoint());
        endpoint = acceptor.local_endpoint();
    }

    void accept()
    {
        acceptor.async_accept([this](error_code error, tcp::socket socket) {
            if (error) {
                pause.expires_after(accept_pause); // as when no descriptor is left
                return pause.async_wait([this](error_code) { accept(); });
            }
            if (clients.size() >= max_clients)
                drop(ClientPtr(clients.front()));
            await_request(
                std::make_shared<Client>(Client{std::move(socket), asio::steady_timer(context)}));
            accept();
        });
    }

    void drop(const ClientPtr& client)
    {
        client->close();
        clients.remove(client);
    }

    void await_request(const ClientPtr& client)
    {
        clients.remove(client);
        clients.push_back(client);
        client->deadline.expires_after(patience);
        client->deadline.async_wait([this, client](error_code error) {
            if (!error)
                drop(client);
        });
        parse(client);
    }

    void parse(const ClientPtr& client)
    {
        http::request_parser<http::empty_body> parser;
        parser.header_limit(max_request_bytes);
        error_code error;
        const std::size_t used = parser.put(asio::buffer(client->received), error);
        if (!error)
            client->received.erase(0, used);
        const Request& request = parser.get();
        if (error == http::error::need_more && client->received.size() < max_request_bytes)
            receive(client);
        else if (error == http::error::need_more || error == http::error::header_limit)
            send(client,
                 refusal(http::status::request_header_fields_too_large, "the request is too long"));
        else if (error)
            send(client, refusal(http::status::bad_request, "that is no HTTP request"));
        else
            send(client, answer(request), parser.is_done() && request.keep_alive(),
                 request.method() != http::verb::head);
    }

    void receive(const ClientPtr& client)
    {
        const std::size_t size = client->received.size();
        client->received.resize(max_request_bytes);
        client->socket.async_read_some(asio::buffer(client->received) + size,
                                       [this, client, size](error_code error, std::size_t count) {
                                           if (error)
                                               return drop(client);
                                           client->received.resize(size + count);
                                           parse(client);
                                       });
    }

    /// Another site can point its own name at this machine (DNS rebinding), but not send our name.
    bool is_own_host(const std::string& field) const
    {
        const bool has_brackets = field[0] == '[';
        const std::string host = lower_case(has_brackets ? field.substr(1, field.find(']') - 1)
                                                         : field.substr(0, field.find(':')));
        if (host == "localhost" || host == lower_case(address.host))
            return true;
        error_code error;
        const asio::ip::address numbers = asio::ip::make_address(host, error);
        if (endpoint.address().is_loopback())
            return !error && numbers.is_loopback();
        const std::string machine = lower_case(asio::ip::host_name());
        return !error || host == machine || host == machine + ".local";
    }

    Response answer(const Request& request) const
    {
        const std::string host(request[http::field::host]);
        const std::string origin(request[http::field::origin]);
        if (!is_own_host(host))
            return refusal(http::status::forbidden,
                           "open the page by its address, or by the name that --web was given");
        if (request.count(http::field::origin) > 0 && origin != "http://" + host &&
            origin != "https://" + host)
            return refusal(http::status::forbidden, "other sites may not read this one");
        if (request.method() != http::verb::get && request.method() != http::verb::head)
            return refusal(http::status::method_not_allowed, "the page is read-only");
        return handler(std::string(request.target()));
    }

    void send(const ClientPtr& client, const Response& response, bool stays = false,
              bool has_body = true)
    {
        client->sending = fmt::format(
            "HTTP/1.1 {} {}\r\nContent-Type: {}; charset=utf-8\r\nContent-Length: {}\r\n{}{}\r\n{}",
            response.status,
            std::string(http::obsolete_reason(http::int_to_status(response.status))),
            response.content_type, response.body.size(), fields,
            stays ? "" : "Connection: close\r\n", has_body ? response.body : "");
        asio::async_write(client->socket, asio::buffer(client->sending),
                          [this, client, stays](error_code error, std::size_t) {
                              client->sending = {};
                              if (error || !stays || !client->socket.is_open())
                                  return drop(client);
                              await_request(client);
                          });
    }

    void run()
    {
        setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + low_priority);
        while (!context.stopped()) {
            try {
                context.run();
            } catch (const std::exception&) {
                // One request or one frame is lost to the page. The gateway must go on.
            }
        }
    }
};

HttpServer::HttpServer(const std::string& address, const std::string& image_origin, Handler handler)
    : impl_(new Impl{listening_address(address, "the page", 8080),
                     fmt::format(common_fields, image_origin), std::move(handler)})
{
    try {
        impl_->listen();
    } catch (const boost::system::system_error& error) {
        throw std::invalid_argument(fmt::format(
            "cannot serve the page on {}: {}. Give a free port, and an address of this machine",
            address, error.code().message()));
    }
    impl_->accept();
    impl_->thread = std::thread([this] { impl_->run(); });
}

HttpServer::~HttpServer()
{
    impl_->context.stop();
    impl_->thread.join();
}

std::string HttpServer::url() const
{
    const asio::ip::address address = impl_->endpoint.address();
    const std::string host = address.is_unspecified() ? asio::ip::host_name()
                             : address.is_v6()        ? "[" + address.to_string() + "]"
                                                      : address.to_string();
    return fmt::format("http://{}:{}/", host, impl_->endpoint.port());
}

void HttpServer::post(std::function<void()> work)
{
    if (impl_->posted >= max_posted)
        return;
    ++impl_->posted;
    asio::post(impl_->context, [impl = impl_.get(), work = std::move(work)] {
        --impl->posted;
        work();
    });
}

} // namespace gr::chirphop::web
