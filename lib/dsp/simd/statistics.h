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

float energy(const Sample* in, int count)
{
    Floats sums[4]{};
    int n = 0;
    for (; n + 4 * pairs <= count; n += 4 * pairs)
#pragma GCC unroll 4
        for (int part = 0; part < 4; ++part)
            sums[part] += load(in + n + part * pairs) * load(in + n + part * pairs);
    for (; n + pairs <= count; n += pairs)
        sums[0] += load(in + n) * load(in + n);
    float sum = sum_of((sums[0] + sums[1]) + (sums[2] + sums[3]));
    for (; n < count; ++n)
        sum += power_of(in[n]);
    return sum;
}

float greatest_minimum(const float* a, const float* b, const float* c, int count)
{
    Floats greatest{};
    for (int next = 0; next < count && count >= lanes; next += lanes) {
        const int n = smaller(next, count - lanes); // the last vector may overlap
        greatest = larger(greatest, smaller(smaller(load(a + n), load(b + n)), load(c + n)));
    }
    float found = greatest_of(greatest)[0];
    for (int n = 0; n < count && count < lanes; ++n)
        found = larger(found, smaller(smaller(a[n], b[n]), c[n]));
    return found;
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

void rerank(float* out, const float* sorted, int count, float leaving, float entering)
{
    for (int n = 0; n < count; n += lanes) {
        const Floats before = load(sorted + n - 1);
        const Floats own = load(sorted + n);
        const Floats lower = before < leaving ? before : own;
        const Floats upper = own < leaving ? own : load(sorted + n + 1);
        store(out + n, larger(lower, smaller(upper, all(entering))));
    }
    out[count] = INFINITY;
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
