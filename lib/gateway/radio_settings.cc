// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/radio_settings.h"

#include "base/require.h"
#include "settings/option_values.h"
#include "settings/table.h"

namespace gr::chirphop::gateway {
namespace {

/// Reads an overall gain, gains of stages, or both: 40, or LNA=24,VGA=20.
void read_gains(const Settings& settings, const std::string& keyword,
                std::optional<double>& overall_db, StageGains& stages)
{
    if (!settings.is_text(keyword)) {
        overall_db = settings.number(keyword);
        return;
    }
    for (const auto& [stage, value] : named_values(settings, keyword)) {
        const double gain_db = to_number(settings.spelled(keyword), value);
        if (stage.empty() ? overall_db.has_value() : stages.count(stage) > 0)
            settings.note(settings.spelled(keyword) +
                          " sets one gain more than once: only the last counts");
        if (stage.empty())
            overall_db = gain_db;
        else
            stages[stage] = gain_db;
    }
}

} // namespace

std::vector<std::pair<std::string, std::string>> named_values(const Settings& settings,
                                                              const std::string& keyword)
{
    std::vector<std::pair<std::string, std::string>> items;
    for (const std::string& list : settings.texts(keyword))
        for (const std::string& item : split(list, ',')) {
            const std::size_t equals = item.find('=');
            if (equals == std::string::npos)
                items.emplace_back("", item);
            else
                items.emplace_back(item.substr(0, equals), item.substr(equals + 1));
        }
    return items;
}

RadioConfig radio_from(const Settings& settings)
{
    RadioConfig radio{settings.text("device").value_or("")};
    radio.rate_hz = settings.hertz("rate_hz");
    table::read("radio clock", settings, radio);
    return radio;
}

void read_receiver(RadioConfig& radio, const Settings& settings)
{
    table::read("source", settings, radio);
    table::read("radio receiver", settings, radio);
    read_gains(settings, "gain_db", radio.gain_db, radio.stage_gains);
    for (const auto& [key, value] : named_values(settings, "driver_setting")) {
        require(!key.empty(), "{} '{}' is no KEY=VALUE, as in biastee=true",
                settings.spelled("driver_setting"), value);
        radio.driver_settings[key] = value;
    }
}

void read_transmitter(RadioConfig& radio, const Settings& settings)
{
    table::read("radio transmitter", settings, radio);
    read_gains(settings, "tx_gain_db", radio.tx_gain_db, radio.tx_stage_gains);
}

} // namespace gr::chirphop::gateway
