// SPDX-License-Identifier: GPL-3.0-or-later

// The date and time in a recording's name.

#include "recordings/metadata.h"

#include "text/text.h"

#include <algorithm>
#include <ctime>
#include <filesystem>
#include <regex>

namespace gr::chirphop {
namespace {

/// No file system allows more, and it bounds the patterns' work.
constexpr std::size_t max_name_bytes = 255;

/// A way to write the time.
struct NameForm {
    std::string pattern;
    Zone zone;
    /// The date as ISO 8601 has it, from the pattern's groups.
    const char* iso = "$1-$2-$3T$4:$5:$6.$7";
};

/// The first that fits counts.
const std::vector<std::pair<std::regex, NameForm>>& name_forms()
{
    static const auto forms = [] {
        const std::string any = R"((?:^|\D)(\d{4})[-_]?(\d\d)[-_]?(\d\d)[-_ T])"
                                R"((\d\d)[-_:.]?(\d\d)[-_:.]?(\d\d)(?:\.(\d+))?)";
        const std::vector<NameForm> all{
            // SDR#, HDSDR and SDRuno: HDSDR_20260102_030405Z_868100kHz_RF.wav
            {any + "(?:Z|[-_ ]?UTC)(?![a-z])", Zone::known},
            // gqrx_20260102_030405_868000000_2000000_fc.raw
            {R"(gqrx_(\d{4})(\d\d)(\d\d)_(\d\d)(\d\d)(\d\d)()_)", Zone::known},
            // SatDump: 2026-01-02_03-04-05_2000000SPS_868000000Hz.cf32, perhaps with milliseconds
            {R"((\d{4})-(\d\d)-(\d\d)_(\d\d)-(\d\d)-(\d\d)(?:-(\d{3}))?_\d+SPS_)", Zone::known},
            // SDRangel: rec.2026-01-02T03_04_05_678.wav
            {R"((\d{4})-(\d\d)-(\d\d)T(\d\d)_(\d\d)_(\d\d)_(\d{3})(?![\da-z]))", Zone::known},
            // SDR++: baseband_868000000Hz_03-04-05_02-01-2026.wav
            {R"((?:^|\D)(\d\d)-(\d\d)-(\d\d)_(\d\d)-(\d\d)-(\d{4})(?!\d))", Zone::taken_as_local,
             "$6-$5-$4T$1:$2:$3."},
            // As from a script's `date +%F_%T`
            {any + R"((?![\da-z]))", Zone::taken_as_local}};
        std::vector<std::pair<std::regex, NameForm>> compiled;
        compiled.reserve(all.size());
        for (const NameForm& form : all)
            compiled.emplace_back(std::regex(form.pattern, std::regex::icase), form);
        return compiled;
    }();
    return forms;
}

/// The moment at which this computer's clock shows what a clock on UTC shows at `shown`.
Timestamp from_local_time(const Timestamp& shown)
{
    const std::time_t whole_s = shown.whole_s();
    std::tm date{};
    gmtime_r(&whole_s, &date);
    date.tm_isdst = -1; // as it was on that date
    return {std::mktime(&date), shown.fraction_s()};
}

} // namespace

std::optional<StatedTime> time_in_name(const std::string& path)
{
    constexpr std::ptrdiff_t min_digits = 14;
    const std::string name =
        std::filesystem::path(path).filename().string().substr(0, max_name_bytes);
    if (std::count_if(name.begin(), name.end(), [](char c) { return c >= '0' && c <= '9'; }) <
        min_digits)
        return std::nullopt;
    for (const auto& [pattern, form] : name_forms()) {
        std::smatch parts;
        if (!std::regex_search(name, parts, pattern))
            continue;
        // The zero stands for a fraction that is left out.
        if (const auto time = if_time_of_day(parse_time(parts.format(form.iso) + "0")))
            return StatedTime{form.zone == Zone::taken_as_local ? from_local_time(*time) : *time,
                              form.zone};
    }
    return std::nullopt;
}

} // namespace gr::chirphop
