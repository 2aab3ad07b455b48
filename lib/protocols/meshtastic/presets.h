// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Meshtastic's radio settings, as in its firmware of July 2026.

#include <optional>
#include <string>
#include <vector>

namespace gr::chirphop::protocols::meshtastic {

struct Preset {
    std::string name; ///< as it is hashed, in place of a channel's name that is empty
    int sf;
    double bw_hz; ///< as the firmware rounds it
};

const std::vector<Preset>& presets();

struct Region {
    /// How a band is divided, and the presets that it allows, the default first.
    struct Profile {
        std::vector<std::string> presets;
        double gap_hz = 0;     ///< between slots
        double padding_hz = 0; ///< on each side within a slot
        double widening = 1;   ///< of the presets' bandwidths
    };

    std::string name;
    double low_hz;
    double high_hz;
    Profile profile;
    std::optional<int> usual_slot{}; ///< if it does not follow from the channel's name

    double bw_hz(const Preset& preset) const { return profile.widening * preset.bw_hz; }

    /// Slots count from 1, as in the apps.
    int slots(const Preset& preset) const;
    int slot_for(const Preset& preset, const std::string& channel_name) const;
    double center_hz(const Preset& preset, int slot) const;
};

const std::vector<Region>& regions();

} // namespace gr::chirphop::protocols::meshtastic
