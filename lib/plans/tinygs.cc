// SPDX-License-Identifier: GPL-3.0-or-later

#include "plans/tinygs.h"

#include <gnuradio/chirphop/modem.h>

#include "base/require.h"
#include "text/json.h"
#include "text/text.h"

#include <cmath>

namespace gr::chirphop {
namespace {

/// A number may be written as text, and a flag as a number.
class SatelliteSettings
{
public:
    explicit SatelliteSettings(const nlohmann::json& root) : root_(root) {}

    bool has(const char* key) const { return root_.contains(key) && !root_[key].is_null(); }

    double number(const char* key, double low, double high) const
    {
        require(has(key), "TinyGS's settings need the key {}", key);
        const nlohmann::json& value = root_[key];
        std::optional<double> found;
        if (value.is_string())
            found = parse_hertz(value.get<std::string>());
        else if (value.is_number() || value.is_boolean())
            found = value.is_boolean() ? (value.get<bool>() ? 1 : 0) : value.get<double>();
        require(found >= low && found <= high, "TinyGS's {} must be a number from {} to {}", key,
                low, high);
        return found.value_or(0);
    }

    int integer(const char* key, int low, int high, std::optional<int> otherwise = {}) const
    {
        return otherwise && !has(key) ? *otherwise : static_cast<int>(number(key, low, high));
    }

private:
    const nlohmann::json& root_;
};

} // namespace

std::optional<ChannelPlan> parse_tinygs(const std::string& text)
{
    const nlohmann::json root = parse_json_file(text);
    if (!root.is_object() || !(root.contains("mode") || root.contains("freq")))
        return std::nullopt;
    const nlohmann::json mode = root.value("mode", nlohmann::json("LoRa"));
    require(mode.is_string() && lower_case(mode) == "lora",
            "only TinyGS's mode LoRa is read: for FSK, give --modem fsk with its own options");
    const SatelliteSettings given(root);
    ChannelPlan plan;
    plan.channels["lora"] = {
        {std::round(1e6 * given.number("freq", 100, 3000)),
         modem_named("lora").plan_line.exact_width_hz(1e3 * given.number("bw", 7, 1700)),
         {given.integer("sf", lora::min_sf, lora::max_sf)}}};
    if (given.has("sw"))
        plan.sync_word = given.integer("sw", 0, 255);
    if (const int length = given.integer("len", 0, 255, 0); length > 0) {
        plan.options = {{"implicit", ""},
                        {"length", std::to_string(length)},
                        {"cr", fmt::format("4/{}", given.integer("cr", 5, 8))}};
        if (given.integer("crc", 0, 1, 1) == 0)
            plan.options["no-crc"] = "";
    }
    if (const int ldro = given.integer("fldro", 0, 2, 2); ldro < 2)
        plan.options["ldro"] = ldro == 1 ? "on" : "off";
    if (given.integer("iIQ", 0, 1, 0) == 1)
        plan.options["invert-iq"] = "";
    if (given.has("NORAD"))
        plan.options["satellite"] = std::to_string(given.integer("NORAD", 0, 999999999));
    if (given.has("filter"))
        plan.notes.emplace_back("TinyGS's filter is not applied, so other senders' frames on this "
                                "channel are shown too");
    return plan;
}

} // namespace gr::chirphop
