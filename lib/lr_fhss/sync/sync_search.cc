// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/sync/sync_search.h"

#include "dsp/kernels.h"
#include "lr_fhss/coding/coding.h"
#include "lr_fhss/gmsk.h"

#include <volk/volk.h>

namespace gr::chirphop::lr_fhss {
namespace {

/// The correlation has two points a bit, from the bins within one narrow channel of a frequency.
constexpr int points = 2 * Band::window_bits;
/// Sync words that start in these bits of a window belong to its slot.
constexpr int first_start = 16;
constexpr int starts = 2 * Band::slot_bits;
/// Frequencies are tried at every second bin, 7.6 Hz apart.
constexpr int bin_step = 2;

/// The power of a lane and its neighbours over the noise. Noise passes this once in 500 lanes; a
/// header whose bits are as strong as the noise, nearly always. Less finds nothing more.
constexpr float screening_threshold = 1.33F;
/// The width over which the power under a sync word is measured.
constexpr double measured_width = 1.1;
constexpr double min_score = 13;
/// Other frames' bits resemble a sync word more than noise does, so they count this many times.
constexpr double interference_weight = 2.2;

} // namespace

SyncSearch::SyncSearch(std::uint32_t sync_word, double lowest, double highest)
    : lowest_(lowest), highest_(highest), inverse_(points, dsp::Fft::Direction::inverse),
      product_(points), times_(points)
{
    constexpr int size = Band::window_bits * samples_a_bit;
    const Gmsk gmsk(bits_of(sync_word, sync_bits));
    dsp::Buffer word(size);
    dsp::Buffer spectrum(size);
    for (int n = 0; n < sync_bits * samples_a_bit; ++n)
        word[n] = dsp::phasor(gmsk.turns(static_cast<double>(n) / samples_a_bit)) /
                  static_cast<float>(sync_bits * samples_a_bit);
    dsp::Fft{size}(word, spectrum);
    for (int bin = -points / 2; bin < points / 2; ++bin) {
        sync_filter_.push_back(std::conj(spectrum[dsp::wrap(bin, size)]));
        lane_filter_.emplace_back(std::abs(bin) < measured_width / 2 * Band::window_bits ? 1 : 0);
    }
}

void SyncSearch::add_powers(const Sample* lowest_bin, const dsp::Buffer& filter, float weight,
                            std::vector<float>& sums)
{
    volk_32fc_x2_multiply_32fc(product_.data(), lowest_bin, filter.data(), points);
    inverse_(product_, times_);
    const Sample* times = &times_[2 * first_start];
    for (std::size_t point = 0; point < sums.size(); ++point)
        sums[point] += weight * dsp::power_of(times[point]);
}

Sighting SyncSearch::search_lane(const Band& band, const Band::Slot& slot, int lane)
{
    const auto antennas = static_cast<double>(slot.spectra.size());
    const auto powers_at = [&](int bin, const dsp::Buffer& filter, std::vector<float>& sums) {
        std::fill(sums.begin(), sums.end(), 0);
        for (std::size_t antenna = 0; antenna < slot.spectra.size(); ++antenna)
            add_powers(&slot.spectra[antenna][bin - points / 2], filter,
                       static_cast<float>(1 / slot.noise[antenna]), sums);
    };

    // For each start, the best frequency; powers are over the noise.
    std::vector<float> best(starts);
    std::vector<int> best_bins(starts);
    std::vector<float> powers(starts);
    for (int bin = lane * Band::lane_bins; bin < (lane + 1) * Band::lane_bins; bin += bin_step) {
        powers_at(bin, sync_filter_, powers);
        for (int start = 0; start < starts; ++start) {
            best_bins[start] = powers[start] > best[start] ? bin : best_bins[start];
            best[start] = std::max(best[start], powers[start]);
        }
    }

    std::vector<float> under(starts + 2 * sync_bits);
    powers_at(lane * Band::lane_bins + Band::lane_bins / 2, lane_filter_, under);
    double sum = std::accumulate(under.begin(), under.begin() + 2 * sync_bits, 0.0);
    Sighting sighting{{}, 0};
    for (int start = 0; start < starts; ++start) {
        const double unexplained =
            (sum / (2 * sync_bits) - 1.2 * best[start]) / antennas - 1.3 * measured_width;
        const double score =
            sync_bits * best[start] / (1 + interference_weight * std::max(0.0, unexplained)) -
            2.5 * (antennas - 1);
        if (score > sighting.score)
            sighting = {
                {first_start + start / 2.0, header_bits, band.freq_of_bin(best_bins[start])},
                score};
        sum += under[start + 2 * sync_bits] - under[start];
    }
    return sighting;
}

std::vector<Sighting> SyncSearch::search(Band& band, std::int64_t index)
{
    Band::Slot& slot = band.slot(index);
    std::vector<Sighting> sightings;
    if (std::find(slot.is_changed.begin(), slot.is_changed.end(), true) == slot.is_changed.end())
        return sightings;
    const auto antennas = static_cast<float>(slot.spectra.size());
    std::vector<float> levels(band.lanes());
    for (std::size_t antenna = 0; antenna < slot.spectra.size(); ++antenna) {
        const std::vector<float> powers = lane_powers(slot.spectra[antenna]);
        for (int lane = 0; lane < band.lanes(); ++lane)
            levels[lane] += static_cast<float>(powers[lane] / slot.noise[antenna]) / antennas;
    }

    for (int lane = 2; lane + 2 < band.lanes(); ++lane) {
        const double freq = band.freq_of_bin((lane + 0.5) * Band::lane_bins);
        const float side = std::max(levels[lane - 1], levels[lane + 1]);
        const float level = std::max(levels[lane] / 1.1F, (levels[lane] + side) / 2);
        // A header has much of its power in its own lane: one far below its neighbour is a skirt.
        if (!slot.is_changed[lane] || freq < lowest_ || freq > highest_ ||
            levels[lane] < side / 6 || levels[lane] < 1.05F ||
            level < 1 + (screening_threshold - 1) / std::sqrt(antennas))
            continue;
        Sighting sighting = search_lane(band, slot, lane);
        sighting.place.start +=
            static_cast<double>(index * Band::slot_bits) - Band::slot_bits / 2.0 - sync_start;
        if (sighting.score > min_score)
            sightings.push_back(sighting);
    }
    slot.is_changed.assign(band.lanes(), false);
    return sightings;
}

} // namespace gr::chirphop::lr_fhss
