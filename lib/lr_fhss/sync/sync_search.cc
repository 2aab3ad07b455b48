// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/sync/sync_search.h"

#include "dsp/kernels.h"
#include "dsp/ranking.h"
#include "lr_fhss/coding/coding.h"
#include "lr_fhss/gmsk.h"
#include "lr_fhss/sync/search_range.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// The correlation has two points a bit, from the bins within one narrow channel of a frequency.
constexpr int points = 2 * Band::window_bits;
/// Sync words that start in these bits of a window belong to its slot.
constexpr int first_start = 16;
constexpr int starts = 2 * Band::slot_bits;
/// Frequencies are tried at every second bin, 7.6 Hz apart.
constexpr int bin_step = 2;

/// The power of a half-channel and its stronger neighbour over the noise. Noise passes this once in
/// 500; a header whose bits are as strong as the noise, nearly always. Less finds nothing more.
constexpr float screening_threshold = 1.33F;
/// The width, in narrow channels, over which the power under a sync word is measured.
constexpr double measured_width = 1.1;
/// A lower score finds weaker headers, and sends more noise to refine_candidate().
constexpr double min_score = 13;
/// Other frames' bits resemble a sync word more than noise does, so they count this many times.
constexpr double interference_weight = 2.2;
/// A sync word explains this many times its correlation's power, which the coarse grid lowers.
constexpr double explained_signal = 1.2;
/// Power counts as interference only beyond this many times the noise, which fluctuates.
constexpr double explained_noise = 1.3;
/// Each further antenna adds noise to the score, so this much is taken off for it.
constexpr double antenna_penalty = 2.5;
/// A half-channel alone fluctuates more than a pair, so it must be this many times as strong.
constexpr float single_penalty = 1.1F;
/// A half-channel with less power over the noise than this holds no header, whatever is beside it.
constexpr float min_own_level = 1.05F;
/// A half-channel that is this many times weaker than its neighbour holds only that one's skirt.
constexpr float skirt_ratio = 6;
/// A wide signal raises only a part of the band, so a half-channel must also stand out from the
/// floor to each side: the median of this many half-channels, beyond those that a header fills.
constexpr int floor_half_channels = 16;
constexpr int floor_distance = 3;
/// That floor scatters, so it is taken as this many times lower. Less loses weak headers in white
/// noise; more searches much of each wide signal.
constexpr float floor_allowance = 1.06F;
/// Channels that are searched without that test. More let wide signals cost more.
constexpr std::size_t max_found_channels = 8;

/// The frequency is that in the middle of the header block, as in a Place.
dsp::Buffer matched_response(std::uint32_t sync_word, double drift)
{
    constexpr int size = Band::window_bits * samples_a_bit;
    const Gmsk gmsk(bits_of(sync_word, sync_bits));
    dsp::Buffer word(size);
    dsp::Buffer spectrum(size);
    for (int n = 0; n < sync_bits * samples_a_bit; ++n) {
        const double time = static_cast<double>(n) / samples_a_bit;
        const double drift_turns = drift * dsp::squared(sync_start + time - header_bits / 2.0) / 2;
        word[n] = dsp::phasor(gmsk.turns(time) + drift_turns) /
                  static_cast<float>(sync_bits * samples_a_bit);
    }
    dsp::Fft{size}(word, spectrum);
    dsp::Buffer response;
    for (int bin = -points / 2; bin < points / 2; ++bin)
        response.push_back(std::conj(spectrum[dsp::wrap(bin, size)]));
    return response;
}

/// Each half-channel's power over the noise, at least where it or a neighbour has changed.
std::vector<float> levels_in(const Band::Slot& slot)
{
    if (!slot.field) {
        std::vector<float> levels = half_channel_powers(slot.spectra.front());
        for (float& level : levels)
            level = static_cast<float>(level / slot.noise);
        return levels;
    }
    std::vector<float> levels(slot.is_changed.size());
    for (int index = 1; index + 1 < static_cast<int>(levels.size()); ++index)
        if (slot.is_changed[index - 1] || slot.is_changed[index] || slot.is_changed[index + 1])
            levels[index] = static_cast<float>(slot.field->level(slot.spectra, index));
    return levels;
}

/// The higher of the floors below and above a half-channel.
float floor_beside(const std::vector<float>& levels, int half_channel)
{
    std::array<float, floor_half_channels> side;
    float floor = 0;
    for (const int first :
         {half_channel - floor_distance - floor_half_channels + 1, half_channel + floor_distance}) {
        std::copy_n(&levels[std::clamp(first, 0, static_cast<int>(levels.size() - side.size()))],
                    side.size(), side.begin());
        floor = std::max(floor, dsp::median_of_few(side));
    }
    return floor;
}

