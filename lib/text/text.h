// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>
#include <gnuradio/chirphop/timestamp.h>

#include <optional>
#include <string>

namespace gr::chirphop {

/// "868100000", "868.1e6", "868.1M" or "868.1 MHz". Nothing unless it is a finite number.
std::optional<double> parse_hertz(const std::string& text);

/// The reverse, as the options take it: 868.1M, 125k.
std::string compact_hertz(double hz);

/// "12" or "0x34". Nothing unless it is a whole number.
std::optional<int> parse_integer(const std::string& text);

struct Address {
    std::string host;
    int port;
};

/// "host", "host:port" or "[::1]:port". Throws std::invalid_argument.
Address parse_address(const std::string& text, int usual_port);

/// As in 2026-01-02T03:04:05.000006Z.
std::string utc_text(double unix_time_s);
/// As in 2026-01-02T03:04:05Z.
std::string second_text(double unix_time_s);
double unix_time_now();

/// A Unix time, or a date and time as in 2026-01-02T03:04:05.25Z, which may have a space for the T.
/// It is UTC unless it ends in an offset such as +02:00. Nothing unless it lies from 1970 to 2200.
std::optional<Timestamp> parse_time(const std::string& text);

/// Pairs of hex digits; a leading 0x, spaces and colons are allowed. Throws std::invalid_argument.
Bytes parse_hex(const std::string& text);
std::string to_hex(const Bytes& bytes);

/// Bytes as text that is safe on a terminal: all but printable ASCII becomes a dot.
std::string printable(const Bytes& bytes);

constexpr std::size_t max_text_bytes = 16 << 20;

/// A text file as UTF-8, whether it was saved so, with a byte-order mark, or as UTF-16.
/// Throws std::invalid_argument if it cannot be read or is larger than 16 MB.
std::string read_text_file(const std::string& path);

/// The same for the bytes of such a file.
std::string as_utf8(std::string text);

/// From [HOST:]PORT, which is on loopback unless it has a host. Throws std::invalid_argument,
/// naming `what` is served.
Address listening_address(const std::string& text, const char* what, int usual_port);

/// An address as a message may show it: without any user and password before an @, and without a
/// query.
std::string without_secrets(const std::string& address);

} // namespace gr::chirphop
