// SPDX-License-Identifier: GPL-3.0-or-later

#include "hosts/ax25.h"

#include <boost/algorithm/string/split.hpp>
#include <fmt/core.h>

#include <charconv>

namespace gr::chirphop::hosts {
namespace {

const std::string aprs_prefix = "<\xFF\x01";
constexpr std::size_t call_letters = 6;
constexpr std::size_t address_bytes = call_letters + 1;
constexpr std::size_t max_addresses = 2 + 8;
constexpr unsigned max_ssid = 15;
// In an address's last byte. The top bit marks a command in the destination, and a digipeater that
// has been used.
constexpr std::uint8_t top_bit = 0x80;
constexpr std::uint8_t reserved_bits = 0x60;
constexpr std::uint8_t last_address_bit = 0x01;
constexpr std::uint8_t unnumbered_information = 0x03;
constexpr std::uint8_t poll_bit = 0x10;
constexpr std::uint8_t no_layer_3 = 0xF0;

struct Station {
    std::string call;
    unsigned ssid = 0;
    bool has_top_bit = false;

    bool is_valid() const
    {
        return !call.empty() && call.size() <= call_letters && ssid <= max_ssid &&
               call.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == std::string::npos;
    }
    std::string text() const { return ssid == 0 ? call : fmt::format("{}-{}", call, ssid); }
};

/// From CALL, CALL-7 or CALL-7*.
Station station_in(std::string text)
{
    Station station;
    station.has_top_bit = !text.empty() && text.back() == '*';
    text.resize(text.size() - (station.has_top_bit ? 1 : 0));
    const std::size_t dash = text.find('-');
    station.call = text.substr(0, dash);
    const char* end = text.data() + text.size();
    if (dash != std::string::npos)
        if (const auto [rest, error] = std::from_chars(text.data() + dash + 1, end, station.ssid);
            rest != end || error != std::errc{})
            return {};
    return station;
}

Station station_at(const std::uint8_t* address)
{
    Station station{"", address[call_letters] >> 1U & max_ssid,
                    (address[call_letters] & top_bit) != 0};
    for (std::size_t index = 0; index < call_letters; ++index)
        station.call += static_cast<char>(address[index] >> 1);
    station.call.erase(station.call.find_last_not_of(' ') + 1);
    return station;
}

bool are_valid(const std::vector<Station>& stations)
{
    return stations.size() >= 2 && stations.size() <= max_addresses &&
           std::all_of(stations.begin(), stations.end(), std::mem_fn(&Station::is_valid));
}

} // namespace

std::optional<Bytes> ax25_of(const Bytes& payload)
{
    const std::string text(payload.begin(), payload.end());
    const std::size_t arrow = text.find('>');
    const std::size_t colon = text.find(':');
    if (text.rfind(aprs_prefix, 0) != 0 || colon == std::string::npos || arrow > colon)
        return std::nullopt;
    std::vector<std::string> names;
    boost::split(names, text.substr(arrow + 1, colon - arrow - 1),
                 [](char letter) { return letter == ','; });
    names.insert(names.begin() + 1, text.substr(aprs_prefix.size(), arrow - aprs_prefix.size()));
    std::vector<Station> stations(names.size());
    std::transform(names.begin(), names.end(), stations.begin(), station_in);
    if (!are_valid(stations))
        return std::nullopt;
    // The text marks only the last digipeater that has been used.
    for (std::size_t index = stations.size() - 1; index > 2; --index)
        stations[index - 1].has_top_bit |= stations[index].has_top_bit;
    stations[0].has_top_bit = true;
    stations[1].has_top_bit = false;

    Bytes frame;
    for (Station& station : stations) {
        station.call.resize(call_letters, ' ');
        for (const char letter : station.call)
            frame.push_back(letter << 1);
        frame.push_back((station.has_top_bit ? top_bit : 0) | reserved_bits | station.ssid << 1);
    }
    frame.back() |= last_address_bit;
    frame.insert(frame.end(), {unnumbered_information, no_layer_3});
    frame.insert(frame.end(), text.begin() + static_cast<std::ptrdiff_t>(colon) + 1, text.end());
    return frame;
}

std::optional<Bytes> lora_aprs_of(const Bytes& ax25)
{
    std::vector<Station> stations;
    std::size_t next = 0;
    for (; next == 0 || (ax25[next - 1] & last_address_bit) == 0; next += address_bytes) {
        if (next + address_bytes + 2 > ax25.size())
            return std::nullopt;
        stations.push_back(station_at(&ax25[next]));
    }
    if (!are_valid(stations) || (ax25[next] & ~poll_bit) != unnumbered_information ||
        ax25[next + 1] != no_layer_3)
        return std::nullopt;

    std::string text = aprs_prefix + stations[1].text() + ">" + stations[0].text();
    for (auto station = stations.begin() + 2; station != stations.end(); ++station) {
        const bool is_last_used =
            station->has_top_bit &&
            std::none_of(station + 1, stations.end(), std::mem_fn(&Station::has_top_bit));
        text += "," + station->text() + (is_last_used ? "*" : "");
    }
    text += ':';
    Bytes payload(text.begin(), text.end());
    payload.insert(payload.end(), ax25.begin() + static_cast<std::ptrdiff_t>(next) + 2, ax25.end());
    return payload;
}

} // namespace gr::chirphop::hosts
