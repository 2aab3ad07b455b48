// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/marker_search.h"

#include "dsp/kernels.h"

namespace gr::chirphop::fsk {
namespace {

/// Starts that are tried at once.
constexpr int batch = 256;
/// Phase steps that are summed for a bit. With the lag, more would reach into the next bit.
constexpr int steps_a_bit = 4;
/// The correlation's power over its mean in noise. Lower finds weaker frames than can be read, and
/// gives the synchroniser more to do in silence.
constexpr float threshold = 9;
/// Any strong FSK passes that threshold often, so the marker must also explain this share of the
/// bits' variation. Higher loses weak frames.
constexpr float min_explained = 0.35F;

} // namespace

MarkerSearch::MarkerSearch(double index)
    // The tones' steps then differ by 0.4 turns. Half a turn would need a longer lag.
    : lag_(dsp::nearest(0.4 * oversampling / index)), phases_(batch + marker_samples + lag_),
      products_(batch + marker_samples), steps_(products_.size()),
      bits_(steps_.size() - steps_a_bit), preamble_sums_(batch), sync_sums_(batch)
{
    static_assert(reach > batch + marker_samples + 3 * oversampling);
    // Weights that sum to zero make the search deaf to carriers and slow chirps.
    const Symbols marker = marker_of(Preamble::ends_in_zero);
    weights_.assign(marker.begin(), marker.end());
    const auto sync = weights_.begin() + marker_preamble_bits;
    const float mean = std::accumulate(sync, weights_.end(), 0.0F) / (8 * sync_bytes);
    std::for_each(sync, weights_.end(), [mean](float& weight) { weight -= mean; });
}

/// bits_[n] becomes the sum of all antennas' phase steps in the bit that starts at next_ + n.
void MarkerSearch::measure_bits(const std::deque<dsp::History>& antennas)
{
    const auto count = static_cast<int>(steps_.size());
    std::fill(steps_.begin(), steps_.end(), Sample{});
    for (const dsp::History& antenna : antennas) {
        dsp::kernels().keep_phases(phases_.data(), antenna.read(next_, count + lag_, scratch_),
                                   count + lag_);
        dsp::kernels().multiply_conjugate(products_.data(), &phases_[lag_], phases_.data(), count);
        for (int n = 0; n < count; ++n)
            steps_[n] += products_[n];
    }
    static_assert(steps_a_bit == 4);
    for (int n = 0; n < count - steps_a_bit; ++n)
        bits_[n] = steps_[n] + steps_[n + 1] + steps_[n + 2] + steps_[n + 3];
}

void MarkerSearch::correlate(int first_bit, int end_bit, dsp::Buffer& sums) const
{
    // The weights are real, so I and Q are summed alike. Four bits a pass save loads and stores.
    std::fill(sums.begin(), sums.end(), Sample{});
    auto* out = reinterpret_cast<float*>(sums.data());
    constexpr int bit = 2 * oversampling;
    for (int first = first_bit; first < end_bit; first += 4) {
        const float* in = reinterpret_cast<const float*>(bits_.data()) + first * bit;
        const std::array w{weights_[first], weights_[first + 1], weights_[first + 2],
                           weights_[first + 3]};
#pragma omp simd
        for (int n = 0; n < 2 * batch; ++n)
            out[n] +=
                w[0] * in[n] + w[1] * in[n + bit] + w[2] * in[n + 2 * bit] + w[3] * in[n + 3 * bit];
    }
}

/// The sum of |b - mean|^2 over the bits b of a marker that starts at next_ + start.
float MarkerSearch::variation_at(int start) const
{
    Sample sum;
    float energy = 0;
    for (int bit = 0; bit < marker_bits; ++bit) {
        sum += bits_[start + bit * oversampling];
        energy += dsp::power_of(bits_[start + bit * oversampling]);
    }
    return energy - dsp::power_of(sum) / marker_bits;
}

void MarkerSearch::advance(const std::deque<dsp::History>& antennas, std::deque<Candidate>& found)
{
    const float min_score =
        threshold * static_cast<float>(antennas.size() * marker_bits * steps_a_bit);
    for (; next_ + static_cast<int>(phases_.size()) <= antennas.front().end(); next_ += batch) {
        measure_bits(antennas);
        correlate(0, marker_preamble_bits, preamble_sums_);
        correlate(marker_preamble_bits, marker_bits, sync_sums_);
        for (int n = 0; n < batch; ++n) {
            if (peak_score_ > 0 && next_ + n > peak_.sample + oversampling / 2) {
                found.push_back(peak_);
                peak_score_ = 0;
            }
            const float with_zero = dsp::power_of(sync_sums_[n] + preamble_sums_[n]);
            const float with_one = dsp::power_of(sync_sums_[n] - preamble_sums_[n]);
            if (const float score = std::max(with_zero, with_one);
                score > min_score && score > peak_score_ &&
                score > min_explained * marker_bits * variation_at(n)) {
                peak_score_ = score;
                peak_ = {next_ + n,
                         with_zero > with_one ? Preamble::ends_in_zero : Preamble::ends_in_one};
            }
        }
    }
}

} // namespace gr::chirphop::fsk
