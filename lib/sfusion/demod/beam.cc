// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/demod/beam.h"

#include "sfusion/sync/mask.h"

#include <Eigen/Core>

namespace gr::chirphop::sfusion {
namespace {

/// A chirp's gains are measured on all the others, or on this many to each side. Fewer follow
/// faster fading, with more noise.
constexpr std::array fading_reaches{48, 16, 5};
/// A shorter reach must collect this many times the power, since it may do so by chance.
constexpr double fading_margin = 1.02;

Eigen::Map<const Eigen::VectorXcf> vector_of(const Samples& values)
{
    return {values.data(), static_cast<Eigen::Index>(values.size())};
}

Samples unit_vector(const Eigen::VectorXcf& values)
{
    const Eigen::VectorXcf unit = values.normalized();
    return {unit.data(), unit.data() + unit.size()};
}

/// Each column becomes the unit vector along the sum of the others within `reach` of it. With its
/// own in the sum, a chirp's noise would confirm whatever value it had been given.
Eigen::MatrixXcf from_neighbours(const Eigen::MatrixXcf& columns, Eigen::Index reach)
{
    const Eigen::Index count = columns.cols();
    Eigen::MatrixXcf gains(columns.rows(), count);
    Eigen::VectorXcf sum = columns.leftCols(std::min(reach, count)).rowwise().sum();
    for (Eigen::Index index = 0; index < count; ++index) {
        if (index + reach < count)
            sum += columns.col(index + reach);
        if (index > reach)
            sum -= columns.col(index - reach - 1);
        gains.col(index) = (sum - columns.col(index)).normalized();
    }
    return gains;
}

} // namespace

Beam::Beam(std::deque<lora::Baseband>& inputs, const Candidate& candidate)
    : inputs_(inputs), stretches_{{INT64_MAX, unit_vector(vector_of(candidate.gains))}},
      signal_(*this, inputs.front().model)
{
    for (lora::Baseband& input : inputs) {
        const auto noise = static_cast<float>(noise_at(input, candidate.estimate));
        scales_.push_back(std::isnormal(noise) ? 1 / std::sqrt(noise) : 0);
    }
}

int Beam::receivers() const
{
    return static_cast<int>(
        std::count_if(scales_.begin(), scales_.end(), [](float scale) { return scale > 0; }));
}

std::vector<Beam::Stretch>::const_iterator Beam::stretch_at(std::int64_t sample) const
{
    return std::partition_point(stretches_.begin(), stretches_.end(),
                                [sample](const Stretch& each) { return each.end <= sample; });
}

const Sample* Beam::read(std::int64_t first, int count, dsp::Buffer& scratch) const
{
    scratch.resize(std::max<std::size_t>(scratch.size(), count));
    // What is read at once is a chirp or a part of one, and takes the gains of its middle.
    const Samples& gains = stretch_at(first + count / 2)->gains;
    std::fill_n(scratch.begin(), count, Sample{});
    // Not with Eigen, which would load the weight as a misaligned double.
    for (std::size_t input = 0; input < inputs_.size(); ++input) {
        const Sample weight = scales_[input] * std::conj(gains[input]);
        const Sample* samples = inputs_[input].samples.read(first, count, input_scratch_);
        for (int index = 0; index < count; ++index)
            scratch[index] += weight * samples[index];
    }
    return scratch.data();
}

/// One step of the power iteration. With z a chirp's correlations over the noise, u the gains so
/// far and y = u' z the beam's, z conj(y) - u is on average a multiple of the true gains. It has
/// the phase that leaves the beam's own as it was.
void Beam::steer(const lora::Track& track)
{
    const auto inputs = static_cast<Eigen::Index>(inputs_.size());
    const auto count = static_cast<Eigen::Index>(track.size());
    Eigen::MatrixXcf chirps(inputs, count);
    Eigen::MatrixXcf products(inputs, count);
    Eigen::RowVectorXf probabilities(count);
    dsp::Buffer scratch;
    for (Eigen::Index index = 0; index < count; ++index) {
        const lora::TrackedChirp& tracked = track[index];
        for (Eigen::Index input = 0; input < inputs; ++input)
            chirps(input, index) =
                scales_[input] *
                lora::sum_of(lora::measure_segments(inputs_[input].samples, tracked.chirp,
                                                    tracked.estimate, scratch));
        const auto middle =
            static_cast<std::int64_t>(tracked.estimate.start()) + tracked.chirp.length;
        const auto gains = vector_of(stretch_at(middle)->gains);
        const float share =
            static_cast<float>(tracked.chirp.length) / static_cast<float>(tracked.chirp.chips);
        probabilities[index] = static_cast<float>(tracked.probability);
        products.col(index) = probabilities[index] *
                              (chirps.col(index) * chirps.col(index).dot(gains) - share * gains);
    }

    const auto power_with = [&](const Eigen::MatrixXcf& gains) {
        return gains.conjugate().cwiseProduct(chirps).colwise().sum().cwiseAbs2().dot(
            probabilities);
    };
    Eigen::MatrixXcf best = from_neighbours(products, count);
    for (const int reach : fading_reaches)
        if (Eigen::MatrixXcf gains = from_neighbours(products, reach);
            power_with(gains) > fading_margin * power_with(best))
            best = std::move(gains);

    stretches_.clear();
    for (Eigen::Index index = 0; index < count; ++index)
        stretches_.push_back({index + 1 < count
                                  ? static_cast<std::int64_t>(track[index + 1].estimate.start())
                                  : INT64_MAX,
                              unit_vector(best.col(index))});
}

} // namespace gr::chirphop::sfusion
