// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/settings.h>

#include "gateway/radio_link.h"

#include <sys/types.h>

namespace gr::chirphop::gateway {

/// One run of chirphop-radio. One thread may receive while another sends.
class RadioProcess
{
public:
    /// Throws std::runtime_error if the program cannot be started. What its driver prints goes to
    /// `report`, on the thread that receives, so a blocked standard error cannot stop the driver.
    RadioProcess(const RadioRequest& request, Report report);
    RadioProcess(const RadioProcess&) = delete;
    RadioProcess& operator=(const RadioProcess&) = delete;
    ~RadioProcess();

    /// The next message, if one comes within this time. A refusal throws std::invalid_argument, and
    /// a failure or the process's end std::runtime_error.
    std::optional<Message> receive(double seconds) const;

    /// `burst.tuning` has the samples' rate and the frequency to send on.
    void send(const Message::Header& burst, Samples samples, double amplitude) const;

    /// Lets it send what it has, and waits up to this time for its end. Throws std::runtime_error
    /// with the cause if a burst or the process has failed.
    void flush(double seconds);

    /// Lets it end; kills it after this time. Returns whether it ended well.
    bool finish(double seconds);

private:
    void pass_on_printed() const;

    Report report_;
    int socket_ = -1;
    int printed_ = -1;
    pid_t process_ = 0;
};

} // namespace gr::chirphop::gateway
