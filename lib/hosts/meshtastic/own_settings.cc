// SPDX-License-Identifier: GPL-3.0-or-later

#include "hosts/meshtastic/own_settings.h"

#include "hosts/meshtastic/node_list.h"
#include "protocols/meshtastic/presets.h"
#include "protocols/meshtastic/protobuf.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::hosts::meshtastic {
namespace {

using namespace protocols::meshtastic;

constexpr std::size_t channel_slots = 8;
constexpr std::int64_t private_hardware = 255;
constexpr int min_app_version = 30200;
/// The apps refuse firmware before 2.5.14.
constexpr auto firmware_version = "2.6.0.chirphop";

/// In the order of their numbers in the message LoRaConfig.
const protocols::Words numbered_presets{"LongFast",   "LongSlow",  "VeryLongSlow", "MediumSlow",
                                        "MediumFast", "ShortSlow", "ShortFast",    "LongMod",
                                        "ShortTurbo", "LongTurbo"};

/// The apps show nothing until a node has a region, so it is US, EU433 or EU868, whichever is
/// nearest.
int region_number(double freq_hz)
{
    if (freq_hz < 650e6)
        return 2;
    return freq_hz < 886e6 ? 3 : 1;
}

std::string lora_config(const LocalRadio& radio)
{
    const LocalRadio::Lora lora = radio.lora().value_or(LocalRadio::Lora{});
    const auto preset =
        std::find(numbered_presets.begin(), numbered_presets.end(), preset_name(radio));
    return message_of([&](protozero::pbf_writer& config) {
        protozero::pbf_writer writer(config, 6);
        writer.add_bool(1, preset != numbered_presets.end());
        if (preset != numbered_presets.end())
            writer.add_uint32(2, preset - numbered_presets.begin());
        writer.add_uint32(3, static_cast<std::uint32_t>(lora.bw_hz / 1e3));
        writer.add_uint32(4, lora.sf);
        writer.add_uint32(7, region_number(lora.freq_hz));
        writer.add_uint32(8, usual_hops);
        writer.add_bool(9, radio.may_transmit());
        writer.add_float(14, static_cast<float>(lora.freq_hz / 1e6));
    });
}

/// The key 1 only names the public one.
std::string channel_message(std::size_t index, const std::vector<Channel>& channels)
{
    return message_of([&](protozero::pbf_writer& writer) {
        writer.add_uint32(1, index);
        if (index >= channels.size())
            return;
        writer.add_message(2, message_of([&](protozero::pbf_writer& settings) {
                               if (channels[index].key == default_key())
                                   settings.add_bytes(2, "\1");
                               settings.add_string(3, channels[index].name);
                           }));
        writer.add_uint32(3, index == 0 ? 1 : 2); // primary, or secondary
    });
}

} // namespace

std::string from_radio(FromRadio field, const std::string& message)
{
    return message_of([&](protozero::pbf_writer& writer) {
        writer.add_message(static_cast<int>(field), message);
    });
}

std::vector<Channel> own_channels(const std::string& keys)
{
    std::vector<Channel> channels;
    for (const KeyValue& line : parse_key_values(keys))
        if (line.key == "meshtastic")
            for (const Channel& channel : channels_in(line))
                channels.push_back(channel);
    if (std::none_of(channels.begin(), channels.end(), [](const Channel& each) {
            return each.name.empty() && each.key == default_key();
        }))
        channels.push_back({"", default_key()});
    channels.resize(std::min(channels.size(), channel_slots));
    return channels;
}

std::string preset_name(const LocalRadio& radio)
{
    constexpr double rounding_hz = 100;
    const LocalRadio::Lora lora = radio.lora().value_or(LocalRadio::Lora{});
    for (const Preset& preset : presets())
        if (preset.sf == lora.sf && std::abs(preset.bw_hz - lora.bw_hz) < rounding_hz)
            return preset.name;
    return "Custom";
}

std::string own_node_info(std::uint32_t number)
{
    const Record user{{"long_name", std::string("chirphop")},
                      {"hardware", private_hardware},
                      {"role", std::string("client-mute")}};
    return from_radio(FromRadio::node_info, message_of([&](protozero::pbf_writer& info) {
                          info.add_uint32(1, number);
                          info.add_message(2, user_message(number, user));
                      }));
}

std::vector<std::string> own_settings(std::uint32_t number, const std::vector<Channel>& channels,
                                      const LocalRadio& radio)
{
    std::vector<std::string> messages{
        from_radio(FromRadio::my_info, message_of([&](protozero::pbf_writer& info) {
                       info.add_uint32(1, number);
                       info.add_uint32(11, min_app_version);
                   })),
        own_node_info(number),
        from_radio(FromRadio::metadata, message_of([](protozero::pbf_writer& metadata) {
                       metadata.add_string(1, firmware_version);
                       metadata.add_uint32(9, private_hardware);
                   }))};
    for (std::size_t index = 0; index < channel_slots; ++index)
        messages.push_back(from_radio(FromRadio::channel, channel_message(index, channels)));
    messages.push_back(from_radio(FromRadio::config, lora_config(radio)));
    return messages;
}

} // namespace gr::chirphop::hosts::meshtastic
