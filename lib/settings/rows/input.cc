// SPDX-License-Identifier: GPL-3.0-or-later

// What all receivers and transmitters share.

#include "settings/table.h"

#include <gnuradio/chirphop/burst_config.h>
#include <gnuradio/chirphop/multi_receiver.h>
#include <gnuradio/chirphop/recording.h>

#include "dsp/spatial.h"
#include "dsp/thread_pool.h"

namespace gr::chirphop::table {

std::vector<Group> input_groups()
{
    const Rows stream{
        field<&Listening::rate_hz>("rate_hz", "Sample rate", "The rate of the input's samples.")
            .positive("the sample rate", 250e6, "which is 250 MHz")
            .required(),
        field<&Listening::center_hz>("center_hz", "Centre",
                                     "The input's centre frequency, or 0 if it is not known. "
                                     "Frequencies are then offsets from the centre.")
            .basic()};

    const Rows recording{
        field<&Metadata::rate_hz>("rate_hz", "Sample rate", "The sample rate, as in 2M.")
            .unless_given("the file's"),
        Row(Type::text, "format", "Format",
            "The samples' format: cf32, cs16, cs8 or cu8. There are also cf64, cs32, cu32, cu16 "
            "and cs24in32, and _be makes any of them big-endian.")
            .unless_given("the file's"),
        field<&Metadata::center_hz>(
            "center_hz", "Centre",
            "The recording's centre frequency. Giving it also overrides the recording's retunes.")
            .unless_given("the file's")};

    const Rows excerpt{
        field<&Excerpt::skip_s>("skip_s", "Skip",
                                "Starts this many seconds into the recording. The frames' times "
                                "still count from its start.")
            .within("the time to skip", 0, 1e9),
        field<&Excerpt::duration_s>("duration_s", "Duration", "Reads only this many seconds.")
            .positive("the duration", 1e9)
            .unless_given("to the end")};

    const Row frequencies =
        Row(Type::number, "freq_hz", "Channels",
            "The channels' centre frequencies. They are on the same scale as the input's centre.")
            .list()
            .unless_given("the input's centre")
            .basic();

    const Rows plan{
        Row(Type::path, "plan", "Plan",
            "A network's channels, as in EU868, Meshtastic-US or a file, or auto to find them. "
            "Several plans add up.")
            .list()
            .as_option("plan", "NAME|FILE")
            .basic(),
        Row(Type::choice, "modem", "Modems",
            "The modems to receive: lora, lr-fhss, sfusion or fsk. Leaving one out saves CPU.")
            .list()
            .unless_given("the plan's, or else lora")
            .basic()};

    const Row antennas =
        field<&Listening::antennas>(
            "antennas", "Antennas",
            "The number of inputs, which must share one clock, as both of a B210 do. They are "
            "combined, and an interferer from one direction is nulled.")
            .within("there must be {} antennas", 1, dsp::max_antennas);
    const Row inputs = field<&Listening::antennas>(
                           "inputs", "Receivers",
                           "The number of inputs, which SFusion combines. Each may have its own "
                           "carrier and clock, but they must start within a symbol of each other.")
                           .basic();

    const Row threads = field<&Listening::threads>("threads", "Threads",
                                                   "The threads that share the work, or 0 for one "
                                                   "on each core. The results do not depend on it.")
                            .within("the number of threads", 0, dsp::ThreadPool::max_threads)
                            .on_tab("Strategy");

    const Row tags =
        Row(Type::flag, "follow_tags", "Follow tags",
            "Takes the centre and the sample rate from the input's rx_freq and rx_rate tags, which "
            "a USRP Source sends when it is retuned. With a centre of 0, frequencies stay offsets.")
            .by_default(true);

    const Rows air = on_tab(
        "Air",
        {field<&AirConfig::max_offset_hz>(
             "max_offset_hz", "Largest offset",
             "How far from a channel's centre to search for a transmitter's carrier.")
             .within("the largest carrier offset", 0, 500e3)
             .unless_given("a quarter of the bandwidth, for LR-FHSS 21 ppm, and for FSK 0.8 times "
                           "the bit rate or its deviation"),
         field<&AirConfig::max_drift_hz_s>(
             "max_drift_hz_s", "Largest drift",
             "How fast a transmitter's carrier may move, as a satellite's does.")
             .within("the largest drift", 0, 5e3)
             .unless_given("330, and for SFusion 10"),
         field<&AirConfig::interference_removal>(
             "interference_removal", "Remove interference",
             "Takes carriers, clicks, bursts and foreign chirps out of each channel. FSK's "
             "channels keep their carriers.")
             .turned_off_by("no-interference-removal",
                            "Leaves carriers, clicks, bursts and foreign chirps in the samples."),
         field<&AirConfig::combining>("combining", "Combine copies",
                                      "Adds up the failed copies of a frame that is sent several "
                                      "times. Such a frame has the key copies.")
             .turned_off_by("no-combining", "Does not add up the failed copies of a frame.")});

    // A simulation has a `ppm` of its own, which is the transmitter's.
    const Row crystal = field<&AirConfig::ppm>(
                            "ppm", "Crystal error",
                            "By how many parts per million the radio's crystal is fast. The sample "
                            "rate is corrected, and so is the tuning if the centre is known.")
                            .in("ppm")
                            .within("the crystal error", -300, 300)
                            .on_tab("Air");

    const Rows doppler = on_tab(
        "Doppler",
        {Row(Type::path, "doppler_file", "Doppler file",
             "Takes out a satellite's Doppler shift, as this file gives it. Its lines are a Unix "
             "time and the first channel's shift in Hz."),
         Row(Type::path, "tle", "Orbital elements",
             "Takes out the Doppler shift of the satellite in this file of two-line elements. It "
             "needs the location."),
         Row(Type::text, "satellite", "Satellite",
             "Its name or catalogue number, if that file has several.")
             .or_as(Type::integer)
             .unless_given("the plan's")
             .as_option("satellite", "NAME"),
         Row(Type::text, "location", "Location",
             "Where the station is: degrees north and east, and metres. A gateway also uses it for "
             "its statistics, beacons and map, where it replaces the GPSDO's.")
             .as_option("location", "LAT,LON,HEIGHT"),
         Row(Type::text, "rigctl", "Rigctl port",
             "Takes out the Doppler shift that a tracking program such as gpredict sends to this "
             "port, which is usually 4532. It stays on loopback unless a host is given.")
             .or_as(Type::integer)
             .as_option("rigctl", "[HOST:]PORT"),
         Row(Type::text, "start_time", "Start time",
             "When the first sample was taken, as in 2026-01-02T03:04:05Z or as Unix seconds. It "
             "gives the frames their time of day, and the Doppler shift its time.")
             .or_as(Type::number)
             .unless_given("the recording's")
             .as_option("start-time", "TIME")});

    const Row bad_frames =
        field<&Listening::show_bad>("show_bad", "Pass bad frames",
                                    "Also gives the frames that fail their cyclic redundancy check "
                                    "(CRC). Their key crc is then bad.");

    const Rows payloads{Row(Type::choice, "protocol", "Protocol",
                            "The network whose payloads are read. With auto, each frame's sync "
                            "word and checks tell it.")
                            .one_of({"auto", "lorawan", "meshtastic", "meshcore", "aprs", "none"})
                            .unless_given("the plan's, or else auto if there are keys")
                            .basic(),
                        Row(Type::path, "keys", "Keys file",
                            "A file of your keys for LoRaWAN, Meshtastic and MeshCore. Without "
                            "one, only the meshes' public channels are decrypted.")
                            .basic()};

    const Rows bursts{
        field<&BurstConfig::rate_hz>(
            "rate_hz", "Sample rate",
            "The rate of the output, which must cover the signal's bandwidth.")
            .positive("the sample rate", 1e9)
            .required(),
        field<&BurstConfig::amplitude>("amplitude", "Amplitude",
                                       "The magnitude of the samples. A radio's full scale is 1.")
            .positive("the amplitude", 1e6, "and 1 is full scale"),
        field<&BurstConfig::gap_s>("gap_s", "Gap after a frame",
                                   "The duration of the zeros that end each burst.")
            .within("the gap", 0, 3600),
        field<&BurstConfig::continuous>("continuous", "Zeros between frames",
                                        "Gives zeros while there is nothing to send. Simulations "
                                        "need this, and so do radios without a burst mode.")};

    return {{"stream", stream},
            {"recording", recording, "Input"},
            {"excerpt", excerpt},
            {"frequencies", {frequencies}, "Channels"},
            {"plan", plan},
            {"antennas", {antennas}},
            {"inputs", {inputs}},
            {"threads", {threads}},
            {"tags", {tags}},
            {"air", air, "The air, for every modem"},
            {"crystal", {crystal}},
            {"doppler", doppler, "Satellites and the time of day"},
            {"bad frames", {bad_frames}},
            {"payloads", payloads, "Payloads"},
            {"bursts", bursts}};
}

} // namespace gr::chirphop::table
