// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "hosts/local_radio.h"
#include "outputs/kiss.h"
#include "system/tcp_server.h"

#include <gnuradio/chirphop/output.h>

namespace gr::chirphop::hosts {

/// What KISS's data frames hold.
enum class KissData { payload, ax25 };

/// One client of a KISS modem. It gets MeshCore's reports once it has sent one of MeshCore's
/// commands.
class KissSession : public Session
{
public:
    KissSession(LocalRadio& radio, KissData data, TcpServer::Write write, Report report)
        : radio_(radio), data_(data), write_(std::move(write)), report_(std::move(report))
    {
    }

    void take(std::string& input) override;

    /// Gives the client a received frame.
    void give(const Record& frame);

private:
    /// False if it must wait.
    bool carry_out(const KissFrame& frame);
    bool send(const Bytes& data);
    void change_access(const KissFrame& frame);

    LocalRadio& radio_;
    KissData data_;
    TcpServer::Write write_;
    Report report_;
    KissReader reader_;
    std::optional<KissFrame> waiting_; ///< for room in the queue
    bool speaks_meshcore_ = false;
    bool wants_reports_ = true;
};

/// Serves KISS over TCP.
class KissModem
{
public:
    /// `radio` must outlive it. Throws std::invalid_argument.
    KissModem(const std::string& address, LocalRadio& radio, KissData data, const Report& report);

    std::string address() const { return server_.address(); }

    /// Gives the clients each good frame of other stations. It must not outlive this.
    Output output();

private:
    LocalRadio& radio_;
    TcpServer server_;
};

} // namespace gr::chirphop::hosts
