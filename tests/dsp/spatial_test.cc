// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/spatial.h"

#include "dsp/maths.h"
#include "sim/channel.h"
#include "test.h"

namespace gr::chirphop::dsp {
namespace {

constexpr int count = 3001;

/// Noise of unit power on each antenna, and one source with these gains.
std::vector<Samples> noise_and_source(const PerAntenna& gains)
{
    sim::Random random(1);
    Samples source(count);
    random.add_noise(source, 1);
    std::vector<Samples> antennas(gains.size(), Samples(count));
    for (std::size_t antenna = 0; antenna < gains.size(); ++antenna) {
        combine(antennas[antenna].data(), {gains[antenna]}, {source.data()}, count);
        random.add_noise(antennas[antenna], 1);
    }
    return antennas;
}

AntennaRows rows_of(const std::vector<Samples>& antennas)
{
    AntennaRows rows;
    for (const Samples& samples : antennas)
        rows.push_back(samples.data());
    return rows;
}

Covariance covariance_of(const std::vector<Samples>& antennas)
{
    Covariance covariance(static_cast<int>(antennas.size()));
    covariance.add(rows_of(antennas), count);
    return covariance;
}

TEST(a_covariance_is_the_same_from_rows_and_from_vectors)
{
    const std::vector<Samples> antennas = noise_and_source({2.0, Gain(0, 3)});
    Covariance by_vectors(2);
    CHECK_EQUAL(0, std::abs(by_vectors.at(0, 1)));
    for (int index = 0; index < count; ++index)
        by_vectors.add({antennas[0][index], antennas[1][index]}, 0.5);
    const Covariance by_rows = covariance_of(antennas);
    for (const int row : {0, 1})
        for (const int column : {0, 1})
            CHECK_NEAR(0, std::abs(by_rows.at(row, column) - by_vectors.at(row, column)), 1e-4);
    CHECK_NEAR(0, std::abs(by_rows.at(1, 0) - Gain(0, 6)), 0.5);
}

TEST(the_strongest_beam_points_at_the_source)
{
    const PerAntenna gains{1.0, Gain(0, 2), Gain(-2, 1)};
    const PerAntenna beam = covariance_of(noise_and_source(gains)).strongest_beam();
    CHECK_NEAR(1, energy_of(beam), 1e-9);
    CHECK_NEAR(energy_of(gains), std::norm(combine(beam, gains)), 0.05);
    CHECK_EQUAL(1, energy_of(Covariance(3).strongest_beam()));
}

TEST(whitened_antennas_are_independent_and_of_unit_power_at_any_scale)
{
    for (const float scale : {1e-9F, 1.F, 1e9F}) {
        std::vector<Samples> antennas = noise_and_source({30.0, Gain(0, 30), Gain(-20, 9), 5.0});
        for (Sample& sample : antennas[1])
            sample *= scale;
        const Whitener whitener(covariance_of(antennas));
        std::vector<Samples> outputs = antennas;
        for (int output = 0; output < 4; ++output)
            combine(outputs[output].data(), whitener.row(output), rows_of(antennas), count);
        const Covariance white = covariance_of(outputs);
        for (int row = 0; row < 4; ++row)
            for (int column = 0; column < 4; ++column)
                CHECK_NEAR(row == column ? 1 : 0, std::abs(white.at(row, column)), 1e-3);
    }
}

TEST(the_best_beam_nulls_an_interferer_and_keeps_the_signal)
{
    const PerAntenna interferer{100.0, Gain(0, 100)};
    const PerAntenna wanted{1.0, 1.0}; // half of its power of 2 is in the interferer's direction
    const Covariance covariance = covariance_of(noise_and_source(interferer));
    const PerAntenna beam = Whitener(covariance).best_beam(wanted);
    CHECK_NEAR(1, std::norm(combine(beam, wanted)) / covariance.power(beam), 0.07);
    CHECK(std::norm(combine(beam, interferer)) < 0.01 * energy_of(beam));
}

TEST(silence_and_copies_have_no_output)
{
    std::vector<Samples> antennas = noise_and_source({0.0, 1.0, 0.0, 1.0});
    antennas[0] = Samples(count);
    combine(antennas[2].data(), {Gain(0.3, -2)}, {antennas[1].data()}, count);
    const Covariance covariance = covariance_of(antennas);
    const Whitener whitener(covariance);
    for (int output = 0; output < 4; ++output)
        CHECK_NEAR(output % 2, covariance.power(whitener.row(output)), 1e-4);
}

} // namespace
} // namespace gr::chirphop::dsp
