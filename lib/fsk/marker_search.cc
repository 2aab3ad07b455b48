// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/marker_search.h"

#include "dsp/kernels.h"

namespace gr::chirphop::fsk {
namespace {

/// A batch has about this many bits. More repeats less work where batches overlap.
constexpr double batch_bits = 51.2;
/// The correlation's power over its mean in noise. Lower finds weaker frames than can be read, and
/// gives the synchroniser more to do in silence.
constexpr float threshold = 9.3F;
/// Any strong FSK passes that threshold often, so the marker must also explain this share of the
/// bits' variation, if it has so many bits or more. Higher loses weak frames.
constexpr float min_explained = 0.36F;
constexpr float long_marker_bits = 40;

/// Other signals explain a share s of n bits with a chance that goes as a power of (1 - s)^n. A
/// short marker must explain more, so that this stays the same.
float min_explained_of(int marker_bits)
{
    const float shortness = std::max(1.0F, long_marker_bits / static_cast<float>(marker_bits));
    return 1 - std::pow(1 - min_explained, shortness);
}

/// out[n] = sum_k weights[k] in[n + k stride], for k below `count` and all of `out`.
void weighted_sums(const Sample* in, int stride, const float* weights, int count, dsp::Buffer& out)
{
    // The weights are real, so I and Q are summed alike. Four terms a pass save loads and stores.
    std::fill(out.begin(), out.end(), Sample{});
    auto* sums = reinterpret_cast<float*>(out.data());
    const auto* terms = reinterpret_cast<const float*>(in);
    const std::size_t size = 2 * out.size();
    const std::ptrdiff_t step = 2 * std::ptrdiff_t{stride};
    int k = 0;
    for (; k + 4 <= count; k += 4, terms += 4 * step) {
        const std::array w{weights[k], weights[k + 1], weights[k + 2], weights[k + 3]};
#pragma omp simd
        for (std::size_t n = 0; n < size; ++n)
            sums[n] += w[0] * terms[n] + w[1] * terms[n + step] + w[2] * terms[n + 2 * step] +
                       w[3] * terms[n + 3 * step];
    }
    for (; k < count; ++k, terms += step)
#pragma omp simd
        for (std::size_t n = 0; n < size; ++n)
            sums[n] += weights[k] * terms[n];
}

/// Weights that sum to zero make the search deaf to carriers and slow chirps.
std::vector<float> weights_of(const Symbols& marker)
{
    std::vector<float> weights(marker.begin(), marker.end());
    const auto sync = weights.begin() + marker_preamble_bits;
    const float mean =
        std::accumulate(sync, weights.end(), 0.0F) / static_cast<float>(weights.end() - sync);
    std::for_each(sync, weights.end(), [mean](float& weight) { weight -= mean; });
    return weights;
}

} // namespace

MarkerSearch::MarkerSearch(const SignalModel& model)
    : oversampling_(model.oversampling),
      // The tones' steps then differ by 0.4 turns. Half a turn would need a longer lag.
      lag_(dsp::nearest(0.4 * oversampling_ / model.format.index())),
      batch_(dsp::nearest(batch_bits * oversampling_)),
      weights_(weights_of(model.marker(Preamble::ends_in_zero))),
      weight_energy_(std::inner_product(weights_.begin(), weights_.end(), weights_.begin(), 0.0F)),
      min_explained_(min_explained_of(model.marker_bits)),
      // With the lag, more steps would reach into the next bit.
      step_weights_(oversampling_ - 1, 1),
      takes_zero_(!hides_sync_word(model.format, Preamble::ends_in_zero)),
      takes_one_(!hides_sync_word(model.format, Preamble::ends_in_one)),
      phases_(batch_ + model.marker_samples + lag_), products_(batch_ + model.marker_samples),
      steps_(products_.size()), bits_(steps_.size() - step_weights_.size()), preamble_sums_(batch_),
      sync_sums_(batch_)
{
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
    weighted_sums(steps_.data(), 1, step_weights_.data(), static_cast<int>(step_weights_.size()),
                  bits_);
}

float MarkerSearch::explained_at(int start, float score) const
{
    const auto count = static_cast<float>(weights_.size());
    Sample even;
    Sample odd;
    float energy = 0;
    for (std::size_t bit = 0; bit < weights_.size(); bit += 2) {
        const Sample* pair = &bits_[start + bit * oversampling_];
        even += pair[0];
        odd += pair[oversampling_];
        energy += dsp::power_of(pair[0]) + dsp::power_of(pair[oversampling_]);
    }
    const float variation = energy - dsp::power_of(even + odd) / count;
    const float by_marker = score / weight_energy_;
    const float by_preamble = dsp::power_of(even - odd) / count;
    return by_marker > by_preamble ? by_marker / variation : 0;
}

void MarkerSearch::advance(const std::deque<dsp::History>& antennas, std::deque<Candidate>& found)
{
    const float min_score =
        threshold * weight_energy_ * static_cast<float>(antennas.size() * step_weights_.size());
    const auto sync_bits = static_cast<int>(weights_.size()) - marker_preamble_bits;
    // From a bit's first phase step to the start of the bit on which its steps are centred.
    const int delay = (lag_ - 2) / 2;
    for (; next_ + static_cast<int>(phases_.size()) <= antennas.front().end(); next_ += batch_) {
        measure_bits(antennas);
        weighted_sums(bits_.data(), oversampling_, weights_.data(), marker_preamble_bits,
                      preamble_sums_);
        weighted_sums(&bits_[std::size_t{marker_preamble_bits} * oversampling_], oversampling_,
                      &weights_[marker_preamble_bits], sync_bits, sync_sums_);
        for (int n = 0; n < batch_; ++n) {
            const std::int64_t sample = next_ + n + delay;
            if (peak_score_ > 0 && sample > peak_.sample + oversampling_ / 2) {
                found.push_back(peak_);
                peak_score_ = 0;
            }
            const float with_zero =
                takes_zero_ ? dsp::power_of(sync_sums_[n] + preamble_sums_[n]) : 0;
            const float with_one =
                takes_one_ ? dsp::power_of(sync_sums_[n] - preamble_sums_[n]) : 0;
            const float score = std::max(with_zero, with_one);
            if (!(score > min_score && score > peak_score_))
                continue;
            if (const float explained = explained_at(n, score); explained > min_explained_) {
                peak_score_ = score;
                peak_ = {sample,
                         with_zero > with_one ? Preamble::ends_in_zero : Preamble::ends_in_one,
                         explained};
            }
        }
    }
}

} // namespace gr::chirphop::fsk
