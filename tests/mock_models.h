// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <SoapySDR/Types.hpp>

#include <map>

namespace mock {

/// How the mock radio behaves. The defaults are a radio without oddities.
struct Model {
    struct Stage {
        std::string name;
        double max_db;
        double min_db = 0;
    };

    std::string driver_key = "mock";
    SoapySDR::RangeList rates{{250e3, 8e6}};
    std::vector<Stage> rx_stages{{"PGA", 70}};
    std::vector<Stage> tx_stages{{"PGA", 70}};
    std::vector<std::string> settings{};
    double clock_pace = 1; ///< of its timestamps; 0 if it has none
    /// As UHD 4.3's b200_impl.cpp and b200_io_impl.cpp have it:
    ///   - The master clock follows the rates and streams until it is set. Two channels halve its
    ///     limit. Rates are whole fractions of it, and it opens the analog filters when it changes.
    ///   - A new master clock or stream reloads the time.
    ///   - Three channels in all are refused.
    ///   - The FPGA can shift what is sent by half the master clock.
    bool is_b210 = false;
};

/// The real ones follow SoapyRTLSDR 0.3.3, SoapyHackRF 0.3.4, SoapyAirspy 0.2.0 and SoapySDRPlay3.
inline Model model_named(const std::string& name)
{
    SoapySDR::RangeList whole_megas;
    for (int mega = 1; mega <= 20; ++mega)
        whole_megas.emplace_back(mega * 1e6, mega * 1e6);
    const std::map<std::string, Model> models{
        {"", {}},
        {"b210", {"B-Series Device", {}, {{"PGA", 76}}, {{"PGA", 89.75}}, {}, 1, true}},
        {"rtlsdr",
         {"RTLSDR", {{225001, 300e3}, {900001, 3.2e6}}, {{"TUNER", 49.6}}, {}, {"biastee"}, 2}},
        {"hackrf",
         {"HackRF", whole_megas, {{"LNA", 40}, {"AMP", 14}, {"VGA", 62}}, {}, {"bias_tx"}, 0}},
        {"sdrplay", {"SDRplay", {{2e6, 10e6}}, {{"IFGR", 59, 20}, {"RFGR", 9}}, {}, {}, 0}},
        {"airspy",
         {"Airspy",
          {{2.5e6, 2.5e6}, {10e6, 10e6}},
          {{"LNA", 15}, {"MIX", 15}, {"VGA", 15}},
          {},
          {"biastee"},
          0}}};
    return models.at(name);
}

} // namespace mock
