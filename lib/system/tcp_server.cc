// SPDX-License-Identifier: GPL-3.0-or-later

#include "system/tcp_server.h"

#include "base/require.h"
#include "text/text.h"

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <fmt/core.h>

#include <list>
#include <thread>
#include <utility>

namespace gr::chirphop {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

constexpr std::size_t max_clients = 16;
constexpr std::size_t max_unsent_bytes = 256 << 10;
constexpr std::chrono::milliseconds retry_pause{20};

class Client : public std::enable_shared_from_this<Client>
{
public:
    explicit Client(tcp::socket socket) : socket_(std::move(socket)), timer_(socket_.get_executor())
    {
        error_code ignored;
        socket_.set_option(tcp::no_delay(true), ignored);
        socket_.set_option(tcp::socket::keep_alive(true), ignored);
    }

    void start(std::unique_ptr<Session> session)
    {
        session_ = std::move(session);
        read();
    }

    void write(const std::string& bytes)
    {
        waiting_ += bytes;
        if (waiting_.size() > max_unsent_bytes)
            close();
        flush();
    }

    bool is_open() const { return socket_.is_open(); }
    Session& session() { return *session_; }

private:
    void close()
    {
        error_code ignored;
        socket_.close(ignored);
        waiting_.clear();
    }

    void read()
    {
        socket_.async_read_some(asio::buffer(received_),
                                [self = shared_from_this()](error_code error, std::size_t size) {
                                    if (error)
                                        return self->close();
                                    self->input_.assign(self->received_.data(), size);
                                    self->pass_on();
                                });
    }

    void pass_on()
    {
        try {
            session_->take(input_);
        } catch (const std::invalid_argument&) {
            return close();
        }
        if (input_.empty())
            return read();
        timer_.expires_after(retry_pause);
        timer_.async_wait([self = shared_from_this()](error_code /*error*/) {
            if (self->is_open())
                self->pass_on();
        });
    }

    void flush()
    {
        if (!sending_.empty() || waiting_.empty())
            return;
        std::swap(sending_, waiting_);
        asio::async_write(socket_, asio::buffer(sending_),
                          [self = shared_from_this()](error_code error, std::size_t /*size*/) {
                              self->sending_.clear();
                              error ? self->close() : self->flush();
                          });
    }

    tcp::socket socket_;
    asio::steady_timer timer_;
    std::unique_ptr<Session> session_;
    std::array<char, 4096> received_{};
    std::string input_;
    std::string waiting_;
    std::string sending_;
};

} // namespace

void Session::refuse_browser(const std::string& input)
{
    require(std::exchange(has_started_, true) || input.rfind("POST ", 0) != 0, "it is a browser");
}

struct TcpServer::Impl : std::enable_shared_from_this<Impl> {
    Welcome welcome;
    asio::io_context context;
    tcp::acceptor acceptor{context};
    tcp::endpoint endpoint;
    asio::steady_timer pause{context};
    std::list<std::shared_ptr<Client>> clients;
    std::thread thread;

    Write writer_for(const std::shared_ptr<Client>& client)
    {
        return [server = weak_from_this(), weak = std::weak_ptr(client)](std::string bytes) {
            if (const std::shared_ptr<Impl> alive = server.lock())
                asio::post(alive->context, [weak, bytes = std::move(bytes)] {
                    if (const std::shared_ptr<Client> own = weak.lock())
                        own->write(bytes);
                });
        };
    }

    void accept()
    {
        acceptor.async_accept([this](error_code error, tcp::socket socket) {
            clients.remove_if([](const std::shared_ptr<Client>& each) { return !each->is_open(); });
            if (!error && clients.size() < max_clients) {
                const auto& client =
                    clients.emplace_back(std::make_shared<Client>(std::move(socket)));
                client->start(welcome(writer_for(client)));
            }
            // An error such as a lack of descriptors would come again at once.
            pause.expires_after(error ? retry_pause : std::chrono::milliseconds{});
            pause.async_wait([this](error_code /*error*/) { accept(); });
        });
    }
};

TcpServer::TcpServer(const std::string& address, const char* what, int usual_port, Welcome welcome)
    : impl_(std::make_shared<Impl>())
{
    const Address place = listening_address(address, what, usual_port);
    try {
        impl_->acceptor = tcp::acceptor(
            impl_->context,
            *tcp::resolver(impl_->context).resolve(place.host, std::to_string(place.port)).begin());
        impl_->endpoint = impl_->acceptor.local_endpoint();
    } catch (const boost::system::system_error& error) {
        throw std::invalid_argument(fmt::format(
            "cannot serve {} on {}: {}. Give a free port, and an address of this machine", what,
            address, error.code().message()));
    }
    impl_->welcome = std::move(welcome);
    impl_->accept();
    impl_->thread = std::thread([impl = impl_.get()] { impl->context.run(); });
}

TcpServer::~TcpServer()
{
    // What has been posted is written first, and each of those posts one more step.
    asio::post(impl_->context, [impl = impl_.get()] {
        asio::post(impl->context, [impl] { impl->context.stop(); });
    });
    impl_->thread.join();
}

std::string TcpServer::address() const
{
    return fmt::format(impl_->endpoint.address().is_v6() ? "[{}]:{}" : "{}:{}",
                       impl_->endpoint.address().to_string(), impl_->endpoint.port());
}

void TcpServer::for_each_session(std::function<void(Session&)> visit, std::function<void()> then)
{
    asio::post(impl_->context,
               [impl = impl_.get(), visit = std::move(visit), then = std::move(then)] {
                   for (const std::shared_ptr<Client>& client : impl->clients)
                       if (client->is_open())
                           visit(client->session());
                   if (then)
                       then();
               });
}

} // namespace gr::chirphop
