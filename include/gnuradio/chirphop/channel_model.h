// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/names.h>

#include <array>
#include <cstdint>
#include <optional>

namespace gr::chirphop::sim {

enum class Fading { none, rayleigh, rician, etu, ntn_tdl_d, echo };

/// Something else on the air, or in the radio, which each antenna gets with a phase of its own.
struct Interferer {
    enum class Kind { tone, fsk, hoppers, clicks, bursts, downlinks, wide_lora, gain_steps, hiss };
    Kind kind;
    /// Its power while it lasts, over the noise in the wanted bandwidth; or the range of the gain.
    double level_db;
};

/// What lies between a transmitter and a receiver. Each frame draws its errors anew, evenly from
/// minus to plus the values here.
struct CHIRPHOP_API ChannelModel {
    double carrier_hz = 868.1e6;
    double ppm = 20; ///< of the one crystal that sets both the carrier and the symbol rate
    double drift_hz_s = 0;
    bool kinked = false; ///< LoRa only: a random phase step at every symbol edge and fold
    Fading fading = Fading::none;
    double rician_k_db = 6;
    double doppler_hz = 1; ///< the fading's greatest Doppler shift

    double echo_delay_s = 10e-6;
    std::vector<Interferer> interferers{};
    double cfo_hz = 0; ///< a further error of the carrier, which leaves the symbol rate alone

    /// Whether the fading depends on the frequency.
    bool is_selective() const { return fading >= Fading::etu; }

    /// Throws std::invalid_argument.
    void check() const;
};

/// The same for a stream, which has no frames to draw errors for. So the errors are exactly these,
/// and those of the model do not count.
struct ChannelConfig {
    double rate_hz = 0;
    double bw_hz = 125e3; ///< in which the SNR and the interferers' levels are measured
    double snr_db = 10;   ///< of an input with a power of 1
    double ppm = 0;
    double cfo_hz = 0;
    double drift_hz_s = 0; ///< from the end of the last silence on
    int seed = 1;
    ChannelModel model{};
};

/// How many frames a simulation sends over such a channel.
struct SweepConfig {
    std::vector<double> snrs_db;
    int frames = 200;
    int seed = 1;
    int threads = 0;             ///< the results do not depend on it
    std::optional<int> errors{}; ///< a point ends early once it has lost this many frames
    /// A frame counts as received if it is detected, and as false if its noise alone is.
    bool detection_only = false;
    int copies = 1; ///< the times that each frame is sent, each with its own noise and fading
    int sites = 1;  ///< the separate receivers that hear it, likewise
};

} // namespace gr::chirphop::sim

namespace gr::chirphop {

template <>
struct Names<sim::Fading> {
    static constexpr auto what = "fading";
    static constexpr std::array list{"none", "rayleigh", "rician", "etu", "ntn-tdl-d", "echo"};
};

template <>
struct Names<sim::Interferer::Kind> {
    static constexpr auto what = "interferer";
    static constexpr std::array list{"tone",      "fsk",       "hoppers",    "clicks", "bursts",
                                     "downlinks", "wide-lora", "gain-steps", "hiss"};
};

} // namespace gr::chirphop
