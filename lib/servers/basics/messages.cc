// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/basics/messages.h"

#include "base/require.h"
#include "modems/fsk.h"
#include "modems/lora.h"
#include "protocols/lorawan/packet.h"
#include "protocols/lorawan/reader.h"
#include "text/text.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gr::chirphop::gateway::basics {
namespace {

using Json = nlohmann::json;
namespace lorawan = protocols::lorawan;
using protocols::ByteReader;

constexpr int time_bits = 48;
constexpr std::int64_t time_mask = (std::int64_t{1} << time_bits) - 1;
constexpr int max_rx_delay_s = 15;
enum DeviceClass { class_a, class_b, class_c };

std::string eui_text(const Bytes& on_air)
{
    return fmt::format("{:02X}", fmt::join(on_air.rbegin(), on_air.rend(), "-"));
}

std::int32_t signed_word(const Bytes& bytes)
{
    return static_cast<std::int32_t>(ByteReader(bytes).number(4));
}

std::optional<Json> join_request_of(const Bytes& packet, const RouterConfig& config)
{
    ByteReader reader(packet);
    const std::int64_t mhdr = reader.number(1);
    const Bytes join_eui = reader.bytes(8);
    const Json message{{"msgtype", "jreq"},
                       {"MHdr", mhdr},
                       {"Join" + config.eui_spelling, eui_text(join_eui)},
                       {"Dev" + config.eui_spelling, eui_text(reader.bytes(8))},
                       {"DevNonce", reader.number(2)},
                       {"MIC", signed_word(reader.bytes(4))}};
    const std::uint64_t number = std::stoull(lorawan::identifier(join_eui), nullptr, 16);
    const bool is_wanted =
        config.join_euis.empty() ||
        std::any_of(config.join_euis.begin(), config.join_euis.end(), [&](const auto& range) {
            return number >= range.first && number <= range.second;
        });
    return is_wanted && reader.left() == 0 ? std::optional(message) : std::nullopt;
}

std::optional<Json> data_frame_of(const Bytes& packet, const RouterConfig& config)
{
    const lorawan::DataFrame frame(packet);
    // Basics Station compares only seven bits, as LoRaWAN 1.0 did. Either rule will do.
    const auto owns = [&](std::int64_t net_id) {
        return net_id == lorawan::net_id_of(frame.dev_addr) ||
               (net_id & 0x7F) == frame.dev_addr.back() >> 1;
    };
    if (!config.net_ids.empty() && std::none_of(config.net_ids.begin(), config.net_ids.end(), owns))
        return std::nullopt;
    return Json{{"msgtype", "updf"},
                {"MHdr", packet.front()},
                {"DevAddr", signed_word(frame.dev_addr)},
                {"FCtrl", frame.fctrl},
                {"FCnt", frame.fcnt},
                {"FOpts", to_hex(frame.fopts)},
                {"FPort", frame.fport.value_or(-1)},
                {"FRMPayload", to_hex(frame.frm_payload)},
                {"MIC", signed_word(frame.mic)}};
}

std::optional<Json> fields_of(const Bytes& packet, const RouterConfig& config)
{
    try {
        switch (lorawan::type_of(packet)) {
        case lorawan::Type::join_request:
            return join_request_of(packet, config);
        case lorawan::Type::unconfirmed_up:
        case lorawan::Type::confirmed_up:
            return data_frame_of(packet, config);
        case lorawan::Type::proprietary:
            return Json{{"msgtype", "propdf"}, {"FRMPayload", to_hex(packet)}};
        default:
            return std::nullopt;
        }
    } catch (const protocols::Malformed&) {
        return std::nullopt;
    }
}

std::optional<std::size_t> data_rate_of(const Record& frame, const RouterConfig& config)
{
    const std::string modem = frame.text("modem");
    for (std::size_t index = 0; index < config.data_rates.size(); ++index) {
        const RouterConfig::DataRate& rate = config.data_rates[index];
        const bool is_it =
            modem == "lora" ? rate.sf == frame.integer("sf") && rate.bw_hz == frame.number("bw_hz")
                            : modem == "fsk" && rate.sf == 0;
        if (is_it && !rate.is_downlink_only)
            return index;
    }
    return std::nullopt;
}

Transmitter transmitter_for(const RouterConfig::DataRate& rate)
{
    require(rate.sf >= 0, "its data rate is not in use");
    if (rate.sf == 0)
        return fsk::transmitter_for({});
    lora::Format format{rate.sf, rate.bw_hz};
    format.sync_word = lorawan::sync_word;
    format.invert_iq = true;
    format.crc = false;
    format.check();
    return lora::transmitter_for(format);
}

/// Without its time. `prefix` is RX1, RX2, or for class B empty.
DownlinkRequest request_in(const Json& message, const std::string& prefix,
                           const RouterConfig& config)
{
    DownlinkRequest request;
    request.freq_hz = static_cast<double>(
        whole_number(message.at(prefix + "Freq"), 0, max_freq_hz, "the frequency"));
    request.power_dbm = config.power_dbm_at(request.freq_hz);
    request.transmitter = transmitter_for(config.data_rate(message.at(prefix + "DR")));
    request.payload = parse_hex(message.at("pdu"));
    request.keeps_rules = true;
    request.server_rules = std::make_shared<BandRules>(config.plan.rules);
    request.server_range = config.range;
    check_size(request);
    return request;
}

std::int64_t gps_us_in(const Json& message)
{
    return whole_number(message.value("gpstime", Json(0)), 0, max_gps_us, "gpstime");
}

Window window_in(const Json& message, const std::string& prefix, const RouterConfig& config,
                 Session session)
{
    DownlinkRequest request = request_in(message, prefix, config);
    const Json& id = message.at(message.contains("diid") ? "diid" : "seqno");
    const Json answer{{"msgtype", "dntxed"},
                      {"diid", id},
                      {"seqno", id},
                      {"Dev" + config.eui_spelling,
                       message.value("DevEui", message.value("DevEUI", "00-00-00-00-00-00-00-00"))},
                      {"rctx", 0},
                      {"gpstime", prefix.empty() ? gps_us_in(message) : 0},
                      {"DR", message.at(prefix + "DR")},
                      {"Freq", std::llround(request.freq_hz)}};
    return {std::move(request), [answer, session](double time_s) {
                Json timed = answer;
                timed.update({{"xtime", session.xtime_at(Timestamp(time_s))}, {"txtime", time_s}});
                return timed.dump();
            }};
}

} // namespace

