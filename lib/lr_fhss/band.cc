// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/band.h"

#include <gnuradio/chirphop/lr_fhss/format.h>

#include "dsp/kernels.h"

#include <set>

namespace gr::chirphop::lr_fhss {
namespace {

/// A strip's share of one window, in samples and in bins.
constexpr int strip_size = Band::window_bits * samples_a_bit;
constexpr int strip_slot = strip_size / 2;

/// The front end passes this share of its sample rate.
constexpr double passband = 0.8;

/// How a window of this size rises.
std::vector<float> ramp_for(int size)
{
    const int length = size / Band::taper_ratio;
    dsp::Buffer turns(length);
    dsp::kernels().sweep(turns.data(), length, {0.25 / length, 0.5 / length, 0});
    std::vector<float> ramp;
    for (const Sample turn : turns)
        ramp.push_back((1 - turn.real()) / 2);
    return ramp;
}

void taper(dsp::Buffer& window, const std::vector<float>& ramp)
{
    for (std::size_t n = 0; n < ramp.size(); ++n) {
        window[n] *= ramp[n];
        window[window.size() - 1 - n] *= ramp[n];
    }
}

int channels_for(double reach)
{
    return 1 << static_cast<int>(
               std::ceil(std::log2(2 * (reach + samples_a_bit / 2.0) / passband)));
}

/// Fills `unpacked` with the packs that hold a strip's bins, and returns its lowest bin there.
Sample* unpack_strip(const dsp::PackedSamples& spectrum, int lowest_bin, dsp::Buffer& unpacked)
{
    const int lead = lowest_bin % dsp::Pack::size;
    unpacked.resize(strip_size + (lead > 0 ? dsp::Pack::size : 0));
    spectrum.read(lowest_bin - lead, unpacked.data(), static_cast<int>(unpacked.size()));
    return &unpacked[lead];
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

Band::Band(double reach, int antennas, int sections)
    : antennas_(antennas), sections_(sections), size_(channels_for(reach) * window_bits),
      half_bins_(static_cast<int>(std::ceil(reach + samples_a_bit / 2.0)) * window_bits),
      fft_(size_), windows_(sections * antennas, dsp::Buffer(size_)), filled_(size_ / 4),
      ramp_(ramp_for(size_))
{
}

double Band::rate_hz(double reach) { return channels_for(reach) * bit_rate; }

int Band::sections_for(double reach)
{
    return 1 + 2 * static_cast<int>(std::ceil(reach / section_spacing - 0.5));
}

int Band::section_at(double freq) const
{
    const int each_side = sections_ / 2;
    return each_side +
           dsp::nearest(std::clamp<double>(freq / section_spacing, -each_side, each_side));
}

std::size_t Band::append(const std::vector<Samples>& rows, std::size_t first)
{
    const auto taken = std::min<std::size_t>(rows.front().size() - first, size_ - filled_);
    for (std::size_t row = 0; row < rows.size(); ++row)
        std::copy_n(rows[row].data() + first, taken, windows_[row].data() + filled_);
    filled_ += static_cast<int>(taken);
    if (filled_ == size_)
        complete_slots();
    return taken;
}

void Band::append_silence()
{
    for (dsp::Buffer& window : windows_)
        std::fill(window.begin() + filled_, window.end(), Sample{});
    // The spectrum of a few samples scatters widely, and no header block can end in them.
    constexpr double min_searched_share = 0.68;
    const bool is_searched = !has_ended_ && filled_ > min_searched_share * size_;
    has_ended_ = true;
    complete_slots();
    for (Slot& slot : slots_.back())
        slot.is_changed.assign(half_channels(), is_searched);
}

void Band::complete_slots()
{
    std::vector<Slot>& slots = slots_.emplace_back(sections_);
    for (int section = 0; section < sections_; ++section)
        complete(slots[section], section);
    filled_ = size_ / 2;
}

/// Leaves the window's second half as the first of the next.
void Band::transform(dsp::Buffer& window, dsp::PackedSamples& bins) const
{
    // All bands of a thread share these, since a wide one takes megabytes.
    thread_local dsp::Buffer spectrum;
    thread_local dsp::Buffer tail;
    spectrum.resize(std::max(spectrum.size(), window.size()));
    tail.resize(std::max(tail.size(), ramp_.size()));
    const auto ramp_size = static_cast<int>(ramp_.size());

    std::copy(window.end() - ramp_size, window.end(), tail.begin());
    taper(window, ramp_);
    fft_(window, spectrum);
    std::copy_n(tail.begin(), ramp_size,
                std::copy(window.begin() + size_ / 2, window.end() - ramp_size, window.begin()));
    bins.write(0, &spectrum[size_ - half_bins_], half_bins_);
    bins.write(half_bins_, spectrum.data(), half_bins_);
    bins.scale(1 / static_cast<float>(size_));
}

void Band::complete(Slot& slot, int section)
{
    slot.is_changed.assign(half_channels(), true);
    for (int antenna = 0; antenna < antennas_; ++antenna) {
        if (spares_.empty())
            spares_.emplace_back(2 * half_bins_);
        transform(windows_[section * antennas_ + antenna],
                  slot.spectra.emplace_back(std::move(spares_.back())));
        spares_.pop_back();
    }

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

Band::Region Band::region_of(const Place& place, int section) const
{
    const double freq = place.freq - centre_of(section, sections_);
    const auto first =
        static_cast<std::int64_t>(std::floor((place.start - Strip::bits_before) * samples_a_bit));
    // At multiples of four bins, the carrier makes whole turns between the windows' starts.
    const double bin = 4 * std::round(std::clamp(freq, -1e6, 1e6) * window_bits / 4);
    const int lowest = static_cast<int>(bin) + half_bins_ - strip_size / 2;
    const dsp::Sweep carrier{0, (freq - bin / window_bits) / samples_a_bit,
                             place.drift / dsp::squared(samples_a_bit)};
    return {first, Strip::samples_for(place.bits), lowest,
            lowest >= 0 && lowest + strip_size <= 2 * half_bins_,
            carrier.from(static_cast<double>(first) - place.middle() * samples_a_bit)};
}

const Band::Slot& Band::slot_at(const Place& place) const
{
    const auto middle = static_cast<std::int64_t>(std::floor(place.middle() / slot_bits));
    return slots_[std::clamp(middle, first_slot_, end_slot() - 1) - first_slot_]
                 [section_at(place.freq)];
}

/// One serves the whole hop, so that the signal's gains on the outputs stay as they are.
const Whitening* Band::whitening_at(const Place& place) const
{
    const std::optional<NoiseField>& field = slot_at(place).field;
    if (!field)
        return nullptr;
    const Region region = region_of(place, section_at(place.freq));
    return &field->at((region.lowest_bin + strip_size / 2) / half_channel_bins);
}

Strip Band::cut(const Place& place) const
{
    static const dsp::Fft inverse(strip_size, dsp::Fft::Direction::inverse);
    const int section = section_at(place.freq);
    const Region region = region_of(place, section);

    Strip strip{place.bits, place.start * samples_a_bit - static_cast<double>(region.first),
                std::vector(antennas_, Samples(region.count)), slot_at(place).noise};
    dsp::Buffer unpacked;
    dsp::Buffer bins(strip_size);
    dsp::Buffer window(strip_size);
    const std::int64_t end = region.first + region.count;
    const std::int64_t last_slot = std::min(slot_of(end - 1), end_slot() - 1);
    for (std::int64_t slot = std::max(slot_of(region.first), first_slot_);
         region.is_inside && slot <= last_slot; ++slot) {
        const std::vector<dsp::PackedSamples>& spectra =
            slots_[slot - first_slot_][section].spectra;
        for (std::size_t antenna = 0; antenna < spectra.size(); ++antenna) {
            const Sample* lowest = unpack_strip(spectra[antenna], region.lowest_bin, unpacked);
            std::rotate_copy(lowest, lowest + strip_size / 2, lowest + strip_size, bins.begin());
            inverse(bins, window);
            const std::int64_t from = std::max(region.first, slot * strip_slot);
            const std::int64_t to = std::min(end, (slot + 1) * strip_slot);
            dsp::kernels().mix(&strip.antennas[antenna][from - region.first],
                               &window[from - slot * strip_slot + strip_slot / 2],
                               static_cast<int>(to - from),
                               -region.carrier.from(static_cast<double>(from - region.first)));
        }
    }
    if (const Whitening* whitening = whitening_at(place))
        strip.antennas = whitening->whiten(strip.antennas);
    return strip;
}

void Band::subtract(const Place& place, Strip strip)
{
    if (const Whitening* whitening = whitening_at(place))
        strip.antennas = whitening->restore(strip.antennas);
    // Sections lie whole narrow channels apart, so a strip has the same phase in each.
    const int own = section_at(place.freq);
    for (const int neighbour : {own - 1, own + 1})
        if (neighbour >= 0 && neighbour < sections_ && region_of(place, neighbour).is_inside)
            subtract_in(neighbour, place, strip.antennas);
    subtract_in(own, place, std::move(strip.antennas));
}

void Band::subtract_in(int section, const Place& place, std::vector<Samples> antennas)
{
    static const dsp::Fft forward(strip_size);
    static const std::vector<float> ramp = ramp_for(strip_size);
    const Region region = region_of(place, section);
    if (!region.is_inside)
        return;
    for (Samples& samples : antennas)
        dsp::kernels().mix(samples.data(), samples.data(), region.count, region.carrier);

    dsp::Buffer window(strip_size);
    dsp::Buffer bins(strip_size);
    dsp::Buffer unpacked;
    const std::int64_t end = region.first + region.count;
    const std::int64_t last_slot = std::min(slot_of(end - 1 + strip_slot / 2), end_slot() - 1);
    for (std::int64_t index = std::max(slot_of(region.first - strip_slot / 2), first_slot_);
         index <= last_slot; ++index) {
        Slot& own = slot(index, section);
        if (own.spectra.empty())
            continue;
        const std::int64_t start = index * strip_slot - strip_slot / 2;
        const std::int64_t from = std::max(region.first, start);
        for (std::size_t antenna = 0; antenna < antennas.size(); ++antenna) {
            std::fill(window.begin(), window.end(), Sample{});
            std::copy_n(&antennas[antenna][from - region.first],
                        std::min(end, start + strip_size) - from, &window[from - start]);
            taper(window, ramp);
            forward(window, bins);
            Sample* lowest = unpack_strip(own.spectra[antenna], region.lowest_bin, unpacked);
            for (int bin = 0; bin < strip_size; ++bin)
                lowest[bin] -= bins[bin ^ strip_size / 2] * (1.F / strip_size);
            own.spectra[antenna].write(region.lowest_bin -
                                           static_cast<int>(lowest - unpacked.data()),
                                       unpacked.data(), static_cast<int>(unpacked.size()));
        }
        const int half_channel = (region.lowest_bin + strip_size / 2) / half_channel_bins;
        std::fill_n(own.is_changed.begin() + half_channel - 2, 5, true);
    }
}

void Band::forget_before(double time)
{
    for (; slots_.size() > 1 && static_cast<double>((first_slot_ + 1) * slot_bits) < time;
         ++first_slot_) {
        for (Slot& slot : slots_.front())
            drop(slot);
        slots_.pop_front();
    }
}

void Band::drop(Slot& slot)
{
    for (dsp::PackedSamples& spectrum : slot.spectra)
        if (spares_.size() < windows_.size())
            spares_.push_back(std::move(spectrum));
    slot.spectra.clear();
    slot.is_changed.clear();
}

void Band::thin_out(std::int64_t end_slot, const std::vector<Place>& places, int max_kept)
{
    std::set<const Slot*> kept;
    for (const Place& place : places) {
        if (static_cast<int>(kept.size()) >= max_kept)
            break;
        const int section = section_at(place.freq);
        const Region region = region_of(place, section);
        const std::int64_t last = std::min(slot_of(region.first + region.count - 1), end_slot - 1);
        for (std::int64_t index = std::max(slot_of(region.first), first_slot_); index <= last;
             ++index)
            kept.insert(&slot(index, section));
    }
    for (std::int64_t index = first_slot_; index < end_slot; ++index)
        for (Slot& each : slots_[index - first_slot_])
            if (!each.spectra.empty() && kept.count(&each) == 0)
                drop(each);
}

std::vector<float> half_channel_powers(const dsp::PackedSamples& spectrum)
{
    std::vector<float> powers(spectrum.size() / Band::half_channel_bins);
    for (int index = 0; index < static_cast<int>(powers.size()); ++index)
        powers[index] =
            Band::noise_per_bin_power / Band::half_channel_bins *
            dsp::energy_of(spectrum.from(index * Band::half_channel_bins), Band::half_channel_bins);
    return powers;
}

} // namespace gr::chirphop::lr_fhss
