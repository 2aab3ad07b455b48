// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <algorithm>
#include <optional>
#include <tuple>
#include <vector>

namespace gr::chirphop {

/// Frequencies that may be sent on.
struct FrequencyRange {
    double low_hz = 0;
    double high_hz = 0;

    bool holds(double freq_hz, double bw_hz) const
    {
        return freq_hz - bw_hz / 2 >= low_hz && freq_hz + bw_hz / 2 <= high_hz;
    }

    bool operator==(const FrequencyRange& other) const
    {
        return low_hz == other.low_hz && high_hz == other.high_hz;
    }
};

/// The limits on transmissions whose centres lie in a range.
struct SubBand {
    FrequencyRange range;
    std::optional<double> max_eirp_dbm{};
    std::optional<double> duty_cycle{}; ///< the share of the time, from 0 to 1
    bool is_per_channel = false;        ///< each frequency has that duty cycle to itself

    bool operator==(const SubBand& other) const
    {
        return std::tie(range, max_eirp_dbm, duty_cycle, is_per_channel) ==
               std::tie(other.range, other.max_eirp_dbm, other.duty_cycle, other.is_per_channel);
    }
};

/// What a region allows a transmitter.
struct BandRules {
    std::vector<SubBand> sub_bands{}; ///< the first that holds a frequency counts
    std::optional<double> max_airtime_s{};
    bool demands_listening = false; ///< listen before talk (LBT)

    /// Null where there is no limit.
    const SubBand* sub_band_at(double freq_hz) const
    {
        const auto found =
            std::find_if(sub_bands.begin(), sub_bands.end(),
                         [=](const SubBand& each) { return each.range.holds(freq_hz, 0); });
        return found == sub_bands.end() ? nullptr : &*found;
    }

    bool operator==(const BandRules& other) const
    {
        return std::tie(sub_bands, max_airtime_s, demands_listening) ==
               std::tie(other.sub_bands, other.max_airtime_s, other.demands_listening);
    }
};

/// How a region sends the beacons of LoRaWAN's class B.
struct BeaconFormat {
    int sf = 9;
    double bw_hz = 125e3;
    std::vector<double> freqs_hz{}; ///< which take turns
    /// In bytes: where the time and the gateway's part start, and the length.
    int time_offset = 2;
    int gateway_offset = 8;
    int length = 17;

    bool operator==(const BeaconFormat& other) const
    {
        return std::tie(sf, bw_hz, freqs_hz, time_offset, gateway_offset, length) ==
               std::tie(other.sf, other.bw_hz, other.freqs_hz, other.time_offset,
                        other.gateway_offset, other.length);
    }
};

} // namespace gr::chirphop
