// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/detect/summing_detector.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"
#include "dsp/prefetch.h"
#include "dsp/ranking.h"
#include "dsp/spatial.h"
#include "dsp/thresholds.h"

#include <Eigen/Core>

namespace gr::chirphop::lora {
namespace {

// All levels are in units of one bin's noise power.

/// The moving sum counts in steps of 1/16, and no window for more than 10.
constexpr float steps = 16;
constexpr float max_from_a_window = 10;
/// Noise passes this sum in one bin of 500. Lower finds weaker preambles, at more tests.
constexpr float screening_threshold = 18.3F;
/// The bin's own coherent energy, before its neighbours are looked at.
constexpr float min_own_energy = 9.5F;
/// Three bins' coherent energy at SF7. A false alarm costs in proportion to N, so each further SF
/// raises the threshold enough to halve them.
constexpr float coherent_threshold_sf7 = 21;
constexpr float threshold_step_per_sf = 0.75F;
/// Three bins' power in all windows, for a carrier too unstable to add coherently.
constexpr float power_threshold = 62;
/// A bin without coherent energy is looked at if its own power is that threshold over this.
constexpr float max_power_spread = 2.5F;
/// Half of its windows must also reach this power, which the two of a data symbol do not bring
/// about.
constexpr float min_steady_power = 1.9F;
/// No window counts for more than this multiple of the median. Lower rejects more data symbols of
/// strong frames, and loses more of a weak preamble.
constexpr float max_power_over_median = 1.7F;
/// The local floor is measured in this many bins, on both sides from this distance outwards.
constexpr int floor_bins = 12;
constexpr int floor_distance = 3;
/// A window is scaled down by its local floor above this, which noise passes once in 30 windows.
constexpr float min_raised_floor = 1.6F;
/// Scales the threshold by those bins' median coherent energy, once that exceeds 1 / 0.6. In noise
/// the median is about ln 2.
constexpr float neighbour_weight = 0.6F;
/// A peak at d bins from a stronger one is its skirt if it has less than this / d^2 of its power.
constexpr float skirt_level = 5;
/// A preamble of a lower SF repeats in every window too, but as a comb of 32 tones or more. Where
/// so many bins are above this level, a peak needs this multiple of the weakest of them: an
/// ordered-statistic CFAR (Rohling 1983).
constexpr int comb_teeth = 24;
constexpr float min_tooth_power = 4;
constexpr float min_power_over_comb = 3;
/// A window lacks the tone if it has less than this share of the median power.
constexpr float max_interrupted_share = 0.25F;

/// The fractional CFOs that are tried. Twice the windows loses at most 0.9 dB between two.
constexpr int offsets = 2 * Detector::depth;
static_assert(offsets == dsp::ToneTable::tones && Detector::depth == dsp::ToneTable::length);
/// Bounds the candidates that one window can start.
constexpr std::size_t max_peaks = 4;

/// exp(-2 pi j window offset / offsets)
struct Turns : dsp::ToneTable {
    Turns()
    {
        for (int window = 0; window < Detector::depth; ++window)
            for (int offset = 0; offset < offsets; ++offset) {
                const Sample turn = dsp::phasor(-static_cast<double>(window * offset) / offsets);
                re[window][offset] = turn.real();
                im[window][offset] = turn.imag();
            }
    }
};

const Turns turns;

Sample coherent_sum(const Sample* column, int offset)
{
    Sample sum;
    for (int window = 0; window < Detector::depth; ++window)
        sum += column[window] * Sample(turns.re[window][offset], turns.im[window][offset]);
    return sum;
}

/// A value for each window.
using Windows = Eigen::Array<float, Detector::depth, 1>;

/// What half of the windows reach. A data symbol of a strong frame fills only two.
float typical(const Windows& powers)
{
    std::array<float, Detector::depth> values;
    Windows::Map(values.data()) = powers;
    return dsp::median_of_few(values);
}

} // namespace

/// One bin of each window, oldest first.
struct SummingDetector::Column {
    Windows re, im;

