// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/conditioner.h"

#include "dsp/kernels.h"
#include "dsp/ranking.h"

#include <utility>

namespace gr::chirphop {
namespace {

/// A typical sample may be this far from 1 before the gain changes.
constexpr double level_range = 1e6;
/// Values outside these are no signal. Their powers would leave the range of a float.
constexpr float min_value = 1e-15F;
constexpr float max_value = 1e11F;
/// An input that stays below this level for so many blocks has changed its scale.
constexpr double vanishing_level = 1e-12;
constexpr int patience_blocks = 500;

/// More means resist a passing signal for longer, and follow a changing offset more slowly.
constexpr std::size_t kept_means = 48;
/// Once there are that many, the offset is found again after so many blocks.
constexpr int offset_blocks = 12;

} // namespace

Conditioner::Means Conditioner::copy(Sample* out, const Sample* in, int count, int overlap,
                                     double gain)
{
    if (gain != 1) {
        for (int n = 0; n < count; ++n)
            out[n] = Sample(std::complex<double>(in[n]) * gain);
        in = out;
    }
    const auto copy_part = [&](int first, int end) {
        return dsp::kernels().copy_usable(out + first, in + first, end - first,
                                          {min_value, max_value}) /
               static_cast<float>(end - first);
    };
    copy_part(0, overlap);
    Means means;
    constexpr int parts = std::tuple_size_v<Means>;
    for (int part = 0; part < parts; ++part)
        means[part] = copy_part(overlap + (count - overlap) * part / parts,
                                overlap + (count - overlap) * (part + 1) / parts);
    return means;
}

Sample Conditioner::follow_offset(const Means& means, double gain)
{
    if (std::exchange(means_gain_, gain) != gain)
        means_.clear();
    means_.insert(means_.end(), means.begin(), means.end());
    const bool is_full = means_.size() > kept_means;
    while (means_.size() > kept_means)
        means_.pop_front();
    if (!is_full || ++blocks_with_offset_ == offset_blocks) {
        offset_ = steady_offset();
        blocks_with_offset_ = 0;
    }
    return offset_;
}

double Conditioner::choose_gain(const Sample* samples, int count)
{
    constexpr int probes = 15;
    std::array<float, probes> sizes;
    sizes.fill(INFINITY);
    int usable = 0;
    for (int probe = 0; probe < probes; ++probe) {
        const Sample sample = samples[count / probes * probe];
        const float size = std::max(std::abs(sample.real()), std::abs(sample.imag()));
        if (size > 0 && std::isfinite(size))
            sizes[usable++] = size;
    }
    if (usable == 0)
        return gain_;
    const double level = dsp::median_of_few(sizes, usable);
    const double fitting =
        level < level_range && level > 1 / level_range ? 1 : std::exp2(-std::ilogb(level));
    vanished_blocks_ = level * gain_ < vanishing_level ? vanished_blocks_ + 1 : 0;
    if (!highest_gain_ || vanished_blocks_ > patience_blocks)
        highest_gain_ = std::max(1.0, fitting);

    // A quiet stretch is just silence, so it raises the gain no higher than that has been. And only
    // a full block may lower it: a stray huge value is just an error.
    if (level * gain_ < 1 / level_range)
        gain_ = std::min(fitting, *highest_gain_);
    else if (level * gain_ > level_range && usable > probes / 2)
        gain_ = fitting;
    return gain_;
}

/// The median of the recent means if they agree on it. A signal's own means scatter.
Sample Conditioner::steady_offset() const
{
    std::array<float, kept_means> values;
    values.fill(INFINITY);
    const auto median_of = [&](auto measure) {
        std::transform(means_.begin(), means_.end(), values.begin(), measure);
        return dsp::median_of_few(values, static_cast<int>(means_.size()));
    };
    const Sample centre(median_of([](Sample mean) { return mean.real(); }),
                        median_of([](Sample mean) { return mean.imag(); }));
    const float scatter = median_of([centre](Sample mean) { return dsp::power_of(mean - centre); });
    return dsp::power_of(centre) > 4 * scatter ? centre : Sample{};
}

} // namespace gr::chirphop
