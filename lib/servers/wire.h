// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What the servers' protocols have in common.

#include <gnuradio/chirphop/gateway/downlinks.h>

#include <nlohmann/json_fwd.hpp>

namespace gr::chirphop::gateway {

/// A double still holds this GPS time to the microsecond. It is in the year 2265.
constexpr std::int64_t max_gps_us = std::int64_t{1} << 53;

/// The power of signal and noise together.
double channel_dbm(double signal_dbm, double snr_db);

/// Throws for text that is no JSON, or is nested too deeply.
nlohmann::json parse_message(const std::string& text);

/// Throws std::invalid_argument, naming the key.
std::int64_t whole_number(const nlohmann::json& value, std::int64_t least, std::int64_t most,
                          const char* key);

/// A server's words, or an error that may quote them, cut short and made safe to print.
std::string quoted_reason(const std::string& text);

/// Throws std::invalid_argument if the payload is too long, in bytes or in time.
void check_size(const DownlinkRequest& request);

/// A TX_ACK's name for a refusal.
std::string error_name(Refusal refusal);

/// Tells the user about one server. It says each thing once, however often that happens in a row.
class ServerLog
{
public:
    ServerLog(std::string server, Report report)
        : server_(std::move(server)), report_(std::move(report))
    {
    }

    void tell(const std::string& line);
    void tell_refusal(Refusal refusal, const DownlinkScheduler& downlinks);

private:
    std::string server_;
    Report report_;
    std::string last_;
};

} // namespace gr::chirphop::gateway
