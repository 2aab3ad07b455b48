// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/metadata.h"

#include "base/require.h"
#include "text/json.h"
#include "text/json_line.h"
#include "text/text.h"

#include <nlohmann/json.hpp>

namespace gr::chirphop {
namespace {

using nlohmann::json;

const json& member(const json& object, const char* key)
{
    static const json none;
    return object.is_object() && object.contains(key) ? object[key] : none;
}

std::optional<double> number(const json& object, const char* key)
{
    const json& value = member(object, key);
    if (value.is_null())
        return std::nullopt;
    const std::optional<double> parsed = value.is_string()   ? parse_hertz(value.get<std::string>())
                                         : value.is_number() ? std::optional(value.get<double>())
                                                             : std::nullopt;
    require(parsed && *parsed >= 0 && *parsed < 1e15, "SigMF's {} must be a number from 0 up", key);
    return parsed;
}

/// A number of samples or bytes. An index may count from long before the file, and be huge.
std::optional<std::uint64_t> count(const json& object, const char* key)
{
    if (const json& value = member(object, key); value.is_number_unsigned())
        return value.get<std::uint64_t>();
    const std::optional<double> value = number(object, key);
    return value ? std::optional<std::uint64_t>(std::llround(*value)) : std::nullopt;
}

std::optional<Timestamp> datetime_of(const json& capture)
{
    const json& datetime = member(capture, "core:datetime");
    std::string text = datetime.is_string()   ? datetime.get<std::string>()
                       : datetime.is_number() ? datetime.dump()
                                              : "";
    // Scripts add the Z also to a time that ends in its offset, and without either it is UTC.
    if (!text.empty() && text.back() == 'Z')
        text.pop_back();
    return if_time_of_day(parse_time(text));
}

std::vector<std::string> notes_on_datetimes(const json& captures)
{
    const auto bad = std::count_if(captures.begin(), captures.end(), [](const json& capture) {
        return !member(capture, "core:datetime").is_null() && !datetime_of(capture);
    });
    if (bad == 0)
        return {};
    return {fmt::format("the core:datetime of {} capture(s) is ignored: it must be a time since "
                        "2000, as in 2026-01-02T03:04:05Z",
                        bad)};
}

/// One for each capture, after one for the samples that come before the first.
std::vector<Segment> segments_of(const json& captures, std::uint64_t offset,
                                 std::size_t sample_bytes)
{
    require(captures.is_array() || captures.is_null(),
            "SigMF's captures must be a list: put them in [ ]");
    std::vector<std::pair<std::uint64_t, Segment>> starts;
    for (const json& capture : captures) {
        const std::optional<std::uint64_t> start = count(capture, "core:sample_start");
        require(start || starts.empty(), "SigMF capture {} has no core:sample_start: add it",
                starts.size() + 1);
        starts.emplace_back(start.value_or(0),
                            Segment{count(capture, "core:header_bytes").value_or(0), std::nullopt,
                                    number(capture, "core:frequency"), datetime_of(capture)});
    }
    if (starts.empty())
        return {Segment{}};
    std::stable_sort(starts.begin(), starts.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });

    // Indices count from core:offset, but some recorders count them from the file's start.
    std::uint64_t reached = starts.front().first >= offset ? offset : 0;
    std::vector<Segment> segments{{0, std::nullopt, starts.front().second.center_hz}};
    for (const auto& [start, segment] : starts) {
        segments.back().data_bytes =
            std::min(start - reached, UINT64_MAX / sample_bytes) * sample_bytes;
        segments.push_back(segment);
        reached = start;
    }
    return segments;
}

/// The dataset lies beside its metadata, so any folder in its name is dropped.
std::string dataset_name(const json& global)
{
    const json& dataset = member(global, "core:dataset");
    const std::string path = dataset.is_string() ? dataset.get<std::string>() : "";
    std::string name = path.substr(path.find_last_of("/\\") + 1);
    require(std::none_of(name.begin(), name.end(), [](unsigned char c) { return c < ' '; }),
            "SigMF's core:dataset holds a control code: give a file's name");
    return name;
}

json parse(const std::string& text)
{
    // Each takes about 100 bytes of memory. Sound metadata of the greatest size has fewer.
    constexpr std::ptrdiff_t max_containers = 1 << 20;
    require(std::count_if(text.begin(), text.end(), [](char c) { return c == '[' || c == '{'; }) <=
                max_containers,
            "the SigMF metadata has over a million lists and objects: remove its annotations");
    try {
        return parse_json_file(text);
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(std::string("the SigMF metadata: ") + error.what());
    }
}

} // namespace

Layout layout_of_sigmf(const std::string& text, const Metadata& given)
{
    const json root = parse(text);
    const json& global = member(root, "global");
    const json& datatype = member(global, "core:datatype");
    require(datatype.is_string(),
            "the SigMF metadata has no core:datatype: add one, such as cf32_le");

    Layout layout;
    Metadata& metadata = layout.metadata;
    const std::string name = datatype.get<std::string>().substr(0, 40);
    metadata.format = sample_format_named(name);
    require(metadata.format.has_value(),
            "the SigMF datatype '{}' is not read: give complex samples, such as cf32_le or ci16_le",
            printable({name.begin(), name.end()}));
    require(number(global, "core:num_channels").value_or(1) == 1,
            "the SigMF recording interleaves several channels: give one channel to a file");
    metadata.rate_hz = number(global, "core:sample_rate");
    metadata.data_path = dataset_name(global);
    const SampleFormat format = given.format.value_or(metadata.format.value_or(SampleFormat{}));
    layout.segments = segments_of(member(root, "captures"),
                                  count(global, "core:offset").value_or(0), format.sample_bytes());
    layout.notes = notes_on_datetimes(member(root, "captures"));
    layout.trailing_bytes = count(global, "core:trailing_bytes").value_or(0);
    const json& frame = member(global, "chirphop:frame");
    if (const json& modem = member(frame, "modem"); modem.is_string())
        metadata.frame = {{"modem", modem.get<std::string>()},
                          {"bw_hz", number(frame, "bw_hz").value_or(0)},
                          {"sf", number(frame, "sf").value_or(0)},
                          {"invert_iq", member(frame, "invert_iq") == true}};
    return layout;
}

std::string sigmf_text(const Metadata& metadata)
{
    const SampleFormat format = metadata.format.value_or(SampleFormat{});
    const char* order = format.bits == 8 ? "" : format.big_endian ? "_be" : "_le";
    json capture{{"core:sample_start", 0}};
    if (metadata.center_hz)
        capture["core:frequency"] = *metadata.center_hz;
    if (metadata.start_time && metadata.start_time->seconds() >= 0)
        capture["core:datetime"] = utc_text(metadata.start_time->seconds());
    json root{{"global",
               {{"core:datatype",
                 fmt::format("c{}{}{}", "fiu"[static_cast<int>(format.kind)], format.bits, order)},
                {"core:sample_rate", metadata.rate_hz.value_or(0)},
                {"core:recorder", "chirphop"},
                {"core:version", "1.0.0"}}},
              {"captures", json::array({capture})},
              {"annotations", json::array()}};
    if (metadata.frame.has("modem")) {
        root["global"]["core:extensions"] = {
            {{"name", "chirphop"}, {"version", "1.0.0"}, {"optional", true}}};
        root["global"]["chirphop:frame"] = json::parse(json_line(metadata.frame));
    }
    return root.dump(2) + "\n";
}

} // namespace gr::chirphop