/// Where `powers` exceed `best`, takes them and notes their trial.
void keep_greater(std::vector<float>& best, std::vector<int>& trials,
                  const std::vector<float>& powers, int trial)
{
    float* greatest = best.data();
    int* noted = trials.data();
    const float* own = powers.data();
#pragma omp simd
    for (int start = 0; start < starts; ++start) {
        const int is_greater = own[start] > greatest[start] ? -1 : 0;
        noted[start] = (trial & is_greater) | (noted[start] & ~is_greater);
        greatest[start] = own[start] > greatest[start] ? own[start] : greatest[start];
    }
}

} // namespace

SyncSearch::SyncSearch(std::uint32_t sync_word, double lowest, double highest, double max_drift)
    : lowest_(lowest), highest_(highest), inverse_(points, dsp::Fft::Direction::inverse),
      times_(points), own_powers_(points)
{
    // An odd number of filters shares the range, so that one is for a steady carrier.
    const auto each_side = static_cast<int>(std::ceil((max_drift / sync_drift_reach - 1) / 2));
    for (int index = -each_side; index <= each_side; ++index) {
        const double drift = index * max_drift / (each_side + 0.5);
        sync_filters_.push_back({drift, matched_response(sync_word, drift)});
    }
    for (int bin = -points / 2; bin < points / 2; ++bin)
        power_filter_.emplace_back(std::abs(bin) < measured_width / 2 * Band::window_bits ? 1 : 0);
}

void SyncSearch::note_channel(double centre, double width)
{
    FoundChannel found{centre - width / 2, centre + width / 2};
    // A channel's transmitters differ in their offsets, so it takes the place of those that it
    // repeats, and covers their range too, up to `max_growth` times its width.
    constexpr double max_growth = 1.5;
    found_.remove_if([&](const FoundChannel& old) {
        const FoundChannel both{std::min(old.lowest, found.lowest),
                                std::max(old.highest, found.highest)};
        const bool is_same = both.highest - both.lowest < max_growth * width;
        found = is_same ? both : found;
        return is_same;
    });
    found_.push_back(found);
    if (found_.size() > max_found_channels)
        found_.pop_front();
}

bool SyncSearch::is_in_found_channel(double freq) const
{
    return std::any_of(found_.begin(), found_.end(), [=](const FoundChannel& found) {
        return freq >= found.lowest && freq <= found.highest;
    });
}

void SyncSearch::correlate(const Sample* lowest_bin, const dsp::Buffer& filter, float* powers,
                           int count)
{
    inverse_.of_product(lowest_bin, filter.data(), times_);
    dsp::kernels().powers(powers, &times_[2 * first_start], count, 0);
}

/// The bins that a half-channel's search reads, from `points / 2` before its first.
dsp::AntennaRows SyncSearch::whitened(const Band::Slot& slot, int half_channel)
{
    constexpr int count = Band::half_channel_bins + points;
    dsp::AntennaRows rows = bins_from(
        slot.spectra, half_channel * Band::half_channel_bins - points / 2, count, unpacked_);
    if (!slot.field)
        return rows;
    const Whitening& whitening = slot.field->at(half_channel);
    outputs_.resize(whitening.outputs(), Samples(count));
    dsp::AntennaRows outputs;
    for (int output = 0; output < whitening.outputs(); ++output) {
        dsp::combine(outputs_[output].data(), whitening.row(output), rows, count);
        outputs.push_back(outputs_[output].data());
    }
    return outputs;
}

