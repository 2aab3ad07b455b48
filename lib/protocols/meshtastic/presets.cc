// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/meshtastic/presets.h"

#include <cmath>
#include <cstdint>

namespace gr::chirphop::protocols::meshtastic {
namespace {

double slot_width_hz(const Region& region, const Preset& preset)
{
    return region.profile.gap_hz + 2 * region.profile.padding_hz + region.bw_hz(preset);
}

/// Bernstein's hash.
std::uint32_t djb2(const std::string& text)
{
    std::uint32_t hash = 5381;
    for (const char letter : text)
        hash = 33 * hash + static_cast<std::uint8_t>(letter);
    return hash;
}

} // namespace

const std::vector<Preset>& presets()
{
    static const std::vector<Preset> all{
        {"ShortTurbo", 7, 500e3},  {"ShortFast", 7, 250e3},   {"ShortSlow", 8, 250e3},
        {"MediumTurbo", 9, 500e3}, {"MediumFast", 9, 250e3},  {"MediumSlow", 10, 250e3},
        {"LongTurbo", 11, 500e3},  {"LongFast", 11, 250e3},   {"LongMod", 11, 125e3},
        {"LongSlow", 12, 125e3},   {"LiteFast", 9, 125e3},    {"LiteSlow", 10, 125e3},
        {"NarrowFast", 7, 62.5e3}, {"NarrowSlow", 8, 62.5e3}, {"TinyFast", 7, 15.6e3},
        {"TinySlow", 8, 15.6e3}};
    return all;
}

const std::vector<Region>& regions()
{
    using Profile = Region::Profile;
    static const Profile up_to_250k{
        {"LongFast", "LongSlow", "LongMod", "MediumSlow", "MediumFast", "ShortSlow", "ShortFast"}};
    static const Profile usual{{"LongFast", "LongSlow", "LongMod", "LongTurbo", "MediumSlow",
                                "MediumFast", "MediumTurbo", "ShortSlow", "ShortFast",
                                "ShortTurbo"}};
    static const Profile wide{usual.presets, 0, 0, 3.25};
    static const Profile lite{{"LiteFast", "LiteSlow"}, 400e3, 37.5e3};
    static const Profile narrow{{"NarrowSlow", "NarrowFast"}, 0, 10.4e3};
    static const Profile amateur_20k{{"TinyFast", "TinySlow"}, 0, 2.2e3};
    static const Profile amateur_100k{narrow.presets, 0, 18.75e3};
    static const std::vector<Region> all{{"US", 902e6, 928e6, usual},
                                         {"EU433", 433e6, 434e6, usual},
                                         {"EU868", 869.4e6, 869.65e6, up_to_250k},
                                         {"EU866", 865.6e6, 867.6e6, lite},
                                         {"EUN868", 869.4e6, 869.65e6, narrow, 1},
                                         {"CN", 470e6, 510e6, usual},
                                         {"JP", 920.5e6, 923.5e6, usual},
                                         {"ANZ", 915e6, 928e6, usual},
                                         {"ANZ433", 433.05e6, 434.79e6, usual},
                                         {"RU", 868.7e6, 869.2e6, usual},
                                         {"KR", 920e6, 923e6, usual},
                                         {"TW", 920e6, 925e6, usual},
                                         {"IN", 865e6, 867e6, usual},
                                         {"NZ865", 864e6, 868e6, usual},
                                         {"TH", 920e6, 925e6, usual},
                                         {"UA433", 433e6, 434.7e6, usual},
                                         {"MY433", 433e6, 435e6, usual},
                                         {"MY919", 919e6, 924e6, usual},
                                         {"SG923", 917e6, 925e6, usual},
                                         {"PH433", 433e6, 434.7e6, usual},
                                         {"PH868", 868e6, 869.4e6, usual},
                                         {"PH915", 915e6, 918e6, usual},
                                         {"KZ433", 433.075e6, 434.775e6, usual},
                                         {"KZ863", 863e6, 868e6, usual},
                                         {"NP865", 865e6, 868e6, usual},
                                         {"BR902", 902e6, 907.5e6, usual},
                                         {"LORA24", 2400e6, 2483.5e6, wide},
                                         {"ITU1_2M", 144e6, 146e6, amateur_20k, 26},
                                         {"ITU2_2M", 144e6, 148e6, amateur_20k, 51},
                                         {"ITU3_2M", 144e6, 148e6, amateur_20k, 33},
                                         {"ITU2_125CM", 220e6, 225e6, amateur_100k, 37},
                                         {"ITU1_70CM", 430e6, 440e6, amateur_100k, 37},
                                         {"ITU2_70CM", 420e6, 450e6, amateur_100k, 137},
                                         {"ITU3_70CM", 430e6, 450e6, amateur_100k, 37}};
    return all;
}

int Region::slots(const Preset& preset) const
{
    return static_cast<int>(
        std::lround((high_hz - low_hz + profile.gap_hz) / slot_width_hz(*this, preset)));
}

int Region::slot_for(const Preset& preset, const std::string& channel_name) const
{
    return usual_slot.value_or(
        1 +
        static_cast<int>(djb2(channel_name.empty() ? preset.name : channel_name) % slots(preset)));
}

double Region::center_hz(const Preset& preset, int slot) const
{
    return low_hz + profile.padding_hz + bw_hz(preset) / 2 +
           (slot - 1) * slot_width_hz(*this, preset);
}

} // namespace gr::chirphop::protocols::meshtastic
