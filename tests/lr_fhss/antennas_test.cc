// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/receiver.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "dsp/maths.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop::lr_fhss {
namespace {

constexpr double rate_hz = 250e3;

/// Two antennas with noise of unit power.
struct Pair {
    sim::Random random{1};
    std::vector<Samples> antennas{2, Samples(300000)};
    std::vector<Bytes> sent;

    Pair()
    {
        for (Samples& samples : antennas)
            random.add_noise(samples, 1);
    }

    /// The second antenna gets it turned by `turns`.
    void add(const Samples& signal, double power, double turns, int start = 0)
    {
        for (const int antenna : {0, 1}) {
            Samples heard = signal;
            for (Sample& sample : heard)
                sample *= static_cast<float>(std::sqrt(power)) * dsp::phasor(antenna * turns);
            sim::add_at(antennas[antenna], heard, start);
        }
    }

    void add_frame(double snr_db, double turns, int start = 30000)
    {
        Format format = data_rate("9");
        format.hop_sequence_id = 7;
        add(transmit(format, sent.emplace_back(random.bytes(10)), rate_hz),
            dsp::from_db(snr_db) * format.bw_hz / rate_hz, turns, start);
    }

    Samples noise()
    {
        Samples samples(antennas.front().size());
        random.add_noise(samples, 1);
        return samples;
    }

    std::vector<Frame> receive() const
    {
        ReceiverConfig config{rate_hz};
        config.antennas = 2;
        Receiver receiver(config);
        std::vector<Frame> frames =
            receiver.push({antennas[0].data(), antennas[1].data()}, antennas[0].size());
        for (const Frame& frame : receiver.finish())
            frames.push_back(frame);
        return frames;
    }

    bool receives_all() const { return test::payloads_of(receive()) == test::sorted(sent); }
};

TEST(wide_band_noise_from_one_direction_is_nulled)
{
    Pair pair;
    pair.add_frame(-19, 0.1);
    pair.add(pair.noise(), 1e4, 0.45);
    CHECK(pair.receives_all());
}

TEST(each_half_of_the_band_has_its_own_null)
{
    Pair pair;
    pair.add_frame(-16, 0);
    for (const double side : {-1, 1}) {
        // A comb of carriers, 200 Hz apart, from 4 to 70 kHz off the centre.
        Samples comb(1250);
        for (int line = 20; line < 350; ++line) {
            const double start = pair.random.uniform();
            for (int n = 0; n < 1250; ++n)
                comb[n] += dsp::phasor(start + side * line * n / 1250);
        }
        for (int first = 0; first < 300000; first += 1250)
            pair.add(comb, 1, side / 3, first);
    }
    CHECK(pair.receives_all());
}

TEST(a_frame_is_cancelled_on_both_antennas_under_an_interferer)
{
    Pair pair;
    pair.add_frame(5, 0.1);
    pair.add_frame(-15, 0.1, 33000); // on the same hops, from the same direction
    pair.add(pair.noise(), 1e3, 0.6);
    CHECK(pair.receives_all());
}

TEST(a_bad_antenna_does_no_harm_in_either_place)
{
    const std::vector<std::function<Sample(Sample heard, Sample noise)>> faults{
        [](Sample, Sample) { return Sample{}; }, [](Sample, Sample noise) { return noise; },
        [](Sample heard, Sample noise) { return heard + 100.F * noise; },
        [](Sample heard, Sample) {
            return Sample(heard.real() > 0 ? 1 : -1, heard.imag() > 0 ? 1 : -1);
        }};
    for (const auto& fault : faults)
        for (const int bad : {0, 1}) {
            Pair pair;
            pair.add_frame(-21.5, 0.3);
            Samples& samples = pair.antennas[bad];
            std::transform(samples.begin(), samples.end(), pair.noise().begin(), samples.begin(),
                           fault);
            CHECK(pair.receives_all());
        }
}

TEST(each_antenna_is_reported_on_its_own_scale)
{
    for (const float scale : {1e-12F, 0.1F, 1e12F})
        for (const int scaled : {0, 1}) {
            Pair pair;
            pair.add_frame(-5, -0.2);
            for (Sample& sample : pair.antennas[scaled])
                sample *= scale;
            const std::vector<Frame> frames = pair.receive();
            CHECK_EQUAL(1, frames.size());
            const std::vector<AntennaReport>& antennas = frames[0].antennas;
            CHECK_EQUAL(2, antennas.size());
            const double power_dbfs = -5 + dsp::to_db(137e3 / rate_hz);
            CHECK_NEAR(power_dbfs + 2 * dsp::to_db(scale), antennas[scaled].power_dbfs, 0.7);
            CHECK_NEAR(power_dbfs, antennas[1 - scaled].power_dbfs, 0.7);
            CHECK_NEAR(power_dbfs + dsp::to_db((1 + dsp::squared<double>(scale)) / 2),
                       frames[0].power_dbfs, 0.7);
            for (const double snr_db : {frames[0].snr_db, antennas[0].snr_db, antennas[1].snr_db})
                CHECK_NEAR(-5, snr_db, 0.7);
            CHECK_NEAR(0, antennas[0].phase_deg, 1e-6);
            CHECK_NEAR(-72, antennas[1].phase_deg, 3);
        }
}

} // namespace
} // namespace gr::chirphop::lr_fhss