/// With C the correlation's power and U the mean power under the sync word, both over the noise and
/// summed over A antennas:
///
///     I = max(0, (U - explained_signal C) / A - explained_noise measured_width)
///     score = sync_bits C / max(floor, 1 + interference_weight I) - antenna_penalty (A - 1)
HeaderCandidate SyncSearch::search_half_channel(const Band& band, const Band::Slot& slot,
                                                int section, int half_channel, double floor)
{
    const dsp::AntennaRows rows = whitened(slot, half_channel);
    const int first_bin = half_channel * Band::half_channel_bins;
    const auto antennas = static_cast<double>(rows.size());
    const auto powers_at = [&](int bin, const dsp::Buffer& filter, std::vector<float>& sums) {
        for (std::size_t row = 0; row < rows.size(); ++row) {
            correlate(rows[row] + (bin - first_bin), filter,
                      row == 0 ? sums.data() : own_powers_.data(), static_cast<int>(sums.size()));
            if (row > 0)
                std::transform(sums.begin(), sums.end(), own_powers_.begin(), sums.begin(),
                               std::plus<>());
        }
    };

    // For each start, the best frequency and drift.
    std::vector<float> best(starts);
    std::vector<int> best_trials(starts);
    const auto bin_at = [&](int start) {
        return first_bin + best_trials[start] % Band::half_channel_bins;
    };
    const auto filter_at = [&](int start) -> const auto&
    {
        return sync_filters_[best_trials[start] / Band::half_channel_bins];
    };
    std::vector<float> powers(starts);
    for (int filter = 0; filter < static_cast<int>(sync_filters_.size()); ++filter)
        for (int bin = 0; bin < Band::half_channel_bins; bin += bin_step) {
            powers_at(first_bin + bin, sync_filters_[filter].response, powers);
            keep_greater(best, best_trials, powers, filter * Band::half_channel_bins + bin);
        }

    std::vector<float> under(starts + 2 * sync_bits);
    powers_at(first_bin + Band::half_channel_bins / 2, power_filter_, under);
    for (std::vector<float>* each : {&best, &under})
        for (float& power : *each)
            power *= static_cast<float>(1 / slot.noise);
    double sum = std::accumulate(under.begin(), under.begin() + 2 * sync_bits, 0.0);
    HeaderCandidate candidate{{}, 0};
    int best_start = 0;
    for (int start = 0; start < starts; ++start) {
        const double unexplained =
            (sum / (2 * sync_bits) - explained_signal * best[start]) / antennas -
            explained_noise * measured_width;
        const double score =
            sync_bits * best[start] /
                std::max(floor, 1 + interference_weight * std::max(0.0, unexplained)) -
            antenna_penalty * (antennas - 1);
        if (score > candidate.score) {
            candidate = {{first_start + start / 2.0, header_bits,
                          band.freq_of_bin(bin_at(start), section), filter_at(start).drift},
                         score};
            best_start = start;
        }
        sum += under[start + 2 * sync_bits] - under[start];
    }

    // Antennas that hear only noise must not keep out a header that one alone would find.
    const double penalty = antenna_penalty * (antennas - 1);
    if (candidate.score <= min_score && candidate.score + penalty > min_score) {
        const double score_per_power = (candidate.score + penalty) / best[best_start];
        for (const Sample* row : rows) {
            correlate(row + (bin_at(best_start) - first_bin), filter_at(best_start).response,
                      powers.data(), starts);
            candidate.score = std::max(candidate.score, score_per_power * powers[best_start]);
        }
    }
    return candidate;
}

std::vector<HeaderCandidate> SyncSearch::search(Band& band, std::int64_t index, int section)
{
    Band::Slot& slot = band.slot(index, section);
    std::vector<HeaderCandidate> candidates;
    if (std::find(slot.is_changed.begin(), slot.is_changed.end(), true) == slot.is_changed.end())
        return candidates;
    const std::vector<float> levels = levels_in(slot);

    for (int half_channel = 2; half_channel + 2 < band.half_channels(); ++half_channel) {
        const double freq =
            band.freq_of_bin((half_channel + 0.5) * Band::half_channel_bins, section);

        const float side = std::max(levels[half_channel - 1], levels[half_channel + 1]);
        const float level =
            std::max(levels[half_channel] / single_penalty, (levels[half_channel] + side) / 2);
        if (!slot.is_changed[half_channel] || freq < lowest_ || freq > highest_ ||
            levels[half_channel] < side / skirt_ratio || levels[half_channel] < min_own_level ||
            level < screening_threshold || band.section_at(freq) != section)
            continue;
        const float floor =
            is_in_found_channel(freq) ? 1 : floor_beside(levels, half_channel) / floor_allowance;
        if (level < screening_threshold * floor)
            continue;
        HeaderCandidate candidate = search_half_channel(band, slot, section, half_channel, floor);
        candidate.place.start +=
            static_cast<double>(index * Band::slot_bits) - Band::slot_bits / 2.0 - sync_start;
        if (candidate.score > min_score)
            candidates.push_back(candidate);
    }
    slot.is_changed.assign(band.half_channels(), false);
    return candidates;
}

} // namespace gr::chirphop::lr_fhss
