// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/local_programs.h"

#include <gnuradio/chirphop/protocol_reader.h>

#include "base/require.h"
#include "hosts/meshtastic/envelopes.h"
#include "outputs/history_output.h"
#include "protocols/meshtastic/protobuf.h"
#include "servers/eui.h"
#include "text/file.h"

#include <filesystem>

namespace gr::chirphop::gateway {
namespace {

/// The end of the gateway's EUI, as a node takes the end of its MAC address.
std::uint32_t node_number(const GatewayConfig& config)
{
    return static_cast<std::uint32_t>(
        protocols::ByteReader(protocols::reversed(eui_from(config.site))).number(4));
}

void require_meshtastic(const GatewayConfig& config, const char* keyword)
{
    const Settings& settings = config.listening.settings();
    const std::string protocol = hosts::protocol_of(config.listening);
    require(protocol == "meshtastic" || protocol == "auto" ||
                (protocol.empty() && settings.has("keys")),
            "{} needs that protocol: give a {} such as Meshtastic-EU868, or {} meshtastic",
            settings.spelled(keyword), settings.spelled("plan"), settings.spelled("protocol"));
}

hosts::LocalConfig local_config(const GatewayConfig& config)
{
    hosts::LocalConfig local{config.listening, config.tx_format,      config.access,
                             config.transmit,  config.full_power_dbm, config.outputs.rssi_offset_db,
                             config.report};
    if (config.meshtastic) {
        require_meshtastic(config, "meshtastic");
        local.protocol = "meshtastic";
    }
    return local;
}

/// The history's frames. A client may ask for the nodes before the radio has started.
std::vector<Record> recalled_for_clients(const GatewayConfig& config)
{
    const Settings& settings = config.listening.settings();
    std::error_code ignored;
    require(!std::filesystem::is_other(settings.text("keys").value_or(""), ignored),
            "{} reads the keys more than once: give them as a file, and not as a pipe",
            settings.spelled("meshtastic"));
    return recall_history(config.outputs, protocols_from(settings, "meshtastic"));
}

std::string keys_text(const Settings& settings)
{
    const std::string path = settings.text("keys").value_or("");
    return path.empty() ? "" : read_text_file(path);
}

} // namespace

LocalPrograms::LocalPrograms(const GatewayConfig& config) : radio_(local_config(config))
{
    const char* limit = config.transmit ? "" : ", and only listens";
    if (config.kiss) {
        const bool is_aprs = hosts::protocol_of(config.listening) == "aprs";
        const hosts::KissModem& modem = kiss_.emplace(
            *config.kiss, radio_, is_aprs ? hosts::KissData::ax25 : hosts::KissData::payload,
            config.report);
        config.report(fmt::format("KISS is at {}, with {}{}", modem.address(),
                                  is_aprs ? "AX.25" : "raw payloads", limit));
    }
    if (config.meshtastic) {
        const std::uint32_t number = node_number(config);
        const std::vector<Record> recalled = recalled_for_clients(config);
        const auto& served = meshtastic_.emplace(
            *config.meshtastic, number, keys_text(config.listening.settings()), radio_, recalled);
        config.report(fmt::format("the Meshtastic node {} is at {}{}",
                                  protocols::meshtastic::node_id(number), served.address(), limit));
    }
}

std::vector<Output> LocalPrograms::outputs()
{
    std::vector<Output> all;
    if (kiss_)
        all.push_back(kiss_->output());
    if (meshtastic_)
        all.push_back(meshtastic_->output());
    return all;
}

std::optional<Output> envelope_output_for(const GatewayConfig& config)
{
    if (!config.meshtastic_topic)
        return std::nullopt;
    const Settings& settings = config.listening.settings();
    require_meshtastic(config, "meshtastic_topic");
    require(config.outputs.mqtt.has_value(), "{} needs a broker: give {}",
            settings.spelled("meshtastic_topic"), settings.spelled("mqtt"));
    MqttConfig mqtt = config.outputs.mqtt.value_or(MqttConfig{});
    mqtt.topic = *config.meshtastic_topic;
    return hosts::meshtastic::envelope_output(mqtt, node_number(config),
                                              config.outputs.rssi_offset_db);
}

} // namespace gr::chirphop::gateway