std::int64_t Session::xtime_at(const Timestamp& time) const
{
    return number << time_bits | (time.microseconds() & time_mask);
}

Timestamp Session::time_of(std::int64_t xtime, double now_s) const
{
    require(xtime >> time_bits == number, "it answers an uplink from before the radio was opened");
    constexpr std::int64_t half = time_mask / 2 + 1;
    const Timestamp now(now_s);
    const std::int64_t ahead_us = ((xtime - xtime_at(now) + half) & time_mask) - half;
    return Timestamp::from_microseconds(now.microseconds() + ahead_us);
}

std::string discovery_request(const Bytes& eui)
{
    std::string groups = to_hex(eui);
    for (const std::size_t place : {12, 8, 4})
        groups.insert(place, ":");
    return Json{{"router", groups}}.dump();
}

std::string discovered_uri(const Json& message)
{
    const std::string refusal = message.value("error", "");
    require(refusal.empty(), "it refuses this gateway: {}", refusal);
    return message.at("uri");
}

std::string version_message()
{
    // Servers choose their dialect by the station's version, so it is that of the protocol that is
    // spoken here.
    return Json{{"msgtype", "version"},   {"station", "2.0.6(chirphop)"},
                {"firmware", "chirphop"}, {"package", "chirphop"},
                {"model", "sdr"},         {"protocol", 2},
                {"features", ""}}
        .dump();
}

std::optional<std::string> uplink_message(const Uplink& uplink, const RouterConfig& config,
                                          Session session, double rssi_offset_db, double ref_time_s)
{
    const Record& frame = uplink.record;
    const std::optional<std::size_t> rate = data_rate_of(frame, config);
    std::optional<Json> message = fields_of(frame.bytes("payload"), config);
    if (!rate || !message || frame.text("crc") != "ok")
        return std::nullopt;
    const double snr_db = frame.number("snr_db");
    const Json upinfo{
        {"rctx", 0},
        {"xtime", session.xtime_at(uplink.end)},
        {"gpstime", uplink.gps_end.value_or(Timestamp{}).microseconds()},
        {"fts", uplink.fine_ns.value_or(-1)},
        {"rssi", std::lround(channel_dbm(frame.number("power_dbfs") + rssi_offset_db, snr_db))},
        {"snr", snr_db},
        {"rxtime", uplink.unix_end.value_or(Timestamp{}).seconds()}};
    message->update({{"DR", *rate},
                     {"Freq", std::llround(frame.number("freq_hz"))},
                     {"RefTime", ref_time_s},
                     {"upinfo", upinfo}});
    return message->dump();
}

std::vector<Window> windows_in(const Json& message, const RouterConfig& config, Session session,
                               double now_s)
{
    using When = DownlinkRequest::When;
    const std::int64_t device_class =
        whole_number(message.value("dC", Json(0)), class_a, class_c, "dC");
    std::vector<Window> windows;
    const auto add = [&](const std::string& prefix, When when, const Timestamp& time) {
        if (message.value(prefix + "Freq", Json(0)) == 0)
            return;
        Window& window = windows.emplace_back(window_in(message, prefix, config, session));
        window.request.when = when;
        if (when == When::gps_time)
            window.request.gps_time = time;
        else
            window.request.set_time(time);
    };
    const std::uint64_t xtime = word_in(message.value("xtime", Json(0)), "xtime");
    if (device_class == class_b) {
        add("", When::gps_time, Timestamp::from_microseconds(gps_us_in(message)));
    } else if (device_class == class_a || (xtime != 0 && message.contains("RX1Freq"))) {
        const std::int64_t delay_s =
            whole_number(message.value("RxDelay", Json(1)), 0, max_rx_delay_s, "RxDelay");
        const Timestamp rx1 = session.time_of(static_cast<std::int64_t>(xtime), now_s) +
                              static_cast<double>(std::max<std::int64_t>(1, delay_s));
        add("RX1", When::radio_time, rx1);
        add("RX2", When::radio_time, rx1 + 1);
    }
    if (device_class == class_c)
        add("RX2", When::now, {});
    require(!windows.empty(), "it names no receive window");
    return windows;
}

std::vector<DownlinkRequest> schedule_in(const Json& message, const RouterConfig& config,
                                         Session session, double now_s)
{
    std::vector<DownlinkRequest> requests;
    for (const Json& entry : list_in(message, "schedule")) {
        DownlinkRequest& request = requests.emplace_back(request_in(entry, "", config));
        if (const std::int64_t gps_us = gps_us_in(entry); gps_us > 0) {
            request.when = DownlinkRequest::When::gps_time;
            request.gps_time = Timestamp::from_microseconds(gps_us);
        } else {
            request.when = DownlinkRequest::When::radio_time;
            request.set_time(session.time_of(
                static_cast<std::int64_t>(word_in(entry.at("xtime"), "xtime")), now_s));
        }
    }
    return requests;
}

} // namespace gr::chirphop::gateway::basics
