// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>

#include <memory>
#include <thread>

namespace gr::chirphop {

/// Runs an output on a thread of its own, so that it can never hold up reception. What fails is
/// reported and tried again each second; when too much waits, the oldest is dropped. An output
/// that is closed for good is reported once, and given up.
class Outlet
{
public:
    Outlet(Output output, Report report);
    Outlet(const Outlet&) = delete;
    Outlet& operator=(const Outlet&) = delete;
    ~Outlet() { close(); }

    void write(const Record& frame);
    void post(Job job);

    /// Finishes what waits. It gives up on an output that fails, or hangs for two seconds.
    void close();

    std::int64_t dropped() const;

private:
    struct Shared;
    std::shared_ptr<Shared> shared_;
    std::thread thread_;
};

} // namespace gr::chirphop
