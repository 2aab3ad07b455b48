// SPDX-License-Identifier: GPL-3.0-or-later

// What simulations of all modems share.

#include "settings/table.h"

#include <gnuradio/chirphop/channel_model.h>

#include <cmath>

namespace gr::chirphop::table {
namespace {

/// The Channel block's: errors of its own, and the rest of a simulation's channel.
Rows stream_channel(const Rows& simulated)
{
    using sim::ChannelConfig;
    Rows rows{
        field<&ChannelConfig::rate_hz>("rate_hz", "Sample rate", "The rate of the samples.")
            .positive("the sample rate", 250e6)
            .required(),
        field<&ChannelConfig::bw_hz>(
            "bw_hz", "Bandwidth",
            "The width in which the SNR and the interferers' levels are measured.")
            .positive("the bandwidth", 250e6)
            .basic(),
        field<&ChannelConfig::snr_db>("snr_db", "SNR",
                                      "The signal-to-noise ratio of an input whose amplitude is 1.")
            .within("the SNR", -100, 200)
            .basic(),
        field<&ChannelConfig::ppm>(
            "ppm", "Crystal error",
            "By how many parts per million the transmitter's crystal is fast. It moves the carrier "
            "and the clock, which needs a sample rate of 1.5 times the signal's width.")
            .in("ppm")
            .within("the crystal error", -500, 500),
        field<&ChannelConfig::cfo_hz>(
            "cfo_hz", "Carrier error",
            "A further error of the carrier, which leaves the clock alone.")
            .within("the carrier error", -500e3, 500e3),
        field<&ChannelConfig::drift_hz_s>(
            "drift_hz_s", "Drift",
            "How fast the carrier moves. It starts again after each silence.")
            .within("the drift", -1e5, 1e5),
        field<&ChannelConfig::seed>("seed", "Seed", "Starts the random numbers.")};
    for (const Row& row : simulated)
        if (row.keyword != "kinked" && row.keyword != "antennas" &&
            std::none_of(rows.begin(), rows.end(),
                         [&](const Row& own) { return own.keyword == row.keyword; }))
            rows.push_back(row);
    return rows;
}

Rows without_options(Rows rows)
{
    for (Row& row : rows)
        row.option.clear();
    return rows;
}

/// Those of `encode`, which knows the rate and the bandwidth.
Rows generator_channel(const Rows& stream)
{
    Rows rows;
    for (const Row& row : stream)
        if (row.keyword != "rate_hz" && row.keyword != "bw_hz")
            rows.push_back(
                row.keyword == "snr_db"
                    ? Row(row.explained("The signal-to-noise ratio within the bandwidth."))
                          .unless_given("no noise")
                    : row);
    return rows;
}

} // namespace

std::vector<Group> simulation_groups()
{
    using sim::ChannelModel;
    const Rows run{
        field<&sim::SweepConfig::frames>("frames", "Frames", "The number of frames at each SNR.")
            .within("the number of frames", 1, INFINITY),
        field<&sim::SweepConfig::errors>(
            "errors", "Errors",
            "Goes on to the next SNR once this many frames have been lost. The number of frames is "
            "then the most that are sent.")
            .within("the number of errors", 1, INFINITY)
            .unless_given("no limit"),
        field<&sim::SweepConfig::detection_only>(
            "detection_only", "Detection only",
            "Counts a frame as received if its preamble, its LR-FHSS header or its FSK sync word "
            "is detected. The false frames are then those whose noise alone gives a detection."),
        field<&sim::SweepConfig::copies>(
            "copies", "Copies",
            "Sends each frame this many times, each with its own noise and fading. It counts as "
            "received if it arrives once.")
            .within("the number of copies", 1, 8),
        field<&sim::SweepConfig::sites>(
            "sites", "Sites",
            "Gives each frame to this many separate receivers, each with its own noise and fading, "
            "and combines what they have.")
            .within("the number of sites", 1, 8),
        Row(Type::integer, "length", "Payload bytes", "The payload's length.")
            .unless_given("16, and for LR-FHSS 8 to 16")
            .as_option("length", "BYTES"),
        Row(Type::integer, "load", "Load",
            "Measures LR-FHSS's capacity instead, with this many frames offered in 10 s. Their "
            "SNRs reach from the given one to 20 dB more.")
            .list()
            .within("a load", 1, 5000),
        field<&sim::SweepConfig::seed>(
            "seed", "Seed",
            "Starts the random numbers, so that the same seed gives the same figures.")};

    const Rows channel{
        field<&ChannelModel::carrier_hz>("carrier_hz", "Carrier", "The carrier frequency.")
            .positive("the carrier", 100e9),
        field<&ChannelModel::ppm>(
            "ppm", "Crystal error",
            "Each frame draws a crystal error up to this, on its carrier and its clock.")
            .in("ppm")
            .within("the crystal error", 0, 500),
        field<&ChannelModel::cfo_hz>(
            "cfo_hz", "Carrier error",
            "Each frame draws a further carrier error up to this, which leaves its clock alone.")
            .within("the carrier error", 0, 500e3),
        field<&ChannelModel::drift_hz_s>("drift_hz_s", "Drift",
                                         "Each frame draws a carrier drift up to this.")
            .within("the drift", 0, 1e5),
        field<&ChannelModel::kinked>("kinked", "Kinked",
                                     "Puts a random phase step at every symbol edge and fold."),
        field<&ChannelModel::fading>("fading", "Fading",
                                     "The paths between the two ends, such as rayleigh or etu."),
        field<&ChannelModel::doppler_hz>("doppler_hz", "Doppler shift",
                                         "The fading's greatest Doppler shift.")
            .within("the Doppler shift", 0, 1e3)
            .unless_given("1, and 5 for etu"),
        Row(Type::integer, "antennas", "Antennas",
            "The number of antennas, each with its own fading and noise.")
            .unless_given("1, and 2 for LR-FHSS on etu and ntn-tdl-d"),
        field<&ChannelModel::rician_k_db>("k_factor_db", "K factor",
                                          "For rician, the direct path over the scattered ones.")
            .within("the Rician K factor", -60, 60),
        field<&ChannelModel::echo_delay_s>("echo_delay_s", "Echo delay",
                                           "For echo, the delay of the second path.")
            .within("the echo's delay", 0, 200e-6, "which is 200 microseconds")
            .as_option("echo-delay", "MICROSECONDS", 1e-6),
        Row(Type::text, "interferer", "Interferers",
            "Other signals with their dB over the noise, as in tone:30,clicks:20.")
            .list()
            .one_of(choices_in<sim::Interferer::Kind>())
            .as_option("interferer", "NAME:DB,...")};

    return {{"run", run},
            {"channel", channel, "Channel"},
            {"channel block", without_options(stream_channel(channel))},
            {"generator channel", generator_channel(stream_channel(channel)),
             "A channel, to test a receiver with"}};
}

} // namespace gr::chirphop::table
