// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/csv.h"

#include <gnuradio/chirphop/modem.h>
#include <gnuradio/chirphop/protocol_reader.h>

#include "outputs/frame_text.h"
#include "protocols/entry.h"
#include "text/text.h"
#include "text/utf8.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/core.h>

#include <array>
#include <regex>

namespace gr::chirphop {
namespace {

/// The columns that hold the record's numbers, under their keys.
constexpr std::array number_keys{"unix_time_s", "time_s",     "duration_s", "freq_hz",
                                 "bw_hz",       "sf",         "snr_db",     "power_dbfs",
                                 "cfo_hz",      "drift_hz_s", "doppler_hz"};

/// Text that a spreadsheet keeps as text: an apostrophe goes before whatever it would take for a
/// formula, a number, a date or a truth value. Some take a semicolon for the end of a cell.
std::string text_cell(const std::string& text)
{
    static const std::regex formula(R"((^|;)(?=[ "]*(?:[-=+@]|＝|＋|－|＠)))");
    static const std::regex value(
        R"( *(?:[\d.,($#]|€|£|¥|(?:true|false) *$|)"
        R"((?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/. ]*\d[-/., \d]*$))",
        std::regex::icase);
    if (text.empty())
        return "";
    std::string cell = std::regex_replace(masked(text, "."), formula, "$1'");
    if (std::regex_search(cell, value, std::regex_constants::match_continuous))
        cell.insert(0, "'");
    return '"' + boost::replace_all_copy(cell, "\"", "\"\"") + '"';
}

} // namespace

std::string csv_heading()
{
    std::string heading = "\uFEFFutc,";
    for (const char* key : number_keys)
        heading += std::string(key) + ",";
    return heading + "modem,mode,crc,bytes,payload,text,content\r\n";
}

std::string csv_row(const Record& frame)
{
    std::string row =
        frame.number("unix_time_s", -1) >= 0 ? utc_text(frame.number("unix_time_s")) : "";
    for (const char* key : number_keys)
        row += frame.has(key) ? fmt::format(",{}", frame.number(key)) : ",";
    const Bytes payload = frame.bytes("payload");
    const Record* content = protocols::content_of(frame);
    return fmt::format("{},{},{},{},{},{},{},{}\r\n", row, frame.text("modem"),
                       text_cell(modem_named(frame.text("modem")).mode_of(frame)),
                       frame.text("crc"), payload.size(), text_cell(to_hex(payload)),
                       text_cell(text_in(payload)),
                       content == nullptr ? "" : text_cell(content_line(*content)));
}

} // namespace gr::chirphop
