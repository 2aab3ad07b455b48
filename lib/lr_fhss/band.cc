// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/band.h"

#include <gnuradio/chirphop/lr_fhss/format.h>

#include "dsp/kernels.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// A strip's share of one window, in samples and in bins.
constexpr int strip_size = Band::window_bits * samples_a_bit;
constexpr int strip_slot = strip_size / 2;

/// The front end passes this share of its sample rate.
constexpr double passband = 0.8;

void taper(Sample* samples, int size)
{
    const int length = size / Band::taper_ratio;
    dsp::Buffer turns(length);
    dsp::kernels().sweep(turns.data(), length, {0.25 / length, 0.5 / length, 0});
    for (int n = 0; n < length; ++n) {
        const float weight = (1 - turns[n].real()) / 2;
        samples[n] *= weight;
        samples[size - 1 - n] *= weight;
    }
}

int channels_for(double reach)
{
    return 1 << static_cast<int>(
               std::ceil(std::log2(2 * (reach + samples_a_bit / 2.0) / passband)));
}

std::int64_t slot_of(std::int64_t strip_sample)
{
    return (strip_sample - dsp::wrap<std::int64_t>(strip_sample, strip_slot)) / strip_slot;
}

} // namespace

/// The samples and the bins of a strip.
struct Band::Region {
    std::int64_t first;
    int count;
    int lowest_bin;
    bool is_inside;
    dsp::Sweep carrier; ///< what is left of it after the move by whole bins
};

Band::Band(double reach, int antennas)
    : size_(channels_for(reach) * window_bits),
      half_bins_(static_cast<int>(std::ceil(reach + samples_a_bit / 2.0)) * window_bits),
      fft_(size_), windows_(antennas, dsp::Buffer(size_)), filled_(size_ / 4), tapered_(size_),
      spectrum_(size_)
{
}

double Band::rate_hz(double reach) { return channels_for(reach) * bit_rate; }

std::size_t Band::append(const std::vector<Samples>& antennas, std::size_t first)
{
    const auto taken = std::min<std::size_t>(antennas.front().size() - first, size_ - filled_);
    for (std::size_t antenna = 0; antenna < antennas.size(); ++antenna)
        std::copy_n(antennas[antenna].data() + first, taken, windows_[antenna].data() + filled_);
    filled_ += static_cast<int>(taken);
    if (filled_ == size_)
        complete_slot();
    return taken;
}

void Band::complete_slot()
{
    Slot& slot = slots_.emplace_back();
    slot.is_changed.assign(half_channels(), true);
    for (dsp::Buffer& window : windows_) {
        tapered_ = window;
        taper(tapered_.data(), size_);
        fft_(tapered_, spectrum_);
        dsp::Buffer& kept = slot.spectra.emplace_back(2 * half_bins_);
        const auto scaled = [scale = 1 / static_cast<float>(size_)](Sample bin) {
            return bin * scale;
        };
        std::transform(spectrum_.end() - half_bins_, spectrum_.end(), kept.begin(), scaled);
        std::transform(spectrum_.begin(), spectrum_.begin() + half_bins_, kept.begin() + half_bins_,
                       scaled);
        std::copy(window.begin() + size_ / 2, window.end(), window.begin());
    }
    filled_ = size_ / 2;

    if (antennas() > 1) {
        slot.field.emplace(slot.spectra);
        return;
    }
    // The quietest quarter of the half-channels is free even in a busy channel.
    const std::vector<float> powers = half_channel_powers(slot.spectra.front());
    constexpr double min_noise = 1e-30;
    slot.noise =
        std::max(min_noise, dsp::nth_smallest(powers, powers.size() / 4) / quartile_over_mean);
}

Band::Region Band::region_of(const Place& place) const
{
    const auto first =
        static_cast<std::int64_t>(std::floor((place.start - Strip::bits_before) * samples_a_bit));
    // At multiples of four bins, the carrier makes whole turns between the windows' starts.
    const double bin = 4 * std::round(std::clamp(place.freq, -1e6, 1e6) * window_bits / 4);
    const int lowest = static_cast<int>(bin) + half_bins_ - strip_size / 2;
    const dsp::Sweep carrier{0, (place.freq - bin / window_bits) / samples_a_bit,
                             place.drift / dsp::squared(samples_a_bit)};
    return {first, Strip::samples_for(place.bits), lowest,
            lowest >= 0 && lowest + strip_size <= 2 * half_bins_,
            carrier.from(static_cast<double>(first) - place.middle() * samples_a_bit)};
}

