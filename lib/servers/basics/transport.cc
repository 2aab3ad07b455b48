// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/basics/transport.h"

#include "outputs/tls_client.h"

#include <boost/asio/connect.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/context.hpp>
#include <boost/asio/ssl/stream.hpp>

namespace gr::chirphop::gateway::basics {

namespace asio = boost::asio;
namespace ssl = asio::ssl;
using asio::ip::tcp;
using boost::system::error_code;

TlsContext tls_context_for(const WebSocket::Config& config)
{
    auto tls = std::make_shared<ssl::context>(ssl::context::tls_client);
    use_credentials(tls->native_handle(), config.ca_file, config.certificate_file, config.key_file);
    return tls;
}

struct Transport::Impl {
    tcp::resolver resolver;
    ssl::stream<tcp::socket> stream;
    bool is_secure = false;
    bool is_closed = false;
    std::string sending{};

    using Connected = std::function<void(const std::string&)>;

    void shake_hands(const std::string& host, const Connected& done)
    {
        SSL* session = stream.native_handle();
        if (!expect_host(SSL_get0_param(session), host))
            return done("no certificate can have its name");
        error_code is_a_name;
        asio::ip::make_address(host, is_a_name);
        if (is_a_name)
            SSL_set_tlsext_host_name(session, host.c_str());
        stream.async_handshake(ssl::stream_base::client, [session, host, done](error_code error) {
            const std::string refusal = refusal_for(SSL_get_verify_result(session), host);
            done(error && refusal.empty() ? "TLS has failed (" + error.message() + ")" : refusal);
        });
    }

    void connect_to(const tcp::resolver::results_type& found, const std::string& host,
                    const Connected& done)
    {
        asio::async_connect(stream.next_layer(), found,
                            [this, host, done](error_code error, const tcp::endpoint&) {
                                if (error)
                                    return done(error.message());
                                stream.next_layer().set_option(tcp::no_delay(true), error);
                                is_secure ? shake_hands(host, done) : done("");
                            });
    }
};

Transport::Transport(asio::io_context& context, const TlsContext& tls)
    : executor_(context.get_executor()), impl_(new Impl{tcp::resolver(context), {context, *tls}})
{
}

Transport::~Transport() = default;

void Transport::connect(const Uri& uri, const std::function<void(const std::string&)>& done)
{
    impl_->is_secure = uri.is_secure;
    impl_->resolver.async_resolve(
        uri.host, std::to_string(uri.port), tcp::resolver::numeric_service,
        [this, uri, done](error_code error, const tcp::resolver::results_type& found) {
            if (error || impl_->is_closed)
                return done("cannot look up its name: " + error.message());
            impl_->connect_to(found, uri.host, done);
        });
}

void Transport::close()
{
    error_code ignored;
    impl_->is_closed = true;
    impl_->resolver.cancel();
    impl_->stream.next_layer().close(ignored);
}

void Transport::read(asio::mutable_buffer buffer, Done done)
{
    if (impl_->is_secure)
        impl_->stream.async_read_some(buffer, std::move(done));
    else
        impl_->stream.next_layer().async_read_some(buffer, std::move(done));
}

void Transport::write(std::string bytes, Done done)
{
    impl_->sending = std::move(bytes);
    const asio::const_buffer buffer = asio::buffer(impl_->sending);
    if (impl_->is_secure)
        impl_->stream.async_write_some(buffer, std::move(done));
    else
        impl_->stream.next_layer().async_write_some(buffer, std::move(done));
}

} // namespace gr::chirphop::gateway::basics
