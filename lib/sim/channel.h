// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/names.h>
#include <gnuradio/chirphop/samples.h>

#include <array>
#include <random>

namespace gr::chirphop::sim {

/// Seeded random numbers that are the same with every standard library.
class Random
{
public:
    explicit Random(std::uint64_t seed, std::uint64_t stream = 0);

    double uniform(double least = 0, double greatest = 1);
    int below(int count) { return static_cast<int>(engine_() % count); }
    Bytes bytes(int count);

    /// Adds white Gaussian noise of this power.
    void add_noise(Samples& samples, double power);

private:
    std::mt19937_64 engine_;
};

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
struct ChannelModel {
    double carrier_hz = 868.1e6;
    double ppm = 20; ///< of the one crystal that sets both the carrier and the symbol rate
    double drift_hz_s = 0;
    bool kinked = false; ///< LoRa only: a random phase step at every symbol edge and fold
    Fading fading = Fading::none;
    double rician_k_db = 6;
    double doppler_hz = 1; ///< the fading's greatest Doppler shift

    double echo_delay_s = 10e-6;
    std::vector<Interferer> interferers{};

    /// Whether the fading depends on the frequency.
    bool is_selective() const { return fading >= Fading::etu; }

    /// Throws std::invalid_argument.
    void check() const;
};

/// One frame's errors.
struct Errors {
    double clock; ///< the transmitter's rate over the nominal, less 1
    double cfo_hz;
    double drift_hz_s;
    double turns; ///< the carrier's phase at the first sample

    Errors(const ChannelModel& model, Random& random);
};

/// A frame as it arrives: faded, moved to `offset_hz` plus its carrier error, and scaled to this
/// mean power. The clock error and the kinks are the transmitter's to make.
Samples propagate(Samples signal, double rate_hz, double offset_hz, double power,
                  const ChannelModel& model, const Errors& errors, Random& random);

/// Adds `signal` from sample `start` on, as far as `scene` reaches.
void add_at(Samples& scene, const Samples& signal, std::int64_t start);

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