const Band::Slot& Band::slot_at(const Place& place) const
{
    const auto middle = static_cast<std::int64_t>(std::floor(place.middle() / slot_bits));
    return slots_[std::clamp(middle, first_slot_, end_slot() - 1) - first_slot_];
}

/// One serves the whole hop, so that the signal's gains on the outputs stay as they are.
const Whitening* Band::whitening_at(const Place& place) const
{
    const std::optional<NoiseField>& field = slot_at(place).field;
    return field ? &field->at((region_of(place).lowest_bin + strip_size / 2) / half_channel_bins)
                 : nullptr;
}

Strip Band::cut(const Place& place) const
{
    static const dsp::Fft inverse(strip_size, dsp::Fft::Direction::inverse);
    const Region region = region_of(place);

    Strip strip{place.bits,
                place.start * samples_a_bit - static_cast<double>(region.first),
                {windows_.size(), Samples(region.count)},
                slot_at(place).noise};
    dsp::Buffer bins(strip_size);
    dsp::Buffer window(strip_size);
    const std::int64_t end = region.first + region.count;
    const std::int64_t last_slot = std::min(slot_of(end - 1), end_slot() - 1);
    for (std::int64_t slot = std::max(slot_of(region.first), first_slot_);
         region.is_inside && slot <= last_slot; ++slot)
        for (std::size_t antenna = 0; antenna < windows_.size(); ++antenna) {
            const Sample* lowest = &slots_[slot - first_slot_].spectra[antenna][region.lowest_bin];
            std::rotate_copy(lowest, lowest + strip_size / 2, lowest + strip_size, bins.begin());
            inverse(bins, window);
            const std::int64_t from = std::max(region.first, slot * strip_slot);
            const std::int64_t to = std::min(end, (slot + 1) * strip_slot);
            dsp::kernels().mix(&strip.antennas[antenna][from - region.first],
                               &window[from - slot * strip_slot + strip_slot / 2],
                               static_cast<int>(to - from),
                               -region.carrier.from(static_cast<double>(from - region.first)));
        }
    if (const Whitening* whitening = whitening_at(place))
        strip.antennas = whitening->whiten(strip.antennas);
    return strip;
}

void Band::subtract(const Place& place, Strip strip)
{
    static const dsp::Fft forward(strip_size);
    const Region region = region_of(place);
    if (!region.is_inside)
        return;
    if (const Whitening* whitening = whitening_at(place))
        strip.antennas = whitening->restore(strip.antennas);
    for (Samples& samples : strip.antennas)
        dsp::kernels().mix(samples.data(), samples.data(), region.count, region.carrier);

    dsp::Buffer window(strip_size);
    dsp::Buffer bins(strip_size);
    const std::int64_t end = region.first + region.count;
    const std::int64_t last_slot = std::min(slot_of(end - 1 + strip_slot / 2), end_slot() - 1);
    for (std::int64_t index = std::max(slot_of(region.first - strip_slot / 2), first_slot_);
         index <= last_slot; ++index) {
        const std::int64_t start = index * strip_slot - strip_slot / 2;
        const std::int64_t from = std::max(region.first, start);
        for (std::size_t antenna = 0; antenna < windows_.size(); ++antenna) {
            std::fill(window.begin(), window.end(), Sample{});
            std::copy_n(&strip.antennas[antenna][from - region.first],
                        std::min(end, start + strip_size) - from, &window[from - start]);
            taper(window.data(), strip_size);
            forward(window, bins);
            Sample* lowest = &slot(index).spectra[antenna][region.lowest_bin];
            for (int bin = 0; bin < strip_size; ++bin)
                lowest[bin] -= bins[bin ^ strip_size / 2] * (1.F / strip_size);
        }
        const int half_channel = (region.lowest_bin + strip_size / 2) / half_channel_bins;
        std::fill_n(slot(index).is_changed.begin() + half_channel - 2, 5, true);
    }
}

void Band::forget_before(double time)
{
    for (; slots_.size() > 1 && static_cast<double>((first_slot_ + 1) * slot_bits) < time;
         ++first_slot_)
        slots_.pop_front();
}

std::vector<float> half_channel_powers(const dsp::Buffer& spectrum)
{
    std::vector<float> powers;
    std::array<float, Band::half_channel_bins> scratch;
    for (std::size_t first = 0; first < spectrum.size(); first += Band::half_channel_bins)
        powers.push_back(Band::noise_per_bin_power / Band::half_channel_bins *
                         dsp::kernels()
                             .powers(scratch.data(), &spectrum[first], Band::half_channel_bins, 0)
                             .all);
    return powers;
}

} // namespace gr::chirphop::lr_fhss
