// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What the commands that run until they are stopped have in common.

#include <gnuradio/chirphop/settings.h>

#include "outputs/outlet.h"

namespace gr::chirphop::app {

/// Signals that must not end such a command: a pipe without a reader or a file at its limit is only
/// an output that fails, and files follow their rotation without being told.
void ignore_harmless_signals();

/// Says its lines on a thread of its own, so that a paused terminal or an unread pipe holds up
/// nothing. The latest thousand wait.
class Announcer
{
public:
    Announcer();
    ~Announcer() { outlet_->close(); }

    /// It may outlive this, and then says nothing.
    Report report() const;

private:
    std::shared_ptr<Outlet> outlet_;
};

/// Tells systemd's watchdog that all is well, if there is one (sd_notify(3)). It never waits.
void tell_watchdog();

} // namespace gr::chirphop::app
