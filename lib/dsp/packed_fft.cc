// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/packed_fft.h"

#include "dsp/packed_fft_plan.h"

namespace gr::chirphop::dsp {
namespace {

/// The root of a window's energy. A butterfly doubles it, and that still fits into 16 bits.
constexpr float window_norm = 16000;

template <int Step>
void keep_every(const PackedSpectrum& finer, PackedSpectrum& out)
{
    constexpr int kept = Pack::size / Step;
    for (std::size_t index = 0; index < finer.packs.size(); ++index) {
        const Pack& from = finer.packs[index];
        Pack& to = out.packs[index / Step];
#pragma omp simd
        for (std::size_t n = 0; n < kept; ++n) {
            to.re[index % Step * kept + n] = from.re[n * Step];
            to.im[index % Step * kept + n] = from.im[n * Step];
        }
    }
}

} // namespace

PackedFft::PackedFft(int size, const Sweep& sweep)
    : size_(size), plan_(PackedFftPlan::of(std::max(size, PackedFftPlan::min_size))),
      mean_power_(std::ldexp(squared(window_norm), -2 * plan_.halvings))
{
    std::array<Sample, Pack::size> values;
    weights_.reserve(plan_.size / Pack::size);
    for (int first = 0; first < plan_.size; first += Pack::size) {
        kernels().sweep(values.data(), Pack::size, sweep.from(first));
        weights_.push_back(as_factors(values.data()));
    }
}

void PackedFft::transform(PackedView in, PackedSpectrum& out) const
{
    // One for each thread, so that it stays in the cache.
    thread_local std::vector<Pack> scratch;
    scratch.resize(std::max(scratch.size(), 2 * weights_.size()));
    const float energy = energy_of(in, plan_.size);
    out.unit = 0;
    if (!std::isnormal(energy))
        return;
    const float factor = window_norm / std::sqrt(energy);
    kernels().packed_fft(out.packs.data(), in.packs, in.units, factor, weights_.data(),
                         scratch.data(), plan_);
    out.unit = static_cast<float>(1 << plan_.halvings) / factor;
}

void PackedFft::operator()(PackedView in, PackedSpectrum& out) const
{
    if (size_ == plan_.size)
        return transform(in, out);

    // A window that is too short for the kernel is padded with zeros, which adds bins between its
    // own.
    constexpr int packs = PackedFftPlan::min_size / Pack::size;
    thread_local std::array<Pack, packs> padded{}; // the units make the rest zero
    std::array<float, packs> units{};
    std::copy_n(in.packs, size_ / Pack::size, padded.begin());
    std::copy_n(in.units, size_ / Pack::size, units.begin());
    thread_local PackedSpectrum finer(PackedFftPlan::min_size);
    transform({padded.data(), units.data()}, finer);
    out.unit = finer.unit;
    if (size_ == Pack::size)
        keep_every<4>(finer, out);
    else
        keep_every<2>(finer, out);
}

} // namespace gr::chirphop::dsp
