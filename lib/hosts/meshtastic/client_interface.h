// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "hosts/meshtastic/own_node.h"
#include "system/tcp_server.h"

#include <gnuradio/chirphop/output.h>

namespace gr::chirphop::hosts::meshtastic {

/// One client. Each message is two marks, its length in two bytes, and a protocol buffer.
class ClientSession : public Session
{
public:
    ClientSession(OwnNode& node, TcpServer::Write write) : node_(node), write_(std::move(write)) {}

    void take(std::string& input) override;

    /// Gives the client a message FromRadio, once it has sent one of its own. Returns whether it
    /// has.
    bool give(const std::string& message) const;

private:
    /// As OwnNode::obey(), but a malformed message ends the connection.
    bool obey_held();

    OwnNode& node_;
    TcpServer::Write write_;
    Bytes held_; ///< the start of a message
    bool has_spoken_ = false;
};

/// Serves Meshtastic's client interface over TCP.
class ClientInterface
{
public:
    /// The rest is as for OwnNode. Throws std::invalid_argument.
    ClientInterface(const std::string& address, std::uint32_t number, const std::string& keys,
                    LocalRadio& radio, const std::vector<Record>& recalled);

    std::string address() const { return server_.address(); }

    /// It must not outlive this.
    Output output();

private:
    void pass_on(const std::string& message, bool is_text);

    OwnNode node_;
    TcpServer server_;
};

} // namespace gr::chirphop::hosts::meshtastic
