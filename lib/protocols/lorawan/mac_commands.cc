// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/lorawan/mac_commands.h"

#include "protocols/bytes.h"

#include <algorithm>
#include <map>

namespace gr::chirphop::protocols::lorawan {
namespace {

/// Bits of a command's data, which is read as one little-endian number. A single bit is a flag.
struct Field {
    const char* key;
    int lowest_bit;
    int bit_count;
    int unit = 1;
    bool is_signed = false;
    std::optional<int> zero_means{};
};

struct Command {
    const char* name;
    std::size_t bytes = 0;
    std::vector<Field> fields{};
};

constexpr int hz_a_step = 100;
constexpr int ms_a_ping_slot = 30;
/// This downlink command gives a relay a device's root key, after 10 other bytes.
constexpr std::uint8_t update_uplink_list = 0x43;
constexpr std::ptrdiff_t bytes_before_key = 10;

/// By command identifier: section 5 of the specification 1.1, its chapters on classes B and C, the
/// beacon timing of 1.0.2, and from 0x40 the relay specification TS011.
const std::map<std::int64_t, Command>& commands(bool is_downlink)
{
    static const std::map<std::int64_t, Command> up{
        {0x01, {"ResetInd", 1, {{"minor_version", 0, 4}}}},
        {0x02, {"LinkCheckReq"}},
        {0x03,
         {"LinkADRAns",
          1,
          {{"power_ack", 2, 1}, {"data_rate_ack", 1, 1}, {"channel_mask_ack", 0, 1}}}},
        {0x04, {"DutyCycleAns"}},
        {0x05,
         {"RXParamSetupAns",
          1,
          {{"rx1_offset_ack", 2, 1}, {"rx2_data_rate_ack", 1, 1}, {"channel_ack", 0, 1}}}},
        {0x06, {"DevStatusAns", 2, {{"battery", 0, 8}, {"margin_db", 8, 6, 1, true}}}},
        {0x07, {"NewChannelAns", 1, {{"data_rate_ack", 1, 1}, {"frequency_ack", 0, 1}}}},
        {0x08, {"RXTimingSetupAns"}},
        {0x09, {"TxParamSetupAns"}},
        {0x0A, {"DlChannelAns", 1, {{"uplink_exists", 1, 1}, {"frequency_ack", 0, 1}}}},
        {0x0B, {"RekeyInd", 1, {{"minor_version", 0, 4}}}},
        {0x0C, {"ADRParamSetupAns"}},
        {0x0D, {"DeviceTimeReq"}},
        {0x0F, {"RejoinParamSetupAns", 1, {{"time_ack", 0, 1}}}},
        {0x10, {"PingSlotInfoReq", 1, {{"periodicity", 0, 3}}}},
        {0x11, {"PingSlotChannelAns", 1, {{"data_rate_ack", 1, 1}, {"frequency_ack", 0, 1}}}},
        {0x12, {"BeaconTimingReq"}},
        {0x13, {"BeaconFreqAns", 1, {{"frequency_ack", 0, 1}}}},
        {0x20, {"DeviceModeInd", 1, {{"class", 0, 8}}}},
        {0x40, {"RelayConfAns", 1}},
        {0x41, {"EndDeviceConfAns", 1}},
        {0x43, {"UpdateUplinkListAns"}},
        {0x44, {"CtrlUplinkListAns", 5, {{"index_ack", 0, 1}, {"wake_up_fcnt", 8, 32}}}},
        {0x45, {"ConfigureFwdLimitAns"}},
        {0x46, {"NotifyNewEndDeviceReq", 6}}};
    static const std::map<std::int64_t, Command> down{
        {0x01, {"ResetConf", 1, {{"minor_version", 0, 4}}}},
        {0x02, {"LinkCheckAns", 2, {{"margin_db", 0, 8}, {"gateways", 8, 8}}}},
        {0x03,
         {"LinkADRReq",
          4,
          {{"data_rate", 4, 4},
           {"tx_power", 0, 4},
           {"channel_mask", 8, 16},
           {"mask_control", 28, 3},
           {"transmissions", 24, 4}}}},
        {0x04, {"DutyCycleReq", 1, {{"max_duty_cycle", 0, 4}}}},
        {0x05,
         {"RXParamSetupReq",
          4,
          {{"rx1_offset", 4, 3}, {"rx2_data_rate", 0, 4}, {"freq_hz", 8, 24, hz_a_step}}}},
        {0x06, {"DevStatusReq"}},
        {0x07,
         {"NewChannelReq",
          5,
          {{"channel", 0, 8},
           {"freq_hz", 8, 24, hz_a_step},
           {"min_data_rate", 32, 4},
           {"max_data_rate", 36, 4}}}},
        {0x08, {"RXTimingSetupReq", 1, {{"delay_s", 0, 4, 1, false, 1}}}},
        {0x09,
         {"TxParamSetupReq",
          1,
          {{"downlink_dwell", 5, 1}, {"uplink_dwell", 4, 1}, {"max_eirp", 0, 4}}}},
        {0x0A, {"DlChannelReq", 4, {{"channel", 0, 8}, {"freq_hz", 8, 24, hz_a_step}}}},
        {0x0B, {"RekeyConf", 1, {{"minor_version", 0, 4}}}},
        {0x0C, {"ADRParamSetupReq", 1, {{"limit_exponent", 4, 4}, {"delay_exponent", 0, 4}}}},
        {0x0D, {"DeviceTimeAns", 5, {{"gps_time_s", 0, 32}, {"fraction_256ths", 32, 8}}}},
        {0x0E,
         {"ForceRejoinReq",
          2,
          {{"period", 11, 3}, {"max_retries", 8, 3}, {"rejoin_type", 4, 3}, {"data_rate", 0, 4}}}},
        {0x0F, {"RejoinParamSetupReq", 1, {{"max_time", 4, 4}, {"max_count", 0, 4}}}},
        {0x10, {"PingSlotInfoAns"}},
        {0x11, {"PingSlotChannelReq", 4, {{"freq_hz", 0, 24, hz_a_step}, {"data_rate", 24, 4}}}},
        {0x12, {"BeaconTimingAns", 3, {{"delay_ms", 0, 16, ms_a_ping_slot}, {"channel", 16, 8}}}},
        {0x13, {"BeaconFreqReq", 3, {{"freq_hz", 0, 24, hz_a_step}}}},
        {0x20, {"DeviceModeConf", 1, {{"class", 0, 8}}}},
        {0x40, {"RelayConfReq", 5, {{"second_freq_hz", 16, 24, hz_a_step}}}},
        {0x41, {"EndDeviceConfReq", 6, {{"second_freq_hz", 24, 24, hz_a_step}}}},
        {update_uplink_list, {"UpdateUplinkListReq", 26}},
        {0x44, {"CtrlUplinkListReq", 1, {{"index", 0, 4}}}},
        {0x45, {"ConfigureFwdLimitReq", 5}}};
    return is_downlink ? down : up;
}

Record::Value value_of(const Field& field, std::int64_t data)
{
    if (field.bit_count == 1)
        return bit(data, field.lowest_bit);
    const std::int64_t value = bits(data, field.lowest_bit, field.bit_count);
    if (value == 0 && field.zero_means)
        return std::int64_t{*field.zero_means};
    const bool is_negative = field.is_signed && bit(value, field.bit_count - 1);
    return field.unit * (is_negative ? value - (std::int64_t{1} << field.bit_count) : value);
}

/// Bytes that cannot be parsed may have that command anywhere among them, whole or cut short.
bool may_show_key(std::int64_t cid, const Bytes& rest)
{
    return cid == update_uplink_list ||
           rest.end() - std::find(rest.begin(), rest.end(), update_uplink_list) >
               1 + bytes_before_key;
}

} // namespace

std::vector<Record> mac_commands_in(const Bytes& bytes, bool is_downlink)
{
    std::vector<Record> found;
    for (ByteReader reader(bytes); reader.left() > 0;) {
        const std::int64_t cid = reader.number(1);
        const auto known = commands(is_downlink).find(cid);
        if (known == commands(is_downlink).end() || known->second.bytes > reader.left()) {
            found.push_back({{"name", std::string("unknown")}, {"cid", cid}});
            if (const Bytes rest = reader.rest(); !is_downlink || !may_show_key(cid, rest))
                found.back().set("data", rest);
            break;
        }
        const Command& command = known->second;
        const Bytes data = reader.bytes(command.bytes);
        Record& record =
            found.emplace_back(Record{{"name", std::string(command.name)}, {"cid", cid}});
        for (const Field& field : command.fields)
            record.set(field.key, value_of(field, ByteReader(data).number(data.size())));
        if (!is_downlink || cid != update_uplink_list)
            record.set("data", data);
    }
    return found;
}

} // namespace gr::chirphop::protocols::lorawan
