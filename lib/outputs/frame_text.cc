// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/frame_text.h"

#include <gnuradio/chirphop/modem.h>

#include "text/text.h"
#include "text/utf8.h"
#include "text/wrap.h"

#include <fmt/chrono.h>

namespace gr::chirphop {
namespace {

constexpr auto columns = "{:>10}  {:>10}  {:<22}  {:>6}  {:>7}  {:<4}  {:>5}";
/// The lines under a row leave the column of times free, so no payload can pass for a row.
constexpr std::size_t payload_indent = 12;
constexpr std::size_t hex_digits_in_a_line = 64;

std::string quoted_text(const Bytes& payload)
{
    const std::string text = text_in(payload);
    return text.empty() ? "" : '"' + text + '"';
}

/// Hex, and then any text: beside it if there is room.
std::string payload_lines(const Bytes& payload)
{
    if (payload.empty())
        return "";
    const std::string hex = to_hex(payload);
    const std::string text = quoted_text(payload);
    if (const std::string both = hex + "  " + text;
        !text.empty() && payload_indent + columns_of(both) <= terminal_columns)
        return table_remark(both);
    std::string lines;
    for (const std::string& digits : wrapped(hex, hex_digits_in_a_line))
        lines += table_remark(digits);
    return text.empty() ? lines : lines + table_remark(text);
}

/// In the local zone, to a tenth of a second.
std::string time_of_day(double unix_time_s)
{
    const auto tenths = static_cast<std::time_t>(10 * unix_time_s);
    return fmt::format("{:%T}.{}", fmt::localtime(tenths / 10), tenths % 10);
}

std::string reason_for(const std::string& refusal)
{
    if (refusal == name_of(Refusal::cut_off))
        return "refused: the input ends before the frame does";
    return refusal == name_of(Refusal::unreliable) ? "refused: the bytes are too likely to be wrong"
                                                   : "refused: the CRC fails";
}

} // namespace

std::string text_in(const Bytes& payload)
{
    const std::string bytes(payload.begin(), payload.end());
    const bool is_text = 5 * masked(bytes, "").size() >= 4 * bytes.size();
    return is_text ? masked(bytes, ".") : "";
}

std::string table_heading(TableTime time)
{
    return fmt::format(columns, time == TableTime::of_day ? "time" : "time s", "freq MHz", "mode",
                       "SNR dB", "CFO Hz", "CRC", "bytes");
}

std::string table_row(const Record& frame, TableTime time)
{
    const Bytes payload = frame.bytes("payload");
    return fmt::format(columns,
                       time == TableTime::of_day && frame.has("unix_time_s")
                           ? time_of_day(frame.number("unix_time_s"))
                           : fmt::format("{:.4f}", frame.number("time_s")),
                       fmt::format("{:.4f}", frame.number("freq_hz") / 1e6),
                       modem_named(frame.text("modem")).mode_of(frame),
                       frame.has("sent") ? "sent" : fmt::format("{:.1f}", frame.number("snr_db")),
                       fmt::format("{:+d}", std::lround(frame.number("cfo_hz"))), frame.text("crc"),
                       payload.size()) +
           (frame.has("refusal") ? table_remark(reason_for(frame.text("refusal"))) : "") +
           payload_lines(payload);
}

std::string table_remark(const std::string& text)
{
    return "\n" + hanging(std::string(payload_indent, ' '), text, payload_indent + 2);
}

} // namespace gr::chirphop
