// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/frame_text.h"

#include <gnuradio/chirphop/modem.h>
#include <gnuradio/chirphop/record_visitor.h>

#include "text/text.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gr::chirphop {
namespace {

using Json = nlohmann::ordered_json;

constexpr auto columns = "{:>10}  {:>10}  {:<22}  {:>6}  {:>7}  {:<4}  {:>5}  {}";

struct JsonBuilder {
    using Node = Json;

    static Json value(const Bytes& bytes) { return to_hex(bytes); }
    static Json value(double number)
    {
        const bool is_whole = std::abs(number) < 1e15 && number == std::round(number);
        return is_whole ? Json(std::llround(number)) : Json(number);
    }
    template <typename Value>
    static Json value(const Value& other)
    {
        return other;
    }

    static Json object(const std::vector<std::pair<std::string, Json>>& fields)
    {
        return Json::object_t(fields.begin(), fields.end());
    }
    static Json list(const std::vector<Json>& items) { return items; }
};

} // namespace

std::string json_line(const Record& frame)
{
    return RecordVisitor<JsonBuilder>::convert(frame).dump(-1, ' ', true,
                                                           Json::error_handler_t::replace);
}

std::string table_heading()
{
    return fmt::format(columns, "time s", "freq MHz", "mode", "SNR dB", "CFO Hz", "CRC", "bytes",
                       "payload");
}

std::string table_row(const Record& frame)
{
    const Bytes payload = frame.bytes("payload");
    const std::string text = printable(payload);
    // Text is shown too where nearly all of the payload is text.
    const auto letters = std::inner_product(text.begin(), text.end(), payload.begin(),
                                            std::size_t{0}, std::plus<>(), std::equal_to<>());
    const bool is_text = !payload.empty() && 5 * letters >= 4 * payload.size();
    return fmt::format(columns, fmt::format("{:.4f}", frame.number("time_s")),
                       fmt::format("{:.4f}", frame.number("freq_hz") / 1e6),
                       modem_named(frame.text("modem")).mode_of(frame),
                       fmt::format("{:.1f}", frame.number("snr_db")),
                       fmt::format("{:+d}", std::lround(frame.number("cfo_hz"))), frame.text("crc"),
                       payload.size(), to_hex(payload) + (is_text ? "  \"" + text + "\"" : ""));
}

} // namespace gr::chirphop
