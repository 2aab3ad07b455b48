// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/simd/vectors.h"

namespace gr::chirphop::dsp {
namespace {

PowerSums powers(float* out, const Sample* in, int count, float ceiling)
{
    Floats whole{};
    Floats clipped{};
    int n = 0;
    for (; n + lanes <= count; n += lanes) {
        const Floats power = powers_at(in + n);
        store(out + n, power);
        whole += power;
        clipped += smaller(power, all(ceiling));
    }
    if (n > 0 && n < count) {
        // The last vector overlaps the one before.
        const Floats power = powers_at(in + count - lanes);
        store(out + count - lanes, power);
        const Floats fresh = lane_numbers >= lanes - (count - n) ? power : Floats{};
        whole += fresh;
        clipped += smaller(fresh, all(ceiling));
        n = count;
    }
    PowerSums sums{sum_of(whole), sum_of(clipped)};
    for (; n < count; ++n) {
        out[n] = power_of(in[n]);
        sums.all += out[n];
        sums.clipped += smaller(out[n], ceiling);
    }
    return sums;
}

/// The sums of `Length` floats' squares, for `lanes` such runs.
template <int Length>
[[gnu::always_inline]] inline Floats summed_squares(const float* from)
{
    if constexpr (Length == 1) {
        return load(from) * load(from);
    } else {
        const Floats low = summed_squares<Length / 2>(from);
        const Floats high = summed_squares<Length / 2>(from + lanes * Length / 2);
        return pair_sums(low, high);
    }
}

PieceSummary piece_powers(float* out, const Sample* in)
{
    Floats sum{};
    Floats peak{};
    for (int piece = 0; piece < power_pieces; piece += lanes) {
        const Floats means = summed_squares<2 * piece_samples>(floats(in + piece * piece_samples)) *
                             (1.F / piece_samples);
        store(out + piece, means);
        sum += means;
        peak = larger(peak, means);
    }
    return {sum_of(sum) / power_pieces, greatest_of(peak)[0]};
}

float clipped_sum(const float* in, int count, float ceiling)
{
    Floats sums{};
    int n = 0;
    for (; n + lanes <= count; n += lanes)
        sums += smaller(load(in + n), all(ceiling));
    float sum = sum_of(sums);
    for (; n < count; ++n)
        sum += smaller(in[n], ceiling);
    return sum;
}

int slide(std::uint16_t* sums, std::uint16_t* row, const float* in, int count, float scale,
          float ceiling, int threshold, int* places)
{
#pragma omp simd
    for (int n = 0; n < count; ++n) {
        const auto entry =
            static_cast<std::uint16_t>(static_cast<int>(smaller(in[n] * scale, ceiling)));
        sums[n] = static_cast<std::uint16_t>(sums[n] + entry - row[n]);
        row[n] = entry;
    }
    // Few sums reach the threshold, so they are tested in groups.
    constexpr int group = 64;
    const auto least = static_cast<std::uint16_t>(threshold);
    int found = 0;
    int n = 0;
    for (; n + group <= count; n += group) {
        std::uint64_t bits = 0;
        for (int part = 0; part < group; part += 2 * lanes)
            bits |= std::uint64_t{bits_reaching(sums + n + part, least)} << part;
        for (; bits != 0; bits &= bits - 1)
            places[found++] = n + __builtin_ctzll(bits);
    }
    for (; n < count; ++n)
        if (sums[n] >= least)
            places[found++] = n;
    return found;
}

int index_of_max(const float* in, int count)
{
    int best = 0;
    int n = 0;
    if (count >= lanes) {
        // Each lane keeps its greatest value, and the first place of it.
        Floats greatest = load(in);
        Ints places{};
        for (n = lanes; n + lanes <= count; n += lanes) {
            places = load(in + n) > greatest ? n + Ints{} : places;
            greatest = larger(load(in + n), greatest);
        }
        const Floats top = greatest_of(greatest);
        const Floats each = __builtin_convertvector(places + lane_numbers, Floats);
        const Floats last = all(static_cast<float>(n - 1));
        best = static_cast<int>(-greatest_of(greatest == top ? -each : -last)[0]);
    }
    for (; n < count; ++n)
        best = in[n] > in[best] ? n : best;
    return best;
}

Tone strongest_tone(const Sample* in, int rows, const ToneTable& tones)
{
    std::array<float, ToneTable::tones> energies;
    for (int first = 0; first < ToneTable::tones; first += lanes) {
        Floats energy{};
        for (const Sample* row = in; row < in + rows * ToneTable::length;
             row += ToneTable::length) {
            Split sum{};
            for (int n = 0; n < ToneTable::length; ++n) {
                const Floats re = load(&tones.re[n][first]);
                const Floats im = load(&tones.im[n][first]);
                sum.re += row[n].real() * re - row[n].imag() * im;
                sum.im += row[n].real() * im + row[n].imag() * re;
            }
            energy += sum.re * sum.re + sum.im * sum.im;
        }
        store(&energies[first], energy);
    }
    const int best = index_of_max(energies.data(), ToneTable::tones);
    return {best, energies[best]};
}

} // namespace
} // namespace gr::chirphop::dsp
