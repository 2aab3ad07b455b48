// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/interference/excisor.h"

#include "dsp/kernels.h"

#include <numeric>
#include <utility>

namespace gr::chirphop::interference {
namespace {

/// The band whose mean power counts, in bandwidths from the centre.
constexpr double band_edge = 0.5;
/// A bin is taken if its lasting power is this many times that mean.
constexpr double min_flag_ratio = 3;
/// A long preamble is a comb of lines, which must stay. They reach about half of this many times
/// the mean for each bin between them, which matters only at SF5.
constexpr double flag_ratio_a_bin = 0.7;
/// It must also lie within so many bins of one with this many times the band's median, which the
/// peaks of multipath do not reach.
constexpr float median_ratio = 10;
constexpr int side_lobe_bins = 48;
/// A notch widens over its skirts while they have this many times the mean.
constexpr float skirt_ratio = 1.35F;
/// Each round leaves out the bins that the last one flagged, and so lowers the mean.
constexpr int max_rounds = 8;
/// The time over which the strongest carriers are reported.
constexpr double report_memory_s = 60;
/// A carrier's power is summed over this many bins to each side.
constexpr int carrier_half_width = 4;

/// A Hann window, whose mean square is 3/8. Its signs alternate, which puts the centre in the
/// middle bin.
const dsp::Buffer& window_of(int size)
{
    static const auto window = [size] {
        dsp::Buffer weights(size);
        for (int n = 0; n < size; ++n)
            weights[n] = static_cast<float>((n % 2 == 0 ? 1 : -1) *
                                            dsp::squared(std::sin(M_PI * (n + 0.5) / size)));
        return weights;
    }();
    return window;
}
constexpr float hann_mean_square = 0.375F;

/// Each bin's mean with its two neighbours.
template <typename Powers>
Powers smoothed(const Powers& powers)
{
    Powers means = powers;
    for (std::size_t bin = 1; bin + 1 < powers.size(); ++bin)
        means[bin] = (powers[bin - 1] + powers[bin] + powers[bin + 1]) * (1.F / 3);
    return means;
}

} // namespace

Excisor::Excisor(double rate_hz, const WantedSignal& wanted)
    : rate_hz_(rate_hz), band_bins_(dsp::nearest(band_edge * wanted.bw_hz / rate_hz * size)),
      flag_ratio_(static_cast<float>(
          std::max(min_flag_ratio, flag_ratio_a_bin * std::abs(wanted.fastest_hz_s) / wanted.bw_hz /
                                       rate_hz * size)))
{
}

std::int64_t Excisor::advance(Stream& stream, std::int64_t ready, std::int64_t unsuspected)
{
    for (;; ++next_group_) {
        const bool is_active = next_group_ * size < active_until_;
        if (is_active ? (next_group_ + 2) * size > ready : (next_group_ + 1) * size > unsuspected)
            break;
        if (is_active)
            analyse(stream, next_group_);
        const std::size_t look_ahead = is_active ? lasting_groups - 1 : 0;
        for (; excised_ + look_ahead < groups_.size(); ++excised_)
            excise(stream, excised_);
        if (!is_active) {
            groups_.clear();
            excised_ = 0;
        }
    }
    return size * (excised_ < groups_.size() ? groups_[excised_].number : next_group_);
}

void Excisor::analyse(Stream& stream, std::int64_t number)
{
    Group group{};
    if (excised_ >= lasting_groups) {
        group.spectra = std::move(groups_.front().spectra);
        groups_.pop_front();
        --excised_;
    }
    group.number = number;
    Powers powers;
    for (int index = 0; index < overlap; ++index) {
        group.spectra[index].resize(size);
        forward_.of_product(stream.at(number * size + index * hop), window_of(size).data(),
                            group.spectra[index]);
        dsp::kernels().powers(powers.data(), group.spectra[index].data(), size, 0);
        for (int bin = 0; bin < size; ++bin)
            group.powers[bin] += powers[bin] * (1.F / overlap);
    }
    group.powers = smoothed(group.powers);
    groups_.push_back(std::move(group));
}

/// The greatest power that each bin keeps throughout some run of groups with this one in it.
Excisor::Powers Excisor::lasting_powers(std::size_t place) const
{
    Powers lasting{};
    for (std::size_t first = place - std::min<std::size_t>(place, lasting_groups - 1);
         first <= place && first + lasting_groups <= groups_.size(); ++first) {
        std::array<const float*, lasting_groups> run;
        for (std::size_t index = 0; index < run.size(); ++index)
            run[index] = groups_[first + index].powers.data();
#pragma omp simd
        for (int bin = 0; bin < size; ++bin) {
            float kept = INFINITY;
            for (const float* powers : run)
                kept = std::min(kept, float{powers[bin]});
            lasting[bin] = std::max(float{lasting[bin]}, kept);
        }
    }
    return lasting;
}

/// Returns the mean power of the band's other bins; 0 if no bin is flagged.
float Excisor::flag_bins(const Powers& lasting, const Powers& mean,
                         std::array<bool, size>& is_flagged) const
{
    const auto* centre = &mean[size / 2];
    // Usually no bin stands out, which counting shows in much less time than the median.
    const float highest = lasting[dsp::kernels().index_of_max(lasting.data(), size)];
    if (std::count_if(centre - band_bins_, centre + band_bins_,
                      [=](float power) { return median_ratio * power < highest; }) <= band_bins_)
        return 0;
    const float least =
        median_ratio * dsp::median(std::vector(centre - band_bins_, centre + band_bins_));
    std::array<bool, size> is_near_peak{};
    for (int bin = 0; bin < size; ++bin)
        if (lasting[bin] > least)
            std::fill(is_near_peak.begin() + std::max(0, bin - side_lobe_bins),
                      is_near_peak.begin() + std::min(size, bin + side_lobe_bins), true);

    float floor = INFINITY;
    is_flagged.fill(false);
    for (int round = 0, flagged = 0; round < max_rounds; ++round) {
        float sum = 0;
        int count = 0;
        for (int bin = size / 2 - band_bins_; bin < size / 2 + band_bins_; ++bin) {
            sum += is_flagged[bin] ? 0 : mean[bin];
            count += is_flagged[bin] ? 0 : 1;
        }
        if (count < band_bins_ / 4)
            break;
        floor = sum / static_cast<float>(count);

        for (int bin = 0; bin < size; ++bin)
            is_flagged[bin] = is_near_peak[bin] && lasting[bin] > flag_ratio_ * floor;
        for (int bin = 1; bin < size; ++bin)
            is_flagged[bin] |= is_flagged[bin - 1] && mean[bin] > skirt_ratio * floor;
        for (int bin = size - 2; bin >= 0; --bin)
            is_flagged[bin] |= is_flagged[bin + 1] && mean[bin] > skirt_ratio * floor;
        const auto total = static_cast<int>(std::count(is_flagged.begin(), is_flagged.end(), true));
        if (total == 0)
            return 0;
        if (std::exchange(flagged, total) == total)
            break;
    }
    return floor;
}

void Excisor::excise(Stream& stream, std::size_t place)
{
    const Group& group = groups_[place];
    Powers mean{};
    const float share = 1 / static_cast<float>(groups_.size());
    for (const Group& each : groups_)
        for (int bin = 0; bin < size; ++bin)
            mean[bin] += share * each.powers[bin];
    const Powers lasting = lasting_powers(place);
    std::array<bool, size> is_flagged;
    const float floor = flag_bins(lasting, mean, is_flagged);
    if (!(floor > 0))
        return;

    note_removed(group, is_flagged);

    // What the weights take away is subtracted, so the bins that they leave alone stay exact.
    Powers taken;
    for (int bin = 0; bin < size; ++bin)
        taken[bin] = is_flagged[bin] ? (1 - floor / std::max(floor, group.powers[bin])) /
                                           (size * overlap * hann_mean_square)
                                     : 0;
    in_.resize(size);
    out_.resize(size);
    for (int index = 0; index < overlap; ++index) {
        for (int bin = 0; bin < size; ++bin)
            in_[bin] = group.spectra[index][bin] * taken[bin];
        inverse_(in_, out_);
        dsp::kernels().multiply(out_.data(), out_.data(), window_of(size).data(), size);
        Sample* samples = stream.at(group.number * size + index * hop);
        std::transform(samples, samples + size, out_.begin(), samples, std::minus<>());
    }
}

/// What lies outside the band is not reported: most of it is the spill of blanked clicks.
void Excisor::note_removed(const Group& group, const std::array<bool, size>& is_flagged)
{
    const int first = size / 2 - band_bins_;
    const int end = size / 2 + band_bins_;
    if (std::count(&is_flagged[first], &is_flagged[end], true) == 0)
        return;
    ++notched_groups_;
    removed_.resize(size);
    const auto groups =
        static_cast<double>(group.number - std::exchange(removed_until_, group.number));
    const double kept = std::exp(-groups * size / rate_hz_ / report_memory_s);
    for (int bin = first; bin < end; ++bin)
        removed_[bin] = kept * removed_[bin] + (is_flagged[bin] ? group.powers[bin] : 0);
}

void Excisor::add_to(Interference& report) const
{
    Interference own;
    const double group_s = size / rate_hz_;
    own.carriers_s = static_cast<double>(notched_groups_) * group_s;
    // From a sum over the groups to a mean power.
    const double age_s = static_cast<double>(next_group_ - removed_until_) * group_s;
    const double span_s = -report_memory_s *
                          std::expm1(-static_cast<double>(next_group_) * group_s / report_memory_s);
    const double scale =
        std::exp(-age_s / report_memory_s) * group_s / span_s / (hann_mean_square * size * size);
    for (int bin = carrier_half_width; bin + carrier_half_width < static_cast<int>(removed_.size());
         ++bin) {
        const auto first = removed_.begin() + bin - carrier_half_width;
        const auto end = first + 2 * carrier_half_width + 1;
        const double power = scale * std::accumulate(first, end, 0.0);
        if (power > 0 && std::max_element(first, end) == removed_.begin() + bin)
            own.carriers.push_back({(bin - size / 2.0) * rate_hz_ / size, dsp::to_db(power)});
    }
    report += own;
}

} // namespace gr::chirphop::interference
