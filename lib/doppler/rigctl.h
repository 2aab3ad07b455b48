// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "doppler/steered_frequency.h"
#include "system/tcp_server.h"

#include <mutex>

namespace gr::chirphop {

/// The radio that a tracking program believes it is tuning. Any thread may call it.
class VirtualRig
{
public:
    void tune(double freq_hz);
    /// The last that it was tuned to, or else the carrier.
    double dial_hz() const;

    double shift_hz(double unix_time_s, double carrier_hz);

private:
    mutable std::mutex mutex_;
    SteeredFrequency curve_;
    std::optional<double> dial_hz_;
    double carrier_hz_ = 0;
};

/// The part of Hamlib's rigctld protocol that tracking programs use.
class RigctlSession : public Session
{
public:
    RigctlSession(VirtualRig& rig, TcpServer::Write write) : rig_(rig), write_(std::move(write)) {}

    void take(std::string& input) override;

private:
    std::string answer(const std::string& line);

    VirtualRig& rig_;
    TcpServer::Write write_;
    std::string line_;
};

} // namespace gr::chirphop
