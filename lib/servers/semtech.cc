// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/semtech.h"

#include "base/require.h"
#include "modems/fsk.h"
#include "modems/lora.h"
#include "text/base64.h"
#include "text/json.h"
#include "text/text.h"

#include <nlohmann/json.hpp>

namespace gr::chirphop::gateway {
namespace {

using Json = nlohmann::json;

/// Both ChirpStack and The Things Stack read these spellings.
std::string lr_fhss_rate(const std::string& cr)
{
    return cr == "1/3" ? "2/6" : cr == "2/3" ? "4/6" : cr == "1/2" ? "4/8" : cr;
}

/// An entry for each antenna. ChirpStack and The Things Stack then read these instead of the rxpk's
/// own levels, and need whole numbers for all but `lsnr`.
Json rsig_of(const Record& frame, int channel, double rssi_offset_db)
{
    Json rsig = Json::array();
    const Record::Nested* nested = frame.find_nested("antennas");
    const auto* antennas = nested ? std::get_if<std::vector<Record>>(&nested->content) : nullptr;
    if (antennas == nullptr)
        return rsig;
    for (const Record& antenna : *antennas) {
        const double snr_db = antenna.number("snr_db");
        const double signal_dbm = antenna.number("power_dbfs") + rssi_offset_db;
        rsig.push_back({{"ant", rsig.size()},
                        {"chan", channel},
                        {"rssic", std::lround(channel_dbm(signal_dbm, snr_db))},
                        {"rssis", std::lround(signal_dbm)},
                        {"lsnr", snr_db},
                        {"foff", std::lround(frame.number("cfo_hz"))}});
    }
    return rsig;
}

lora::Format format_in(const Json& txpk)
{
    const std::string rate = txpk.at("datr");
    const std::size_t width = rate.find("BW");
    require(rate.rfind("SF", 0) == 0 && width != std::string::npos, "datr must be like SF7BW125");
    lora::Format format;
    format.sf = parse_integer(rate.substr(2, width - 2)).value_or(0);
    format.bw_hz = lora::exact_bandwidth_hz(1e3 * parse_hertz(rate.substr(width + 2)).value_or(0));
    format.cr = from_name<lora::CodingRate>(txpk.value("codr", "4/5"));
    format.invert_iq = txpk.value("ipol", false);
    format.crc = !txpk.value("ncrc", false);
    format.implicit_header = txpk.value("nhdr", false);
    const auto preamble =
        static_cast<int>(whole_number(txpk.value("prea", Json(0)), 0, lora::max_preamble, "prea"));
    format.preamble = preamble == 0 ? format.preamble : std::max(preamble, lora::min_preamble);
    format.check();
    return format;
}

fsk::Format fsk_format_in(const Json& txpk)
{
    constexpr int most = 1000000;
    fsk::Format format;
    format.bit_rate = static_cast<int>(whole_number(txpk.at("datr"), 1, most, "datr"));
    format.deviation_hz = static_cast<double>(
        whole_number(txpk.value("fdev", Json(format.bit_rate / 2)), 1, most, "fdev"));
    if (const std::int64_t bytes = whole_number(txpk.value("prea", Json(0)), 0, most, "prea");
        bytes > 0)
        format.preamble = static_cast<int>(bytes);
    format.crc = !txpk.value("ncrc", false);
    format.check();
    return format;
}

Transmitter transmitter_in(const Json& txpk, int sync_word)
{
    const std::string modulation = txpk.value("modu", "LORA");
    if (modulation == "FSK")
        return fsk::transmitter_for(fsk_format_in(txpk));
    require(modulation == "LORA", "only LoRa and FSK are sent");
    lora::Format format = format_in(txpk);
    format.sync_word = sync_word;
    return lora::transmitter_for(format);
}

DownlinkRequest txpk_in(const Json& object, int sync_word, double now_s)
{
    using When = DownlinkRequest::When;
    DownlinkRequest txpk;
    if (!object.value("imme", false)) {
        require(object.contains("tmst") || object.contains("tmms"),
                "it has neither imme, tmst nor tmms");
        txpk.when = object.contains("tmst") ? When::radio_time : When::gps_time;
        const double counter = object.value("tmst", 0.0);
        require(counter >= 0 && counter <= UINT32_MAX, "tmst must fit in 32 bits");
        const Timestamp now(now_s);
        // The difference wraps as the counter does.
        const auto ahead_us =
            static_cast<std::int32_t>(static_cast<std::uint32_t>(counter) - counter_at(now));
        txpk.set_time(Timestamp::from_microseconds(now.microseconds() + ahead_us));
        if (txpk.when == When::gps_time)
            txpk.gps_time = Timestamp::from_microseconds(
                1000 * whole_number(object["tmms"], 0, max_gps_us / 1000, "tmms"));
    }
    txpk.freq_hz = std::round(1e6 * object.at("freq").get<double>());
    if (object.contains("powe"))
        txpk.power_dbm = whole_number(object["powe"], -128, 127, "powe");
    txpk.transmitter = transmitter_in(object, sync_word);
    const std::optional<Bytes> payload = parse_base64(object.at("data"));
    require(payload.has_value(), "data is not Base64");
    txpk.payload = payload.value_or(Bytes{});
    require(!object.contains("size") || object["size"] == txpk.payload.size(),
            "size is not that of data");
    check_size(txpk);
    return txpk;
}

} // namespace

std::string datagram_of(DatagramType type, std::uint16_t token, const Bytes& eui,
                        const std::string& json)
{
    std::string datagram{semtech_version, static_cast<char>(token >> 8), static_cast<char>(token),
                         type};
    return datagram.append(eui.begin(), eui.end()).append(json);
}

std::uint32_t counter_at(const Timestamp& time)
{
    return static_cast<std::uint32_t>(time.microseconds());
}

std::optional<std::string> rxpk_json(const Uplink& uplink, int channel, double rssi_offset_db)
{
    const Record& frame = uplink.record;
    const std::string modem = frame.text("modem");
    if (modem != "lora" && modem != "lr-fhss" && modem != "fsk")
        return std::nullopt;
    const Bytes payload = frame.bytes("payload");
    const std::string crc = frame.text("crc");
    const double snr_db = frame.number("snr_db");
    const double signal_dbm = frame.number("power_dbfs") + rssi_offset_db;
    Json rxpk{{"tmst", counter_at(uplink.end)},
              {"freq", std::round(frame.number("freq_hz")) / 1e6},
              {"chan", channel},
              {"rfch", 0},
              {"stat", crc == "ok"     ? 1
                       : crc == "none" ? 0
                                       : -1},
              {"rssi", std::lround(channel_dbm(signal_dbm, snr_db))},
              {"rssis", std::lround(signal_dbm)},
              {"lsnr", snr_db},
              {"foff", std::lround(frame.number("cfo_hz"))},
              {"size", payload.size()},
              {"data", to_base64(payload)}};
    if (uplink.unix_end)
        rxpk["time"] = utc_text(uplink.unix_end->seconds());
    if (uplink.gps_end)
        rxpk["tmms"] = uplink.gps_end->microseconds() / 1000;
    if (uplink.fine_ns)
        rxpk["ftime"] = *uplink.fine_ns;
    if (Json rsig = rsig_of(frame, channel, rssi_offset_db); !rsig.empty())
        rxpk["rsig"] = std::move(rsig);
    const double khz = frame.number("bw_hz") / 1e3;
    if (modem == "lora")
        rxpk.update({{"modu", "LORA"},
                     {"datr", fmt::format("SF{}BW{:.4g}", frame.integer("sf"), khz)},
                     {"codr", frame.text("cr")}});
    else if (modem == "fsk")
        rxpk.update({{"modu", "FSK"}, {"datr", frame.integer("bit_rate")}});
    else
        rxpk.update({{"modu", "LR-FHSS"},
                     {"datr", fmt::format("M0CW{:.0f}", khz)},
                     {"codr", lr_fhss_rate(frame.text("cr"))},
                     {"hpw", frame.text("grid") == "3.9k" ? 8 : 52}});
    return Json{{"rxpk", Json::array({rxpk})}}.dump(-1, ' ', true, Json::error_handler_t::replace);
}

std::string stat_json(const Statistics& statistics, double unix_time_s)
{
    const std::string time = utc_text(unix_time_s);
    const double share = static_cast<double>(statistics.acknowledged) /
                         static_cast<double>(std::max<std::int64_t>(1, statistics.pushed));
    Json stat{{"time", time.substr(0, 10) + " " + time.substr(11, 8) + " GMT"},
              {"rxnb", statistics.heard},
              {"rxok", statistics.good},
              {"rxfw", statistics.forwarded},
              {"ackr", std::round(1000 * std::min(share, 1.0)) / 10},
              {"dwnb", statistics.downlinks},
              {"txnb", statistics.sent}};
    if (const std::optional<Location>& place = statistics.location)
        stat.update({{"lati", place->latitude_deg},
                     {"long", place->longitude_deg},
                     {"alti", std::lround(place->height_m)}});
    return Json{{"stat", stat}}.dump();
}

std::string txpk_ack_json(const DownlinkVerdict& verdict)
{
    // The Things Stack takes an answer without "error" for a failure.
    if (verdict.power_dbm)
        return Json{
            {"txpk_ack",
             {{"error", "NONE"}, {"warn", "TX_POWER"}, {"value", std::lround(*verdict.power_dbm)}}}}
            .dump();
    return Json{{"txpk_ack", {{"error", error_name(verdict.refusal)}}}}.dump();
}

DownlinkRequest parse_txpk(const std::string& text, int sync_word, double now_s)
{
    try {
        return txpk_in(parse_message(text).at("txpk"), sync_word, now_s);
    } catch (const std::exception& error) {
        throw std::invalid_argument(quoted_reason(plain_reason(error)));
    }
}

} // namespace gr::chirphop::gateway
