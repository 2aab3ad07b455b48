// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/kernels.h"

#include "dsp/fft_plan.h"
#include "dsp/noise_floor.h"
#include "sim/channel.h"
#include "test.h"

#include <memory>

namespace gr::chirphop::dsp {
namespace {

/// Runs a check on all builds of the kernels, with noise of awkward lengths.
void for_all(const std::function<void(const Kernels&, const Samples&, int)>& check)
{
    for (const Kernels* set : runnable_kernels())
        for (const int count : {1, 7, 32, 127, 129, 1000}) {
            Samples in(2 * count + 4 * half_band_taps);
            sim::Random(count).add_noise(in, 1);
            check(*set, in, count);
        }
}

TEST(sweeps_match_the_exact_phase)
{
    for_all([](const Kernels& set, const Samples& in, int count) {
        const Sweep sweep{12345.678, -0.4321, 1.0 / 777};
        Samples plain(count);
        Samples mixed(count);
        set.sweep(plain.data(), count, sweep);
        set.mix(mixed.data(), in.data(), count, sweep);
        Sample sum;
        for (int n = 0; n < count; ++n) {
            CHECK_NEAR(0, std::abs(plain[n] - phasor(sweep.at(n))), 1e-4);
            CHECK_NEAR(0, std::abs(mixed[n] - in[n] * phasor(sweep.at(n))), 4e-4);
            sum += mixed[n];
        }
        CHECK_NEAR(0, std::abs(set.mix_sum(in.data(), count, sweep) - sum), 1e-3);
    });
}

TEST(turns_are_those_of_the_library)
{
    Samples values(1000);
    sim::Random(1).add_noise(values, 1e-9);
    values.insert(values.end(), {{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}, {-3e30F, -3e30F}});
    for (const Sample value : values)
        CHECK_NEAR(std::arg(value) / two_pi, turns_of(value), 1e-7);
}

TEST(sums_and_maxima_match_plain_loops)
{
    for_all([](const Kernels& set, const Samples& in, int count) {
        std::vector<float> out(count);
        const PowerSums sums = set.powers(out.data(), in.data(), count, 1.5F);
        double all = 0;
        double clipped = 0;
        double exponentials = 0;
        for (int n = 0; n < count; ++n) {
            all += std::norm(in[n]);
            clipped += std::min(std::norm(in[n]), 1.5F);
            exponentials += std::exp(std::norm(in[n]) - 20);
        }
        CHECK_NEAR(1, sums.all / all, 1e-5);
        CHECK_NEAR(1, sums.clipped / clipped, 1e-5);
        CHECK_NEAR(1, set.energy(in.data(), count) / all, 1e-5);
        const std::vector reversed(out.rbegin(), out.rend());
        float greatest = 0;
        for (int n = 0; n < count; ++n)
            greatest = std::max(greatest, std::min(out[n], reversed[n]));
        CHECK_EQUAL(greatest, set.greatest_minimum(out.data(), reversed.data(), out.data(), count));
        CHECK_NEAR(1, set.clipped_sum(out.data(), count, 1.5F) / clipped, 1e-5);
        CHECK_NEAR(1, set.exp_sum(out.data(), count, 20) / exponentials, 1e-3);
        for (float& value : out)
            value = std::round(value) - 50; // negative, and with ties
        CHECK_EQUAL(index_of_max(out), set.index_of_max(out.data(), count));
    });
}

TEST(likelihoods_match_their_formulas)
{
    for_all([](const Kernels& set, const Samples& in, int count) {
        std::vector<float> rician(count);
        std::vector<float> student(count);
        std::vector<float> circular(count);
        set.rician(rician.data(), in.data(), count, 6, {2, 1}, -3, {-2, 9});
        set.student(student.data(), in.data(), count, {1, 1}, false, 0.5, 4, {-99, 99});
        set.student(circular.data(), in.data(), count, {0, 2}, true, 0.5, 4, {-99, 99});
        for (int n = 0; n < count; ++n) {
            const double exact =
                std::log(std::cyl_bessel_i(0., std::abs(6.F * in[n] + Sample(2, 1))));
            CHECK_NEAR(std::clamp(exact - 3, -2., 9.), rician[n], 0.08);
            const double top = 0.5 + std::norm(in[n]);
            CHECK_NEAR(4 * std::log(top / (0.5 + std::norm(in[n] - Sample(1, 1)))), student[n],
                       4e-3);
            CHECK_NEAR(4 * std::log(top / (0.5 + squared(std::abs(in[n]) - 2))), circular[n], 4e-3);
        }
    });
}

TEST(the_moving_sum_finds_the_places_that_reach_the_threshold)
{
    for_all([](const Kernels& set, const Samples& in, int length) {
        const int count = length / Pack::size * Pack::size;
        std::vector<std::uint16_t> powers(count);
        std::transform(in.begin(), in.begin() + count, powers.begin(),
                       [](Sample x) { return nearest(32 * power_of(x)); });
        std::vector<std::uint16_t> sums(count, 30);
        std::vector<std::uint16_t> row(count, 10);
        std::vector<int> places(count + 1);
        places.resize(
            set.slide(sums.data(), row.data(), powers.data(), count, 0.5F, 40, 55, places.data()));
        std::vector<int> expected;
        for (int n = 0; n < count; ++n) {
            CHECK_NEAR(std::min(powers[n] / 2., 40.), row[n], 1);
            CHECK_EQUAL(20 + row[n], sums[n]);
            if (sums[n] >= 55)
                expected.push_back(n);
        }
        CHECK(places == expected);
    });
}

TEST(rows_are_added_and_searched_as_by_plain_loops)
{
    for_all([](const Kernels& set, const Samples& in, int count) {
        std::vector<std::int16_t> values(count + 8);
        std::transform(in.begin(), in.begin() + count + 8, values.begin(),
                       [](Sample x) { return nearest(100 * x.real()); });
        std::array<const std::int16_t*, 8> rows;
        std::iota(rows.begin(), rows.end(), values.data());
        for (const int row_count : {2, 4, 8}) {
            std::vector<std::int16_t> sums(count);
            set.add_rows(sums.data(), rows.data(), row_count, count);
            for (int n = 0; n < count; ++n)
                CHECK_EQUAL(std::accumulate(&values[n], &values[n] + row_count, 0), int{sums[n]});
        }
        const int searched = count / Pack::size * Pack::size;
        std::vector<int> places(searched + 1);
        places.resize(set.find_reaching(values.data(), searched, 50, places.data()));
        std::vector<int> expected;
        for (int n = 0; n < searched; ++n)
            if (values[n] >= 50)
                expected.push_back(n);
        CHECK(places == expected);
    });
}

TEST(levelling_matches_plain_loops)
{
    for_all([](const Kernels& set, const Samples& in, int count) {
        std::vector<float> powers(count + 8);
        set.powers(powers.data(), in.data(), count + 8, 0);
        std::vector<float> spread(count);
        set.spread(spread.data(), &powers[4], count, 4, 0.5F);
        Samples whitened = in;
        set.whiten(whitened.data(), powers.data(), count, 3);
        for (int n = 0; n < count; ++n) {
            CHECK_EQUAL(std::max({powers[n + 4], powers[n] / 2, powers[n + 8] / 2}), spread[n]);
            CHECK_NEAR(0, std::abs(whitened[n] - 3.F * in[n] / std::abs(in[n])), 1e-5);
        }
    });
}

TEST(reranking_keeps_the_values_sorted)
{
    for_all([](const Kernels& set, const Samples& in, int count) {
        std::vector<float> sorted(count + 18, INFINITY);
        sorted.front() = -INFINITY;
        std::vector<float> out = sorted;
        set.powers(&sorted[1], in.data(), count, 0);
        std::sort(sorted.begin(), sorted.end());
        set.rerank(&out[1], &sorted[1], count, sorted[1 + count / 3], 1.5F);
        sorted[1 + count / 3] = 1.5F;
        std::sort(sorted.begin(), sorted.end());
        CHECK(out == sorted);
    });
}

TEST(halving_is_a_convolution)
{
    for_all([](const Kernels& set, const Samples& in, int count) {
        const HalfBand taps{0.3F, -0.1F, 0.05F, -0.03F, 0.02F, -0.01F};
        Samples out(count);
        set.halve(out.data(), in.data(), count, taps);
        for (int n = 0; n < count; ++n) {
            const int centre = 2 * n + 2 * half_band_taps - 1;
            Sample sum = 0.5F * in[centre];
            for (int tap = 0; tap < half_band_taps; ++tap)
                sum += taps[tap] * (in[centre - 2 * tap - 1] + in[centre + 2 * tap + 1]);
            CHECK_NEAR(0, std::abs(out[n] - sum), 1e-5);
        }
    });
}

TEST(products_match_plain_loops)
{
    for_all([](const Kernels& set, const Samples& in, int count) {
        const Sample* other = &in[count + 1];
        Samples plain(count);
        Samples conjugate(count);
        Samples turned(count);
        Samples phases(count);
        set.multiply(plain.data(), in.data(), other, count);
        set.multiply_conjugate(conjugate.data(), in.data(), other, count);
        set.turn(turned.data(), in.data(), other, count, {-0.0F, 2});
        set.keep_phases(phases.data(), in.data(), count);
        Sample sum;
        for (int n = 0; n < count; ++n) {
            CHECK_NEAR(0, std::abs(plain[n] - in[n] * other[n]), 1e-5);
            CHECK_NEAR(0, std::abs(conjugate[n] - in[n] * std::conj(other[n])), 1e-5);
            CHECK_NEAR(0, std::abs(turned[n] - plain[n] * Sample(0, 2)), 1e-5);
            CHECK_NEAR(0, std::abs(phases[n] - in[n] / std::abs(in[n])), 1e-5);
            sum += conjugate[n];
        }
        CHECK_NEAR(0, std::abs(set.correlate(in.data(), other, count) - sum), 1e-3);
    });
}

TEST(unusable_values_are_zeroed)
{
    for_all([](const Kernels& set, Samples in, int count) {
        Samples expected(in.begin(), in.begin() + count);
        in[0] = {NAN, -1e-20F};
        in[count - 1] = {-INFINITY, 1e20F};
        expected.front() = expected.back() = 0;
        Samples out(count);
        const Sample sum = set.copy_usable(out.data(), in.data(), count, {1e-15F, 1e11F});
        CHECK(out == expected);
        CHECK_NEAR(0, std::abs(sum - std::accumulate(out.begin(), out.end(), Sample{})), 1e-3);
    });
}

TEST(pieces_and_tones_are_measured)
{
    Samples in(power_pieces * piece_samples);
    sim::Random(1).add_noise(in, 1);
    std::vector<float> expected(power_pieces);
    for (std::size_t n = 0; n < in.size(); ++n)
        expected[n / piece_samples] += power_of(in[n]) / piece_samples;
    ToneTable table;
    Samples rows(2 * ToneTable::length);
    for (int n = 0; n < ToneTable::length; ++n) {
        for (int tone = 0; tone < ToneTable::tones; ++tone) {
            table.re[n][tone] = phasor(-n * tone / 16.0).real();
            table.im[n][tone] = phasor(-n * tone / 16.0).imag();
        }
        rows[n] = phasor(n * 13 / 16.0);
        rows[ToneTable::length + n] = rows[n] * Sample(0, 2);
    }
    for (const Kernels* set : runnable_kernels()) {
        std::vector<float> powers(power_pieces);
        const PieceSummary summary = set->piece_powers(powers.data(), in.data());
        for (int piece = 0; piece < power_pieces; ++piece)
            CHECK_NEAR(expected[piece], powers[piece], 1e-5);
        CHECK_NEAR(std::accumulate(powers.begin(), powers.end(), 0.0) / power_pieces, summary.mean,
                   1e-5);
        CHECK_EQUAL(powers[index_of_max(powers)], summary.peak);
        const Tone tone = set->strongest_tone(rows.data(), 2, table);
        CHECK_EQUAL(13, tone.index);
        CHECK_NEAR(5 * 64, tone.energy, 1e-2);
    }
}

TEST(interpolation_takes_the_nearest_phase)
{
    const auto bank = std::make_unique<PolyphaseBank>();
    for (int phase = 0; phase < PolyphaseBank::phases; ++phase)
        for (int tap = 0; tap < PolyphaseBank::taps; ++tap)
            bank->weights[phase][tap] = phasor(0.37 * phase + 0.11 * tap * tap).real();
    for_all([&](const Kernels& set, const Samples& in, int count) {
        const std::int64_t step = time_unit * 1000 / 731;
        Samples out(count);
        set.interpolate(out.data(), in.data(), count, time_unit - 1, step, *bank);
        for (int n = 0; n < count; ++n) {
            const int phase = nearest(static_cast<double>(time_unit - 1 + n * step) / time_unit *
                                      PolyphaseBank::phases);
            const auto& weights = bank->weights[phase % PolyphaseBank::phases];
            const Sample sum = std::inner_product(weights.begin(), weights.end(),
                                                  &in[phase / PolyphaseBank::phases], Sample{});
            CHECK_NEAR(0, std::abs(out[n] - sum), 1e-4);
        }
    });
}

/// Compares some bins with the DFT's definition.
void check_spectrum(const Buffer& spectrum, const Samples& in, Fft::Direction direction)
{
    const auto size = static_cast<int>(in.size());
    const double sign = direction == Fft::Direction::forward ? -1 : 1;
    for (int bin = 0; bin < size; bin += 1 + size / 128 * 2) {
        const Sample exact = kernels().mix_sum(in.data(), size, {0, sign * bin / size, 0});
        CHECK_NEAR(0, std::abs(spectrum[bin] - exact), 3e-4 * std::sqrt(size));
    }
}

TEST(ffts_match_the_definition)
{
    for (const int size : {16, 56, 64, 72, 80, 128, 256, 448, 640, 1000, 1024, 6144, 32768})
        for (const auto direction : {Fft::Direction::forward, Fft::Direction::inverse}) {
            Samples in(size + 1);
            sim::Random(size).add_noise(in, 1);
            Samples product(size);
            std::transform(in.begin() + 1, in.end(), in.begin(), product.begin(),
                           std::multiplies<>());
            Buffer out(size);
            Fft(size, direction).of_product(&in[1], in.data(), out);
            check_spectrum(out, product, direction);
            if (!FftPlan::suits(size))
                continue;
            const FftPlan plan(size, direction);
            for (const Kernels* set : runnable_kernels()) {
                Buffer scratch(size);
                out.assign(size, {});
                set->fft(out.data(), &in[1], in.data(), scratch.data(), plan);
                check_spectrum(out, product, direction);
                set->fft(out.data(), product.data(), nullptr, scratch.data(), plan);
                check_spectrum(out, product, direction);
            }
        }
}

TEST(the_noise_floor_ignores_peaks_and_bad_guesses)
{
    Samples bins(1024);
    sim::Random(1).add_noise(bins, 2);
    bins[10] = bins[500] = 1e4;
    std::vector<float> powers(bins.size());
    for (const float guess : {0.F, 1e-6F, 0.9F, 2.F, 1e6F})
        CHECK_NEAR(2, measure_bins(powers.data(), bins.data(), 1024, guess).floor, 0.2);
}

} // namespace
} // namespace gr::chirphop::dsp
