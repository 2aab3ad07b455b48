// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/packed_fft.h"

#include "dsp/noise_floor.h"
#include "dsp/packed_fft_plan.h"
#include "sim/channel.h"
#include "test.h"

namespace gr::chirphop::dsp {
namespace {

Buffer noise_of(int size, double power)
{
    Samples samples(size);
    sim::Random(size).add_noise(samples, power);
    return {samples.begin(), samples.end()};
}

PackedSamples packed(const Buffer& samples)
{
    PackedSamples packs(static_cast<int>(samples.size()));
    packs.write(0, samples.data(), packs.size());
    return packs;
}

/// The power of the difference over that of `exact`.
template <typename Values>
double error_db(const Values& values, float unit, const Buffer& exact)
{
    double error = 0;
    double power = 0;
    for (int n = 0; n < static_cast<int>(exact.size()); ++n) {
        error += std::norm(std::complex<double>(values[n] * unit - exact[n]));
        power += std::norm(std::complex<double>(exact[n]));
    }
    return to_db(error / power);
}

/// Noise, and the windows that put all their energy into one bin or one sample.
std::vector<Buffer> hard_windows(int size, const Sweep& sweep)
{
    std::vector windows{noise_of(size, 1e-20), noise_of(size, 1e15), Buffer(size), Buffer(size)};
    kernels().sweep(windows[2].data(), size, -sweep + Sweep{0, 5.0 / size});
    windows[3][size / 3] = {0, -7};
    return windows;
}

TEST(packing_keeps_samples_of_any_scale)
{
    for (const Kernels* set : runnable_kernels())
        for (const Buffer& samples : hard_windows(96, {})) {
            std::array<Pack, 3> packs;
            std::array<float, 3> units;
            Buffer back(96);
            set->pack(packs.data(), units.data(), samples.data(), 3);
            set->unpack(back.data(), packs.data(), units.data(), 3);
            CHECK(error_db(back, 1, samples) < -70);
            CHECK_NEAR(
                1, energy_of({packs.data(), units.data()}, 96) / set->energy(samples.data(), 96),
                1e-4);
        }
}

TEST(the_packed_fft_matches_the_float_one_and_never_overflows)
{
    for (int size = 32; size <= 1 << 15; size *= 2) {
        const Sweep sweep{0, 0.5, -1.0 / size};
        Buffer weights(size);
        kernels().sweep(weights.data(), size, sweep);
        const PackedFft fft(size, sweep);
        for (const Buffer& window : hard_windows(size, sweep)) {
            Buffer exact(size);
            Fft(size).of_product(window.data(), weights.data(), exact);
            PackedSpectrum bins(size);
            fft(packed(window).from(0), bins);
            CHECK(error_db(bins, bins.unit, exact) < to_db(size) - 66);
            CHECK_NEAR(1,
                       kernels().energy(exact.data(), size) / size / squared(bins.unit) /
                           fft.mean_power(),
                       0.01);
        }
    }
}

TEST(a_long_packed_fft_of_noise_has_no_spurs)
{
    constexpr int size = 1 << 20;
    const PackedFft fft(size, {});
    PackedSpectrum bins(size);
    fft(packed(noise_of(size, 1)).from(0), bins);
    // One run in 10 000 has a bin this high by chance.
    const double highest = fft.mean_power() * std::log(1e4 * size);
    for (int bin = 0; bin < size; ++bin)
        CHECK(power_of(bins[bin]) < highest);
}

TEST(every_build_of_the_packed_fft_gives_the_same_bins)
{
    for (const int size : {128, 256, 2048, 4096}) {
        const PackedSamples window = packed(noise_of(size, 1));
        const PackedView view = window.from(0);
        const std::vector weights(size / Pack::size,
                                  as_factors(Buffer(Pack::size, {0.6F, 0.8F}).data()));
        std::vector<Pack> scratch(2 * weights.size());
        Buffer first;
        for (const Kernels* set : runnable_kernels()) {
            PackedSpectrum bins(size);
            set->packed_fft(bins.packs.data(), view.packs, view.units,
                            16000 / std::sqrt(energy_of(view, size)), weights.data(),
                            scratch.data(), PackedFftPlan::of(size));
            while (static_cast<int>(first.size()) < size)
                first.push_back(bins[static_cast<int>(first.size())]);
            CHECK(error_db(bins, 1, first) < to_db(size) - 66);
        }
    }
}

TEST(packed_powers_are_counted_in_steps_of_the_noise)
{
    for (const Kernels* set : runnable_kernels())
        for (const float noise : {1.F, 77.F, 3e4F, 0x1p24F}) {
            PackedSpectrum bins(256);
            const Buffer values = noise_of(256, 2 * noise);
            for (int n = 0; n < 256; ++n) {
                bins.packs[n / Pack::size].re[n % Pack::size] =
                    static_cast<std::int16_t>(values[n].real());
                bins.packs[n / Pack::size].im[n % Pack::size] =
                    static_cast<std::int16_t>(values[n].imag());
            }
            std::array<std::uint16_t, 256> powers;
            const int sum =
                set->pack_powers(powers.data(), bins.packs.data(), 256 / Pack::size, noise);
            int clipped = 0;
            for (int n = 0; n < 256; ++n) {
                CHECK_NEAR(steps_per_noise * power_of(bins[n]) / noise, powers[n], 1.6);
                clipped += std::min<int>(powers[n], clipped_steps);
            }
            CHECK_EQUAL(clipped, sum);
        }
}

TEST(the_floor_of_a_packed_spectrum_ignores_a_strong_tone)
{
    constexpr int size = 1024;
    const PackedFft fft(size, {});
    for (const float amplitude : {0.F, 1.F, 20.F})
        for (const float guess : {1.F, 1e-3F}) {
            Buffer window = noise_of(size, 1);
            for (Sample& sample : window)
                sample += amplitude;
            PackedSpectrum bins(size);
            fft(packed(window).from(0), bins);
            std::vector<std::uint16_t> powers(size);
            const PackedFloor floor = measure_bins(powers.data(), bins, fft.mean_power(), guess);
            CHECK_NEAR(1, floor.share * fft.mean_power() * squared(bins.unit) / size, 0.15);
        }
}

TEST(a_packed_history_is_rewritten_across_pages_and_forgets)
{
    constexpr int page = PackedHistory::page_size;
    const Buffer samples = noise_of(3 * page, 1);
    PackedHistory history;
    history.write(0, Buffer(page + 64).data(), page + 64);
    history.write(64, &samples[64], 3 * page - 64);
    history.forget_before(page + 100);
    CHECK_EQUAL(3 * page, history.end());
    CHECK_EQUAL(0.F, energy_of(history.from(0), page));
    Buffer back(page);
    kernels().unpack(back.data(), history.from(page).packs, history.from(page).units,
                     page / Pack::size);
    CHECK(error_db(back, 1, {&samples[page], &samples[2 * page]}) < -70);
}

} // namespace
} // namespace gr::chirphop::dsp
