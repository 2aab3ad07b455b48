// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/inspection_text.h"

#include <gnuradio/chirphop/modem.h>

#include "base/require.h"
#include "protocols/entry.h"
#include "terminal/table.h"
#include "text/utf8.h"
#include "text/wrap.h"

#include <fmt/format.h>
#include <regex>

namespace gr::chirphop::app {
namespace {

using protocols::list_in;

const Record* frame_in(const Record& report)
{
    const Record::Nested* nested = report.find_nested("frame");
    return nested == nullptr ? nullptr : std::get_if<Record>(&nested->content);
}

/// Nothing is printed if there are no parts.
void print_finding(const char* name, const Words& parts)
{
    constexpr std::size_t text_columns = 66;
    if (parts.empty())
        return;
    for (const std::string& line : wrapped(fmt::to_string(fmt::join(parts, ", ")), text_columns))
        print_line(fmt::format("  {:<12}{}", std::exchange(name, ""), escaped(line)));
}

std::string without_negative_zero(const std::string& text)
{
    static const std::regex zero(R"(-(0(\.0+)?)(?![.\d]))");
    return std::regex_replace(text, zero, "+$1");
}

/// Those of the keys that the record has, each in its own words.
Words phrases(const Record& record,
              std::initializer_list<std::pair<const char*, const char*>> forms, double scale = 1)
{
    Words found;
    for (const auto& [key, form] : forms)
        if (record.has(key))
            found.push_back(
                without_negative_zero(fmt::format(fmt::runtime(form), scale * record.number(key))));
    return found;
}

Words neighbour_phrases(const Record& report)
{
    Words found;
    for (const Record& each : list_in<Record>(report, "neighbours"))
        found.push_back(fmt::format("{}{:.0f} dB at {:+.0f} kHz",
                                    each.flag("is_noise") ? "under " : "", each.number("level_db"),
                                    each.number("offset_hz") / 1e3));
    return found;
}

Words path_phrases(const Record& report)
{
    Words found;
    for (const Record& each : list_in<Record>(report, "paths"))
        if (each.number("delay_s") != 0)
            found.push_back(fmt::format("{:.0f} dB at {:+.0f} us", each.number("level_db"),
                                        1e6 * each.number("delay_s")));
    return found.empty() && report.has("paths") ? Words{"none"} : found;
}

Words symbol_phrases(const Record& report)
{
    constexpr std::size_t max_named = 12;
    const std::vector<Record::Value> heard = list_in<Record::Value>(report, "symbols");
    const std::vector<Record::Value> decoded = list_in<Record::Value>(report, "decoded_symbols");
    if (decoded.empty())
        return heard.empty() ? Words{} : Words{fmt::format("{} were read", heard.size())};
    Words places;
    for (std::size_t index = 0; index < heard.size(); ++index)
        if (heard[index] != decoded[index])
            places.push_back(std::to_string(index));
    const std::size_t corrected = places.size();
    if (corrected > max_named) {
        places.resize(max_named);
        places.emplace_back("...");
    }
    return {fmt::format("{} of {} were corrected{}{}", corrected, heard.size(),
                        places.empty() ? "" : ": ", fmt::join(places, ", "))};
}

void print_measurements(const Record& report, const Record& frame)
{
    print_finding("frame",
                  {modem_named(frame.text("modem")).mode_of(frame), hertz(frame.number("freq_hz")),
                   fmt::format("{} bytes in {:.1f} ms", frame.bytes("payload").size(),
                               1e3 * frame.number("duration_s"))});
    print_finding("level", phrases(frame, {{"power_dbfs", "{:.1f} dBFS"},
                                           {"snr_db", "SNR {:.1f} dB"},
                                           {"evm_db", "EVM {:.1f} dB"}}));
    if (report.number("clipped_share") > 0)
        print_finding("clipping",
                      phrases(report,
                              {{"clipped_share", "{:.2f} % of its samples are at full scale, which "
                                                 "spoils these figures: lower the radio's gain"}},
                              100));
    print_finding(
        "ramps",
        phrases(report, {{"rise_s", "up in {:.1f} us"}, {"fall_s", "down in {:.1f} us"}}, 1e6));
    print_finding("carrier",
                  phrases(frame, {{"cfo_hz", "{:+.0f} Hz off"},
                                  {"drift_hz_s", "drifting by {:+.0f} Hz/s"},
                                  {"doppler_hz", "after a Doppler shift of {:+.0f} Hz"}}));
    print_finding("phase",
                  phrases(report, {{"phase_error_deg", "{:.1f} degrees RMS from a steady drift"}}));
    print_finding("clock", phrases(frame, {{"clock_ppm", "{:+.1f} ppm"}}));
    print_finding("lag", phrases(report, {{"lag_chips", "{:.2f} chips"}}));
    print_finding("neighbours", neighbour_phrases(report));
    print_finding("echoes", path_phrases(report));
    print_finding("symbols", symbol_phrases(report));
}

void print_transmitters(const std::vector<Record>& transmitters)
{
    std::vector<Table::Row> rows;
    for (const Record& each : transmitters) {
        const auto cell = [&](const char* key, const char* form, double scale = 1) {
            const Words found = phrases(each, {{key, form}}, scale);
            return found.empty() ? "-" : found.front();
        };
        const std::string address = each.text("address");
        rows.push_back(
            {{"transmitter",
              address.empty() ? fmt::format("{}", rows.size() + 1) : escaped(address)},
             {"frames", cell("frames", "{:.0f}")},
             {"snr_db", cell("snr_db", "{:.1f}")},
             {"cfo_hz", cell("cfo_hz", "{:+.0f}")},
             {"cfo_ppm", cell("cfo_ppm", "{:+.2f}")},
             {"spread_hz", each.number("frames") > 1 ? cell("cfo_spread_hz", "{:.0f}") : "-"},
             {"duty_%", cell("duty_cycle", "{:.2f}", 100)}});
    }
    if (rows.empty())
        return;
    print_line("");
    Table(false).print_all(rows);
}

} // namespace

std::string headline_of(const Record& report)
{
    const std::string stage = report.text("stage");
    const Record* frame = frame_in(report);
    if (frame == nullptr)
        return "no frame";
    return fmt::format("frame {} of {}, at {:.4f} s, {}", report.integer("number"),
                       report.integer("frames"), frame->number("time_s"),
                       stage == "decoded" ? "has been decoded" : "has failed at its " + stage);
}

void print_inspection(const Record& report)
{
    print_line(headline_of(report));
    if (report.has("reason"))
        print_finding("why", {report.text("reason")});
    if (const Record* frame = frame_in(report))
        print_measurements(report, *frame);
    for (const Record::Value& hint : list_in<Record::Value>(report, "hints"))
        print_finding("hint", {std::get<std::string>(hint)});
    print_transmitters(list_in<Record>(report, "transmitters"));
}

} // namespace gr::chirphop::app
