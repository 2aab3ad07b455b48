// SPDX-License-Identifier: GPL-3.0-or-later

#include "devices.h"

#include "base/require.h"

#include <gnuradio/zeromq/sub_source.h>
#include <zmq.hpp>

namespace gr::chirphop::radio {
namespace {

/// Waits for a message, and tells whether it starts with gr-zeromq's header for tags.
bool carries_tags(const std::string& address)
{
    zmq::context_t context;
    zmq::socket_t socket(context, zmq::socket_type::sub);
    socket.set(zmq::sockopt::subscribe, "");
    socket.set(zmq::sockopt::linger, 0);
    try {
        socket.connect(address);
    } catch (const zmq::error_t&) {
        throw std::invalid_argument("'" + address +
                                    "' is no ZeroMQ address: write tcp://HOST:PORT");
    }
    zmq::message_t message;
    return socket.recv(message) && message.to_string_view().substr(0, 3) == "\xF0\x5F\x01";
}

} // namespace

Device zmq_source(const gateway::RadioRequest& request)
{
    constexpr int timeout_ms = 100;
    std::string address = request.arguments();
    const bool has_tags = carries_tags(address);
    return {
        gr::zeromq::sub_source::make(sizeof(gr_complex), 1, address.data(), timeout_ms, has_tags),
        {request.rate_hz.value_or(0), request.center_hz.value_or(0)}};
}

} // namespace gr::chirphop::radio
