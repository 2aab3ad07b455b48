// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/wire.h"

#include "base/require.h"
#include "text/text.h"

#include <nlohmann/json.hpp>

namespace gr::chirphop::gateway {
namespace {

/// No radio is kept busy for longer by one message.
constexpr double longest_downlink_s = 20;
constexpr std::size_t max_payload_bytes = 255;
/// Deeper nesting could overflow the stack when a value is copied.
constexpr int max_depth = 8;
constexpr std::size_t max_reason_bytes = 200;

} // namespace

double channel_dbm(double signal_dbm, double snr_db)
{
    return signal_dbm + 10 * std::log10(1 + std::pow(10, -snr_db / 10));
}

nlohmann::json parse_message(const std::string& text)
{
    return nlohmann::json::parse(
        text, [](int depth, nlohmann::json::parse_event_t, const nlohmann::json&) {
            require(depth < max_depth, "it is nested too deeply");
            return true;
        });
}

std::int64_t whole_number(const nlohmann::json& value, std::int64_t least, std::int64_t most,
                          const char* key)
{
    require(value.is_number() && value.get<double>() >= static_cast<double>(least) &&
                value.get<double>() <= static_cast<double>(most),
            "{} must be a number from {} to {}", key, least, most);
    return value.get<std::int64_t>();
}

std::string quoted_reason(const std::string& text)
{
    const std::string start = text.substr(0, max_reason_bytes);
    return printable({start.begin(), start.end()});
}

void check_size(const DownlinkRequest& request)
{
    require(request.payload.size() <= max_payload_bytes, "its payload is longer than {} bytes",
            max_payload_bytes);
    require(request.transmitter.airtime_s(request.payload.size()) <= longest_downlink_s,
            "it would last longer than {} s", longest_downlink_s);
}

std::string error_name(Refusal refusal)
{
    // The protocol has no names of their own for the last two.
    constexpr std::array names{"NONE",
                               "TX_FREQ",
                               "GPS_UNLOCKED",
                               "TOO_LATE",
                               "TOO_EARLY",
                               "COLLISION_PACKET",
                               "COLLISION_BEACON",
                               "DUTY_CYCLE_OVERFLOW",
                               "DUTY_CYCLE_OVERFLOW",
                               "TX_FREQ"};
    return names.at(static_cast<std::size_t>(refusal));
}

void ServerLog::tell(const std::string& line)
{
    if (std::exchange(last_, line) != line)
        report_("server " + server_ + ": " + line);
}

void ServerLog::tell_refusal(Refusal refusal, const DownlinkScheduler& downlinks)
{
    std::string reason = error_name(refusal);
    if (!downlinks.may_transmit())
        reason = "transmitting is off";
    else if (refusal == Refusal::too_long)
        reason = "it is longer than the band's rules allow";
    else if (refusal == Refusal::modem)
        reason = "there is no transmitter for its modulation";
    tell("refused a downlink: " + reason);
}

} // namespace gr::chirphop::gateway
