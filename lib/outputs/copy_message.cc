// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/copy_message.h"

#include <gnuradio/chirphop/modem.h>

#include "base/require.h"
#include "outputs/mqtt_client.h"
#include "text/base64.h"
#include "text/json_line.h"

#include <nlohmann/json.hpp>

#include <numeric>

namespace gr::chirphop {
namespace {

/// A soft value is one byte, in these steps from this least value up.
constexpr float soft_step = 0.25F;
constexpr float least_coded_value = -16;
/// Each symbol keeps as many of its likeliest values as fit in this, within these limits.
constexpr int pruned_bytes = 3072;
constexpr int min_kept = 4;
constexpr int max_kept = 32;
constexpr int bytes_a_value = 3;
/// More than any frame has.
constexpr std::size_t max_soft_values = 1 << 21;
/// Older ones are of no use to a combiner.
constexpr std::size_t max_waiting_copies = 64;

std::uint8_t coded(double value)
{
    return static_cast<std::uint8_t>(
        std::lround(std::clamp((value - least_coded_value) / soft_step, 0.0, 255.0)));
}

float decoded(std::uint8_t byte)
{
    return least_coded_value + soft_step * static_cast<float>(byte);
}

/// The values that are left out share one soft value, which keeps the sum of their likelihoods.
void append_pruned(Bytes& bytes, const lora::SoftSymbol& symbol, int kept)
{
    std::vector<int> order(symbol.size());
    std::iota(order.begin(), order.end(), 0);
    std::nth_element(order.begin(), order.begin() + kept, order.end(),
                     [&](int a, int b) { return symbol[a] > symbol[b]; });
    double rest = 0;
    for (auto value = order.begin() + kept; value != order.end(); ++value)
        rest += std::exp(static_cast<double>(symbol[*value]));
    bytes.push_back(coded(std::log(rest / static_cast<double>(symbol.size() - kept))));
    for (auto value = order.begin(); value != order.begin() + kept; ++value)
        bytes.insert(bytes.end(),
                     {static_cast<std::uint8_t>(*value >> 8),
                      static_cast<std::uint8_t>(*value & 0xFF), coded(symbol[*value])});
}

lora::SoftSymbols unpruned(const Record& message)
{
    const int values = message.integer("values");
    const int kept = message.integer("kept");
    const Bytes bytes = parse_base64(message.text("soft")).value_or(Bytes{});
    require(kept >= 1 && kept <= max_kept && kept < values, "'kept' or 'values' is out of range");
    const std::size_t size = 1 + bytes_a_value * kept;
    require(!bytes.empty() && bytes.size() % size == 0 &&
                bytes.size() / size * values <= max_soft_values,
            "'soft' does not hold whole symbols, or holds too many");
    lora::SoftSymbols symbols;
    for (std::size_t first = 0; first < bytes.size(); first += size) {
        lora::SoftSymbol& symbol = symbols.emplace_back(values, decoded(bytes[first]));
        for (std::size_t at = first + 1; at < first + size; at += bytes_a_value) {
            const int value = bytes[at] << 8 | bytes[at + 1];
            require(value < values, "'soft' names a value that no symbol has");
            symbol[value] = decoded(bytes[at + 2]);
        }
    }
    return symbols;
}

/// The plain keys of a JSON object.
Record record_in(const std::string& text)
{
    require(text.size() <= max_copy_message_bytes, "it has more than {} bytes",
            max_copy_message_bytes);
    const auto is_shallow = [](int depth, auto /*event*/, auto& /*value*/) { return depth <= 1; };
    const nlohmann::json object = nlohmann::json::parse(text, is_shallow, false);
    require(object.is_object(), "it is not a JSON object");
    Record record;
    for (const auto& [key, value] : object.items())
        if (value.is_boolean())
            record.set(key, value.get<bool>());
        else if (value.is_number_integer())
            record.set(key, value.get<std::int64_t>());
        else if (value.is_number())
            record.set(key, value.get<double>());
        else if (value.is_string())
            record.set(key, value.get<std::string>());
    return record;
}

double bounded(const Record& message, const char* key, double least, double greatest)
{
    const double value = message.number(key);
    require(value >= least && value <= greatest, "'{}' must be {} to {}", key, least, greatest);
    return value;
}

/// All that the frames of every modem have.
Frame frame_in(const Record& message)
{
    constexpr double max_s = 1e11;
    constexpr double max_hz = 1e11;
    constexpr double max_db = 500;
    Frame frame;
    frame.payload.resize(
        static_cast<std::size_t>(bounded(message, "length", 0, lora::max_payload_bytes)));
    frame.sample = std::llround(bounded(message, "sample", -1e18, 1e18));
    frame.time_s = bounded(message, "time_s", -max_s, max_s);
    frame.duration_s = bounded(message, "duration_s", 0, 1e4);
    frame.freq_hz = bounded(message, "freq_hz", -max_hz, max_hz);
    frame.bw_hz = bounded(message, "bw_hz", 1, max_hz);
    frame.cfo_hz = bounded(message, "cfo_hz", -max_hz, max_hz);
    frame.snr_db = bounded(message, "snr_db", -max_db, max_db);
    frame.power_dbfs = bounded(message, "power_dbfs", -max_db, max_db);
    frame.rx_time = Timestamp(bounded(message, "rx_time_s", -max_s, max_s));
    frame.unix_time = Timestamp(bounded(message, "unix_time_s", 0, max_s));
    return frame;
}

} // namespace

const CopyCodes& all_copy_codes()
{
    static const CopyCodes codes = [] {
        std::vector<ModemConfig> configs;
        for (const Modem& modem : modems())
            configs.push_back(modem.receiver(TextSettings({}), true));
        return copy_codes_of(configs);
    }();
    return codes;
}

Record copy_message(const Frame& copy)
{
    const SoftCopy& soft = *copy.copy;
    const auto values = static_cast<int>(soft.symbols.front().size());
    const int room = (pruned_bytes / static_cast<int>(soft.symbols.size()) - 1) / bytes_a_value;
    const int kept = std::min(std::clamp(room, min_kept, max_kept), values - 1);
    Bytes bytes;
    for (const lora::SoftSymbol& symbol : soft.symbols)
        append_pruned(bytes, symbol, kept);

    Record message{
        {"version", std::int64_t{copy_message_version}},
        {"topic", copy.modem() + "/" + all_copy_codes().at(copy.modem())->kind_of(copy)}};
    message.update(
        record_of(copy).without({"payload", "crc", "refusal", "repaired", "corrected_symbols",
                                 "spc", "length_estimated", "antennas"}));
    message.update({{"length", static_cast<std::int64_t>(copy.payload.size())},
                    {"has_header", soft.has_header},
                    {"steady", soft.assumes_steady_gain},
                    {"failures", std::int64_t{soft.failures}},
                    {"values", std::int64_t{values}},
                    {"kept", std::int64_t{kept}},
                    {"soft", to_base64(bytes)}});
    return message;
}

SharedCopy parse_copy_message(const std::string& text)
{
    constexpr std::size_t eui_digits = 16;
    constexpr double max_failures = 1000;
    const Record message = record_in(text);
    require(message.integer("version") == copy_message_version,
            "it is of version {}, and this program reads {}: bring the gateways and the combiner "
            "to one release",
            message.integer("version"), copy_message_version);
    const std::string site = message.text("site");
    require(site.size() == eui_digits &&
                site.find_first_not_of("0123456789abcdef") == std::string::npos,
            "'site' must be {} hex digits", eui_digits);
    const auto code = all_copy_codes().find(message.text("modem"));
    require(code != all_copy_codes().end(), "its modem's frames are not combined");

    Frame frame = frame_in(message);
    frame.copy = std::make_shared<SoftCopy>(
        SoftCopy{unpruned(message), message.flag("has_header"), message.flag("steady"),
                 static_cast<int>(bounded(message, "failures", 0, max_failures))});
    require(code->second->read_details(message, frame) == message.integer("values"),
            "'values' does not fit the frame's format");
    return {frame, site};
}

Output copy_output(const MqttConfig& config, const std::string& site)
{
    const auto client = std::make_shared<MqttClient>(config);
    return {"shared copies",
            [client, site, prefix = config.topic](const Record& message) -> Job {
                Record own = message.without({"topic"});
                own.set("site", site);
                return [client, topic = prefix + "/" + message.text("topic"),
                        text = json_line(own)] { client->publish(topic, text); };
            },
            [client] { client->maintain(); }, max_waiting_copies};
}

} // namespace gr::chirphop
