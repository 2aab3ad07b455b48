// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/basics/messages.h"

#include "base/require.h"
#include "modems/fsk.h"
#include "modems/lora.h"
#include "plans/concentrator.h"
#include "plans/limits.h"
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
constexpr std::size_t max_data_rates = 16;
constexpr std::size_t max_concentrators = 8;
constexpr std::int64_t max_freq_hz = 10'000'000'000;
constexpr int max_rx_delay_s = 15;
enum DeviceClass { class_a, class_b, class_c };

/// An empty list for one that is missing or null.
Json list_in(const Json& message, const char* key)
{
    const Json list = message.value(key, Json());
    require(list.is_null() || list.is_array(), "{} must be a list", key);
    return list.is_null() ? Json::array() : list;
}

/// Servers write 64-bit numbers with a sign or without.
std::uint64_t word_in(const Json& value, const char* key)
{
    require(value.is_number_integer(), "{} must be a whole number", key);
    return value.get<std::uint64_t>();
}

/// Keeps to the spreading factors that the region has for uplinks, which saves their receivers.
void narrow_to(const std::vector<RouterConfig::DataRate>& rates, std::vector<ChannelSpec>& channels)
{
    for (ChannelSpec& channel : channels) {
        std::vector<int> sfs;
        std::copy_if(channel.sfs.begin(), channel.sfs.end(), std::back_inserter(sfs), [&](int sf) {
            return std::any_of(rates.begin(), rates.end(), [&](const RouterConfig::DataRate& rate) {
                return rate.sf == sf && rate.bw_hz == channel.bw_hz && !rate.is_downlink_only;
            });
        });
        channel.sfs = sfs.empty() ? channel.sfs : sfs;
    }
}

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
                       {"JoinEui", eui_text(join_eui)},
                       {"DevEui", eui_text(reader.bytes(8))},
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

/// `prefix` is RX1, RX2, or for class B empty.
Window window_in(const Json& message, const std::string& prefix, const RouterConfig& config,
                 Session session)
{
    const std::int64_t rate =
        whole_number(message.at(prefix + "DR"), 0,
                     static_cast<std::int64_t>(config.data_rates.size()) - 1, "the data rate");
    const std::int64_t freq_hz =
        whole_number(message.at(prefix + "Freq"), 0, max_freq_hz, "the frequency");
    DownlinkRequest request;
    request.freq_hz = static_cast<double>(freq_hz);
    request.power_dbm = config.max_eirp_dbm;
    request.transmitter = transmitter_for(config.data_rates[rate]);
    request.payload = parse_hex(message.at("pdu"));
    check_size(request);
    const Json answer{{"msgtype", "dntxed"},
                      {"diid", message.at("diid")},
                      {"DevEui", message.value("DevEui", "00-00-00-00-00-00-00-00")},
                      {"rctx", 0},
                      {"gpstime", 0},
                      {"DR", rate},
                      {"Freq", freq_hz}};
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

RouterConfig::RouterConfig(const Json& message)
{
    for (const Json& rate : list_in(message, "DRs"))
        data_rates.push_back(
            {static_cast<int>(whole_number(rate.at(0), -2, lora::max_sf, "a spreading factor")),
             1e3 * static_cast<double>(whole_number(rate.at(1), 0, 2000, "a bandwidth")),
             rate.at(2) != 0});
    require(!data_rates.empty() && data_rates.size() <= max_data_rates,
            "it must have 1 to {} data rates", max_data_rates);
    for (const Json& net_id : list_in(message, "NetID"))
        net_ids.push_back(whole_number(net_id, 0, 0xFFFFFF, "a NetID"));
    for (const Json& range : list_in(message, "JoinEui"))
        join_euis.emplace_back(word_in(range.at(0), "a JoinEUI"),
                               word_in(range.at(1), "a JoinEUI"));
    if (message.value("max_eirp", Json()).is_number() && message["max_eirp"] > 0)
        max_eirp_dbm = message["max_eirp"];

    plan.sync_word = lorawan::sync_word;
    plan.protocol = "lorawan";
    if (const Json band = list_in(message, "freq_range"); !band.empty())
        plan.transmit = {
            static_cast<double>(whole_number(band.at(0), 0, max_freq_hz, "freq_range")),
            static_cast<double>(whole_number(band.at(1), 0, max_freq_hz, "freq_range"))};
    require(!plan.transmit || (plan.transmit->low_hz >= min_carrier_hz &&
                               plan.transmit->low_hz < plan.transmit->high_hz),
            "freq_range is no band");
    const Json concentrators =
        list_in(message, message.contains("sx1302_conf") ? "sx1302_conf" : "sx1301_conf");
    require(concentrators.size() <= max_concentrators, "it has more than {} concentrators",
            max_concentrators);
    for (const Json& concentrator : concentrators)
        add_concentrator_channels(concentrator, plan);
    for (auto& [modem, channels] : plan.channels)
        narrow_to(data_rates, channels);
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
        {"gpstime", 0},
        {"fts", -1},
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
        window.request.set_time(time);
    };
    const std::uint64_t xtime = word_in(message.value("xtime", Json(0)), "xtime");
    if (device_class == class_b) {
        add("", When::gps_time, {});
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

} // namespace gr::chirphop::gateway::basics
