// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/metadata.h"

#include "core/require.h"
#include "outputs/frame_text.h"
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

} // namespace

Metadata metadata_in_sigmf(const std::string& text)
{
    json root;
    try {
        root = json::parse(text, nullptr, true, true);
    } catch (const json::exception& error) {
        const std::string reason = error.what();
        throw std::invalid_argument("the SigMF metadata is not valid JSON: " +
                                    printable({reason.begin(), reason.end()}));
    }
    const json& global = member(root, "global");
    const json& datatype = member(global, "core:datatype");
    require(datatype.is_string(),
            "the SigMF metadata has no core:datatype: add one, such as cf32_le");

    Metadata metadata;
    const auto name = datatype.get<std::string>();
    metadata.format = sample_format_named(name);
    require(metadata.format.has_value(),
            "the SigMF datatype '{}' is not read: give complex samples, such as cf32_le or ci16_le",
            printable({name.begin(), name.end()}));
    require(number(global, "core:num_channels").value_or(1) == 1,
            "the SigMF recording interleaves several channels: give one channel to a file");
    metadata.rate_hz = number(global, "core:sample_rate");
    if (const json& dataset = member(global, "core:dataset"); dataset.is_string())
        metadata.data_path = dataset.get<std::string>();
    if (const json& captures = member(root, "captures"); captures.is_array() && !captures.empty()) {
        metadata.center_hz = number(captures[0], "core:frequency");
        metadata.header_bytes = std::llround(number(captures[0], "core:header_bytes").value_or(0));
    }
    const json& frame = member(global, "chirphop:frame");
    if (const json& modem = member(frame, "modem"); modem.is_string())
        metadata.frame = {{"modem", modem.get<std::string>()},
                          {"bw_hz", number(frame, "bw_hz").value_or(0)},
                          {"sf", number(frame, "sf").value_or(0)},
                          {"invert_iq", member(frame, "invert_iq") == true}};
    return metadata;
}

std::string sigmf_text(const Metadata& metadata)
{
    const SampleFormat format = metadata.format.value_or(SampleFormat{});
    const char* order = format.bits == 8 ? "" : format.big_endian ? "_be" : "_le";
    json capture{{"core:sample_start", 0}};
    if (metadata.center_hz)
        capture["core:frequency"] = *metadata.center_hz;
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
