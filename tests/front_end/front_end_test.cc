// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/history.h"
#include "dsp/kernels.h"
#include "front_end/channel_bank.h"
#include "front_end/front_end.h"
#include "sim/channel.h"
#include "test.h"

namespace gr::chirphop::dsp {
namespace {

/// A worker whose results are its channel's samples.
struct Collector {
    std::vector<Sample> push(std::vector<Samples>& antennas) { return antennas.back(); }
    std::vector<Sample> finish() { return {}; }
};

Samples samples_in(const std::vector<ChannelBank<Collector>::Found>& found, int channel)
{
    Samples samples;
    for (const auto& each : found)
        if (each.channel == channel)
            samples.push_back(each.result);
    return samples;
}

/// A front end with its channels.
struct Bench {
    ThreadPool pool{2};
    ChannelBank<Collector> bank;
    FrontEnd front_end;

    explicit Bench(const BlockGrid& grid, int antennas = 1)
        : bank(grid), front_end(grid, antennas, pool,
                                [this](const Spectra& spectra) { bank.process(spectra, pool); })
    {
    }
};

Samples tone_through(double rate_hz, const Subband& channel, double tone_hz)
{
    Samples in(static_cast<std::size_t>(6000 * rate_hz / channel.rate_hz));
    kernels().sweep(in.data(), static_cast<int>(in.size()), {0, tone_hz / rate_hz, 0});
    Bench bench(BlockGrid::fitting(rate_hz, {channel}));
    bench.bank.open(channel, std::make_unique<Collector>());
    bench.front_end.push({in.data()}, in.size());
    bench.front_end.finish();
    Samples out = samples_in(bench.bank.take(), 0);
    CHECK(out.size() >= 6000);
    return out;
}

TEST(a_tone_keeps_its_size_phase_and_time_at_any_rate)
{
    for (const double rate_hz : {250e3, 1e6, 1e6 / 3, 1.024e6, 2.048e6, 2.4e6, 2400048.0, 10e6}) {
        const Subband channel{rate_hz / 11, 250e3};
        const Samples out = tone_through(rate_hz, channel, channel.offset_hz + 61234);
        for (int n = 100; n < 5900; ++n)
            CHECK_NEAR(0, std::abs(out[n] - phasor(61234.0 * n / channel.rate_hz)), 5e-3);
    }
}

TEST(the_usual_rates_need_no_resampler)
{
    const Subband channel{0, 250e3};
    for (const double rate_hz :
         {1e6, 1.024e6, 1.8e6, 2.048e6, 2.4e6, 2.5e6, 2.56e6, 3.2e6, 6e6, 20e6}) {
        const BlockGrid grid = BlockGrid::fitting(rate_hz, {channel});
        CHECK(grid.divides(channel));
        CHECK(grid.width_of(channel) >= 500 && grid.width_of(channel) <= 1000);
    }
}

TEST(a_channel_can_be_opened_and_closed_while_others_run)
{
    const Subband lasting{-200e3, 250e3};
    const Subband passing{123456, 300e3, 2};
    Samples first(90000);
    Samples second(first.size());
    sim::Random(1).add_noise(first, 1);
    kernels().sweep(second.data(), 90000, {0, (passing.offset_hz + 5e3) / 1e6, 0});
    Bench plain(BlockGrid::fitting(1e6, {lasting}));
    plain.bank.open(lasting, std::make_unique<Collector>());
    plain.front_end.push({first.data()}, first.size());

    Bench bench(BlockGrid::fitting(1e6, {lasting}), 2);
    bench.bank.open(lasting, std::make_unique<Collector>());
    bench.front_end.push({&first[0], &second[0]}, 30000);
    const int number = bench.bank.open(passing, std::make_unique<Collector>());
    bench.front_end.push({&first[30000], &second[30000]}, 30000);
    CHECK(bench.bank.close(number) != nullptr);
    bench.front_end.push({&first[60000], &second[60000]}, 30000);

    const auto found = bench.bank.take();
    CHECK(samples_in(found, 0) == samples_in(plain.bank.take(), 0));
    const Samples tone = samples_in(found, number);
    CHECK_NEAR(9000, static_cast<double>(tone.size()), 600);
    for (std::size_t n = 100; n < tone.size(); ++n)
        CHECK_NEAR(0, std::abs(tone[n] - tone[n - 1] * phasor(5e3 / passing.rate_hz)), 5e-3);
}

TEST(a_neighbour_is_stopped)
{
    for (const double away_hz : {-400e3, -127e3, 127e3, 200e3}) {
        const Samples out = tone_through(2e6, {300e3, 250e3}, 300e3 + away_hz);
        double power = 0;
        for (int n = 100; n < 5900; ++n)
            power += power_of(out[n]) / 5800;
        CHECK(to_db(power) < -60);
    }
}

TEST(the_conditioner_removes_a_steady_offset_and_nothing_else)
{
    Samples block(4096);
    sim::Random(1).add_noise(block, 1);
    Samples out(4096);
    CHECK_EQUAL(1., Conditioner().choose_gain(block.data(), 4096));
    Conditioner::copy(out.data(), block.data(), 4096, 512, 1);
    CHECK(out == block);

    for (Sample& sample : block)
        sample += Sample(5, -3);
    block[7] = {NAN, INFINITY};
    const Conditioner::Means means = Conditioner::copy(out.data(), block.data(), 4096, 512, 1);
    CHECK(std::isfinite(power_of(out[7])));
    CHECK_NEAR(0, std::abs(Conditioner().follow_offset(means, 1) - Sample(5, -3)), 0.1);
}

TEST(history_reads_across_pages_and_gives_zeros_outside)
{
    Samples ramp(30000);
    std::iota(reinterpret_cast<float*>(ramp.data()), reinterpret_cast<float*>(ramp.data() + 30000),
              1.F);
    History history;
    history.append(ramp.data(), 10001);
    history.append(&ramp[10001], 19999);
    Buffer scratch;
    CHECK(std::equal(&ramp[8000], &ramp[26000], history.read(8000, 18000, scratch)));
    CHECK_EQUAL(Sample{}, history.read(-1, 3, scratch)[0]);
    CHECK_EQUAL(Sample{}, history.read(29999, 3, scratch)[1]);

    history.subtract(8190, &ramp[8190], 4);
    CHECK_EQUAL(Sample{}, history.read(8193, 1, scratch)[0]);
    history.forget_before(20000);
    CHECK_EQUAL(Sample{}, history.read(100, 1, scratch)[0]);
    CHECK_EQUAL(ramp[20000], history.read(20000, 1, scratch)[0]);
}

TEST(the_pool_runs_every_turn_and_passes_errors_on)
{
    ThreadPool pool(3);
    std::vector<int> runs(100);
    pool.for_each(100, [&](int turn) { ++runs[turn]; });
    CHECK(runs == std::vector<int>(100, 1));
    CHECK_REFUSED("seven", pool.for_each(10, [](int turn) {
        if (turn == 7)
            throw std::invalid_argument("seven");
    }));
}

} // namespace
} // namespace gr::chirphop::dsp
