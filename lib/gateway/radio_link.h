// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/radio.h>
#include <gnuradio/chirphop/gps.h>
#include <gnuradio/chirphop/names.h>

#include <map>
#include <string>

namespace gr::chirphop::gateway {

// Drivers hang or abort when a radio is unplugged, so they run in a process of their own,
// chirphop-radio. This is what passes between it and the command, over a socket pair.

/// That process's end of the socket.
constexpr int link_descriptor = 3;

/// It has no `inputs` if it is only for sending.
struct RadioRequest : RadioConfig {
    std::vector<ChannelBand> bands{};
    double tx_freq_hz = 0; ///< the first to send on; 0 leaves the transmitter off
    double tx_rate_hz = 1e6;

    std::string kind() const { return lower_case(device.substr(0, device.find(':'))); }
    std::string arguments() const { return device.substr(device.find(':') + 1); }

    /// Throws std::invalid_argument, naming the fix.
    void check() const;
};

std::string to_text(const RadioRequest& request);
RadioRequest request_from(const std::string& text);

struct Message {
    enum class Kind : std::int64_t {
        request,      ///< to the radio, first: a RadioRequest
        burst,        ///< to the radio: samples to send; at once if they have no time
        transmitter,  ///< from it: it can send, at this rate
        samples,      ///< from it: each input's samples, one after the other
        pulse,        ///< from it: a pulse per second at this time, with what GPS says of it
        gps_lost,     ///< from it: why there is no GPS time
        note,         ///< from it: a line for the user
        burst_failed, ///< from it: why a burst did not leave whole
        refusal,      ///< from it: the request is wrong
        failure       ///< from it: the radio does not work
    };

    struct Header {
        Kind kind;
        std::optional<Timestamp> time{};
        Tuning tuning{};
        std::int64_t gps_s = 0;
        std::optional<Location> location{};
    };

    Header header;
    std::string text{};
    Samples samples{};
};

/// Returns false if the other end has gone.
bool send_message(int socket, const Message& message);

/// Nothing if the other end has gone, or has stopped for a second within a message.
std::optional<Message> receive_message(int socket);

/// Whether receive_message() would find anything, or the end, within this time.
bool await_message(int socket, double seconds);

} // namespace gr::chirphop::gateway
