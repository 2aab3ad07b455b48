// SPDX-License-Identifier: GPL-3.0-or-later

#include "hosts/meshcore_commands.h"

#include "protocols/bytes.h"

namespace gr::chirphop::hosts {
namespace {

using protocols::joined;
using protocols::little_endian;

enum Command : std::uint8_t {
    set_radio = 0x09,
    set_power,
    get_radio,
    get_power,
    get_rssi,
    get_busy,
    get_airtime,
    get_noise,
    get_version,
    get_counts,
    get_name = 0x16,
    ping,
    set_reports = 0x19,
    get_reports,
    answer_bit = 0x80,
    done = 0xF0,
    failed,
    has_sent = 0xF8,
    has_received
};
enum Failure : std::uint8_t { wrong_length = 1, wrong_value, unavailable, unknown_command = 5 };

/// Coding rates are 4/5 to 4/8, by their denominators.
constexpr int first_denominator = 5;
constexpr int last_denominator = 8;
constexpr std::uint8_t protocol_version = 1;

Bytes signed_byte(double value)
{
    return little_endian(std::lround(std::clamp(value, -128.0, 127.0)), 1);
}

Bytes change_radio(protocols::ByteReader& data, LocalRadio& radio)
{
    const auto freq_hz = static_cast<double>(data.number(4));
    const auto bw_hz = static_cast<double>(data.number(4));
    const auto sf = static_cast<int>(data.number(1));
    const auto denominator = static_cast<int>(data.number(1));
    if (denominator < first_denominator || denominator > last_denominator)
        return {failed, wrong_value};
    radio.set_lora(
        {freq_hz, bw_hz, sf, static_cast<lora::CodingRate>(denominator - first_denominator)});
    return {done};
}

/// Without the answer's code. Nothing if it is no question, or one that has no answer here.
std::optional<Bytes> answer_question(std::uint8_t code, protocols::ByteReader& data,
                                     LocalRadio& radio, bool wants_reports)
{
    const LocalRadio::State state = radio.state();
    switch (code) {
    case get_radio:
        if (const std::optional<LocalRadio::Lora> lora = radio.lora())
            return joined({little_endian(std::llround(lora->freq_hz), 4),
                           little_endian(std::llround(lora->bw_hz), 4), little_endian(lora->sf, 1),
                           little_endian(first_denominator + static_cast<int>(lora->cr), 1)});
        return std::nullopt;
    case get_power:
        if (const std::optional<double> power_dbm = radio.power_dbm())
            return signed_byte(*power_dbm);
        return std::nullopt;
    case get_rssi:
        return signed_byte(state.power_dbm);
    case get_busy:
        return little_endian(radio.transceiver().is_busy() ? 1 : 0, 1);
    case get_airtime:
        return little_endian(
            std::llround(1e3 * radio.transceiver().channel().transmitter.airtime_s(data.number(1))),
            4);
    case get_noise:
        return little_endian(std::lround(state.noise_dbm), 2);
    case get_version:
        return Bytes{protocol_version, 0};
    case get_counts:
        return joined({little_endian(state.received, 4), little_endian(state.sent, 4),
                       little_endian(state.failed, 4)});
    case get_name:
        return protocols::bytes_of("chirphop");
    case ping:
        return Bytes{};
    case get_reports:
        return little_endian(wants_reports ? 1 : 0, 1);
    default:
        return std::nullopt;
    }
}

Bytes carry_out(protocols::ByteReader& data, LocalRadio& radio, bool& wants_reports)
{
    const auto code = static_cast<std::uint8_t>(data.number(1));
    if (code == set_radio)
        return change_radio(data, radio);
    if (code == set_power) {
        radio.set_power_dbm(static_cast<std::int8_t>(data.number(1)));
        return {done};
    }
    if (code == set_reports) {
        wants_reports = data.number(1) != 0;
        return {answer_bit | get_reports, wants_reports};
    }
    if (const std::optional<Bytes> answer = answer_question(code, data, radio, wants_reports))
        return joined({little_endian(code | answer_bit, 1), *answer});
    // The others are for a node's identity, its ciphers, its sensors and its restart.
    return {failed, code >= 1 && code <= get_reports ? unavailable : unknown_command};
}

} // namespace

Bytes answer_command(const Bytes& command, LocalRadio& radio, bool& wants_reports)
{
    protocols::ByteReader data(command);
    try {
        return carry_out(data, radio, wants_reports);
    } catch (const protocols::Malformed&) {
        return {failed, wrong_length};
    } catch (const std::invalid_argument&) {
        return {failed, wrong_value};
    }
}

Bytes signal_report(double snr_db, double rssi_dbm)
{
    return joined({{has_received}, signed_byte(4 * snr_db), signed_byte(rssi_dbm)});
}

Bytes sending_report(bool is_sent) { return {has_sent, is_sent}; }

} // namespace gr::chirphop::hosts