    Column operator*(const Column& other) const
    {
        return {re * other.re - im * other.im, re * other.im + im * other.re};
    }
    Windows powers() const { return re * re + im * im; }
    float coherent_energy() const
    {
        return (dsp::squared(re.sum()) + dsp::squared(im.sum())) / Detector::depth;
    }
    Column scaled(const Windows& factors) const { return {re * factors, im * factors}; }
};

namespace {

using Column = SummingDetector::Column;

/// Turns a column back by a fractional CFO, so that a preamble's windows add up.
Column turn_of(int offset)
{
    Column turn;
    for (int age = 0; age < Detector::depth; ++age) {
        turn.re[age] = turns.re[age][offset];
        turn.im[age] = turns.im[age][offset];
    }
    return turn;
}

using Neighbourhood = std::array<Column, 5>;

/// A preamble between bins, or between chips, spreads over three bins.
bool stands_out(const Neighbourhood& near, const SummingDetector::Thresholds& thresholds)
{
    std::array<float, 5> energies;
    std::array<Windows, 5> own_powers;
    for (int index = 0; index < 5; ++index) {
        energies[index] = near[index].coherent_energy();
        own_powers[index] = near[index].powers();
    }
    for (int first = 0; first < 3; ++first) {
        const Windows powers = own_powers[first] + own_powers[first + 1] + own_powers[first + 2];
        if (energies[first] + energies[first + 1] + energies[first + 2] < thresholds.coherent &&
            powers.sum() < thresholds.power)
            continue;
        // It must not owe that to one or two windows.
        const Windows limited = powers.min(max_power_over_median * typical(powers));
        const Windows factors = (limited / powers.max(std::numeric_limits<float>::min())).sqrt();
        float energy = 0;
        for (int index = first; index < first + 3; ++index)
            energy += near[index].scaled(factors).coherent_energy();
        if (limited.sum() > thresholds.power || energy > thresholds.coherent)
            return true;
    }
    return false;
}

/// A sum of powers gains less from each antenna than the beam does, so it must let more through:
/// A (A - 1) / 2 times as much noise with A antennas.
float screening_threshold_for(int antennas)
{
    return dsp::equivalent_threshold(screening_threshold, Detector::depth,
                                     Detector::depth * antennas,
                                     std::max(1.0, antennas * (antennas - 1) / 2.0));
}

/// Choosing a beam adds about one noise power to a sum for each further antenna.
float in_best_beam(float threshold, int terms, int antennas)
{
    return dsp::equivalent_threshold(threshold, terms, terms + antennas - 1);
}

} // namespace

SummingDetector::SummingDetector(int sf, int antennas)
    : Detector(sf, antennas), antennas_(antennas), sums_(size()), powers_(size()),
      own_powers_(antennas > 1 ? size() : 0), places_(size() + 1),
      screening_threshold_(screening_threshold_for(antennas)),
      min_own_energy_(in_best_beam(min_own_energy, 1, antennas)),
      thresholds_{in_best_beam(coherent_threshold_sf7 +
                                   threshold_step_per_sf * static_cast<float>(std::max(0, sf - 7)),
                               3, antennas),
                  in_best_beam(power_threshold, 3 * depth, antennas)}
{
    for (Antenna& antenna : antennas_) {
        antenna.spectra.fill(dsp::PackedSpectrum(size()));
        antenna.packs.fill(antenna.spectra.front().packs.data());
    }
    rows_.fill(sums_);
}

void SummingDetector::forget()
{
    std::fill(sums_.begin(), sums_.end(), 0);
    rows_.fill(sums_);
    for (Antenna& antenna : antennas_)
        antenna.scales.fill(0);
}

SummingDetector::Column SummingDetector::column(const Antenna& antenna, int bin) const
{
    const auto wrapped = static_cast<unsigned>(bin & (size() - 1));
    const unsigned lane = wrapped % dsp::Pack::size;
    Eigen::Array<std::int16_t, depth, 1> re;
    Eigen::Array<std::int16_t, depth, 1> im;
    for (int age = 0; age < depth; ++age) {
        const dsp::Pack& pack = antenna.packs[age][wrapped / dsp::Pack::size];
        re[age] = pack.re[lane];
        im[age] = pack.im[lane];
    }
    return Column{re.cast<float>(), im.cast<float>()}.scaled(Windows::Map(antenna.scales.data()));
}

SummingDetector::Column SummingDetector::column(int bin) const
{
    if (antennas_.size() == 1)
        return column(antennas_.front(), bin);
    Column beam{Windows::Zero(), Windows::Zero()};
    for (const Antenna& antenna : antennas_) {
        const Column own = column(antenna, bin) * Column{Windows::Constant(antenna.weight.real()),
                                                         Windows::Constant(antenna.weight.imag())};
        beam.re += own.re;
        beam.im += own.im;
    }
    return beam;
}

float SummingDetector::unscaled_power(int bin) const
{
    Windows powers = Windows::Zero();
    for (const Antenna& antenna : antennas_)
        for (int age = 0; age < depth; ++age) {
            const dsp::PackedSpectrum& spectrum = antenna.spectra[(oldest_ + age) % depth];
            powers[age] +=
                antenna.scales[age] > 0 ? dsp::power_of(spectrum[bin] * spectrum.unit) : 0;
        }
    return typical(powers);
}

float SummingDetector::measure_powers(int place)
{
    const auto measure = [&](Antenna& antenna, std::vector<std::uint16_t>& powers) {
        const dsp::PackedSpectrum& spectrum = antenna.spectra[place];
        std::copy(antenna.packs.begin() + 1, antenna.packs.end(), antenna.packs.begin());
        std::copy(antenna.scales.begin() + 1, antenna.scales.end(), antenna.scales.begin());
        antenna.packs.back() = spectrum.packs.data();
        antenna.scales.back() = 0;
        if (!(spectrum.unit > 0))
            return 0.F;
        const dsp::PackedFloor floor =
            dsp::measure_bins(powers.data(), spectrum, mean_power(), antenna.floor_share);
        antenna.floor_share = floor.share;
        antenna.scales.back() = 1 / std::sqrt(floor.share * mean_power());
        return floor.per_step;
    };
    if (antennas_.size() == 1)
        return measure(antennas_.front(), powers_);

    std::fill(powers_.begin(), powers_.end(), 0);
    for (Antenna& antenna : antennas_) {
        const float scale = dsp::steps_per_noise * measure(antenna, own_powers_);
        // The threshold expects noise from every antenna, so a silent one adds its mean.
        const float offset = (scale > 0 ? 0 : dsp::steps_per_noise) + 0.5F;
        std::transform(own_powers_.begin(), own_powers_.end(), powers_.begin(), powers_.begin(),
                       [=](std::uint16_t own, std::uint16_t sum) {
                           return static_cast<std::uint16_t>(
                               sum + static_cast<int>(scale * static_cast<float>(own) + offset));
                       });
    }
    return 1.F / dsp::steps_per_noise;
}

std::optional<int> SummingDetector::aim_at(int bin)
{
    // Limited as in the moving sum, so that a strong frame's data symbols end here.
    std::array<std::array<float, 2 * depth>, dsp::max_antennas> columns; // as samples
    Windows powers = Windows::Zero();
    for (int antenna = 0; antenna < antennas(); ++antenna) {
        const Column own = column(antennas_[antenna], bin);
        const Windows own_powers = own.powers();
        const Column limited =
            own.scaled((max_from_a_window / own_powers.max(max_from_a_window)).sqrt());
        for (int age = 0; age < depth; ++age) {
            columns[antenna][2 * age] = limited.re[age];
            columns[antenna][2 * age + 1] = limited.im[age];
        }
        powers += own_powers;
    }
    const auto* samples = reinterpret_cast<const Sample*>(columns.data());
    const dsp::Tone tone = dsp::kernels().strongest_tone(samples, antennas(), turns);
    const float energy = tone.energy / depth;
    const auto more_noise = static_cast<float>(antennas() - 1);
    const auto has_power = [&] {
        return sums_[bin] >= steps * (thresholds_.power / max_power_spread + depth * more_noise) &&
               typical(powers) > min_steady_power + more_noise;
    };
    if (!(energy > 0) || (energy < min_own_energy_ && !has_power()))
        return std::nullopt;
    for (int antenna = 0; antennas() > 1 && antenna < antennas(); ++antenna)
        antennas_[antenna].weight =
            std::conj(coherent_sum(samples + antenna * depth, tone.index)) / std::sqrt(tone.energy);
    return tone.index;
}

void SummingDetector::find_peaks(std::int64_t window, std::vector<Peak>& peaks)
{
    const auto place = static_cast<int>(window % depth);
    oldest_ = (place + 1) % depth;
    dsp::prefetch(rows_[place].data(), size());
    const float scale = measure_powers(place);
    const float ceiling = max_from_a_window + static_cast<float>(antennas() - 1);
    int count =
        dsp::kernels().slide(sums_.data(), rows_[place].data(), powers_.data(), size(),
                             steps * scale, static_cast<int>(steps * ceiling),
                             static_cast<int>(steps * screening_threshold_), places_.data());

    for (int index = 0; index < count; ++index)
        for (const Antenna& antenna : antennas_)
            for (const dsp::Pack* packs : antenna.packs)
                dsp::prefetch(&packs[places_[index] / dsp::Pack::size], 1);
    if (count >= comb_teeth)
        count = drop_comb(count);
    for (int index = 0; index < count; ++index) {
        const int bin = places_[index];
        const std::optional<int> offset = aim_at(bin);
        if (!offset || !is_preamble(bin, *offset))
            continue;
        const Windows powers = column(bin).powers();
        const Windows spread = column(bin - 1).powers() + powers + column(bin + 1).powers();
        peaks.push_back({bin, typical(powers), unscaled_power(bin),
                         spread[depth - 1] < max_interrupted_share * typical(spread)});
    }
    drop_skirts(peaks);
}

int SummingDetector::drop_comb(int count)
{
    std::vector<float> levels(count);
    for (int index = 0; index < count; ++index) {
        Windows powers = Windows::Zero();
        for (const Antenna& antenna : antennas_)
            powers += column(antenna, places_[index]).powers();
        levels[index] = typical(powers) / static_cast<float>(antennas());
    }
    const float tooth = dsp::nth_smallest(levels, count - comb_teeth);
    if (tooth < min_tooth_power)
        return count;
    int kept = 0;
    for (int index = 0; index < count; ++index)
        if (levels[index] > min_power_over_comb * tooth)
            places_[kept++] = places_[index];
    return kept;
}

bool SummingDetector::is_preamble(int bin, int offset) const
{
    const Column turn = turn_of(offset);
    Neighbourhood near;
    for (int index = 0; index < 5; ++index)
        near[index] = column(bin + index - 2) * turn;
    if (!stands_out(near, thresholds_))
        return false;

    // The skirts of a strong frame's symbols raise the floor near them. A tone, or a preamble of a
    // lower SF, is spread over all bins but adds up coherently in each.
    std::array<Column, floor_bins> around;
    Windows local_floor = Windows::Zero();
    for (int index = 0; index < floor_bins; ++index) {
        around[index] =
            column(bin + (index % 2 == 0 ? 1 : -1) * (floor_distance + index / 2)) * turn;
        local_floor += around[index].powers() / floor_bins;
    }
    const Windows factors =
        (local_floor > min_raised_floor).select(local_floor, 1).sqrt().inverse();
    for (Column& each : near)
        each = each.scaled(factors);
    std::array<float, floor_bins> energies;
    std::transform(around.begin(), around.end(), energies.begin(),
                   [&](const Column& each) { return each.scaled(factors).coherent_energy(); });
    return stands_out(near, {thresholds_.coherent *
                                 std::max(1.F, neighbour_weight * dsp::median_of_few(energies)),
                             thresholds_.power});
}

/// Keeps the strongest few peaks, without those that are only the skirt of a stronger one.
void SummingDetector::drop_skirts(std::vector<Peak>& peaks) const
{
    std::sort(peaks.begin(), peaks.end(), [](const Peak& a, const Peak& b) {
        return std::pair(a.strength, a.bin) > std::pair(b.strength, b.bin);
    });
    auto kept = peaks.begin();
    for (const Peak peak : peaks) {
        const bool is_skirt = std::any_of(peaks.begin(), kept, [&](const Peak& stronger) {
            const int distance = dsp::wrap_signed(peak.bin - stronger.bin, size());
            return peak.strength * static_cast<float>(distance * distance) <
                   skirt_level * stronger.strength;
        });
        if (!is_skirt && static_cast<std::size_t>(kept - peaks.begin()) < max_peaks)
            *kept++ = peak;
    }
    peaks.erase(kept, peaks.end());
}

} // namespace gr::chirphop::lora
