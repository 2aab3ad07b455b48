// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/interference/blanker.h"

#include "dsp/kernels.h"

namespace gr::chirphop::interference {
namespace {

/// The median reaches this far to each side, in stretches or in time if that is more. Longer
/// removes longer bursts, and delays every frame by as much.
constexpr double min_half_span = 16;
constexpr double half_span_s = 0.008;
/// It stays below this share of the shortest frame.
constexpr double max_share_of_frame = 0.8;

/// A stretch's level leaves out the pieces with more than this many times its mean.
constexpr float outlier_ratio = 3;
/// A piece with this many times the level is a click. Noise does so in one piece of ten million.
constexpr float click_ratio = 4.5F;
/// A stretch with this many times the median is a burst, if the guard bands have so much of its
/// excess too. Beyond the last ratio it needs no such proof: no fade rises that steeply.
constexpr float burst_ratio = 1.8F;
constexpr float min_guard_share = 0.35F;
constexpr float certain_burst_ratio = 8;
/// Within and beside a click or burst, pieces with this many times the median are weighted.
constexpr float weighting_ratio = 2;

/// The channel holds only noise if its median is within this factor of its guard bands'.
constexpr float whiteness_tolerance = 1.4F;
/// That must hold in this share of the median's span.
constexpr double min_white_share = 0.2;
/// A change of the noise power by this factor is a step of gain. A smaller one costs under 0.1 dB.
constexpr float step_ratio = 1.8F;
/// Steps are followed up to this factor in amplitude, either way.
constexpr float max_gain = 100;

} // namespace

Blanker::Blanker(double rate_hz, const WantedSignal& wanted, bool marks_only)
    : rate_hz_(rate_hz), marks_only_(marks_only),
      half_span_(static_cast<std::size_t>(
          std::min(std::max(min_half_span, half_span_s * rate_hz / stretch),
                   max_share_of_frame * wanted.shortest_s * rate_hz / stretch))),
      stretches_(2 * half_span_ + 1)
{
}

Blanker::Stretch Blanker::measure(const Sample* samples)
{
    while (blocks_.size() > 1 && blocks_.front().end <= measured_ + stretch / 2)
        blocks_.pop_front();
    Stretch own;
    own.block = blocks_.front();
    static_assert(piece == dsp::piece_samples && pieces == dsp::power_pieces);
    const dsp::PieceSummary summary = dsp::kernels().piece_powers(own.powers.data(), samples);
    own.peak = summary.peak;
    own.level = summary.mean;
    for (float peak = own.peak; peak > outlier_ratio * own.level;) {
        const float limit = outlier_ratio * own.level;
        float sum = 0;
        int count = 0;
        peak = 0;
        for (const float power : own.powers)
            if (power <= limit) {
                sum += power;
                ++count;
                peak = std::max(peak, power);
            }
        own.level = sum / static_cast<float>(std::max(count, 1));
    }
    return own;
}

std::int64_t Blanker::advance(Stream& stream, std::int64_t ready)
{
    for (; measured_ + stretch <= ready; measured_ += stretch) {
        const Stretch newest = measure(stream.at(measured_));
        if (stretches_.full())
            levels_.replace(stretches_.front().level, newest.level);
        else
            levels_.add(newest.level);
        stretches_.push_back(newest);
        if (stretches_.size() <= half_span_)
            continue;
        const std::size_t middle = stretches_.size() - 1 - half_span_;
        stretches_[middle].median = levels_.median();
        if (middle == 0)
            continue;
        blank(stream.at(finished_), middle - 1);
        finished_ += stretch;
    }
    return finished_;
}

bool Blanker::is_burst(const Stretch& own, float level) const
{
    if (!(own.level > burst_ratio * level))
        return false;
    const float guard_excess = (own.block.mean_guard - usual_guard()) *
                               static_cast<float>(own.block.end - own.block.first);
    return guard_excess > min_guard_share * (own.level - level) * stretch ||
           (own.level > certain_burst_ratio * level &&
            own.level > certain_burst_ratio * louder_side());
}

/// The median of the weaker guard band.
float Blanker::usual_guard() const
{
    std::vector<float> guards;
    guards.reserve(stretches_.size());
    for (const Stretch& each : stretches_)
        guards.push_back(each.block.weaker_guard);
    return dsp::median(std::move(guards));
}

/// The higher of the medians before and after the middle. A frame that fades soon after its start,
/// or before its end, fills less than half the span.
float Blanker::louder_side() const
{
    std::vector<float> levels;
    levels.reserve(stretches_.size());
    for (const Stretch& each : stretches_)
        levels.push_back(each.level);
    const auto middle = levels.begin() + static_cast<std::ptrdiff_t>(levels.size() / 2);
    return std::max(dsp::median(std::vector(levels.begin(), middle + 1)),
                    dsp::median(std::vector(middle, levels.end())));
}

/// Whether the guard bands have had this power too, while the channel had it.
bool Blanker::is_white(float level) const
{
    // Within a strong frame, which is the usual case, the middle and the ends of the span already
    // tell.
    if (std::max({stretches_.front().block.weaker_guard,
                  stretches_[stretches_.size() / 2].block.weaker_guard,
                  stretches_.back().block.weaker_guard}) *
            whiteness_tolerance <
        level)
        return false;
    const auto is_near = [level](float other) {
        return other < whiteness_tolerance * level && level < whiteness_tolerance * other;
    };
    int alike = 0;
    int white = 0;
    int lower = 0;
    for (const Stretch& each : stretches_)
        if (is_near(each.level)) {
            ++alike;
            white += is_near(each.block.weaker_guard) ? 1 : 0;
            lower += each.block.weaker_guard * whiteness_tolerance < level ? 1 : 0;
        }
    // Clicks raise the guard bands of many blocks, but nothing lowers them.
    return white > min_white_share * alike && white > 3 * lower;
}

void Blanker::follow_gain(const Stretch& own)
{
    const float change = own.median * dsp::squared(gain_) / reference_;
    const bool is_step = !(change < step_ratio && change > 1 / step_ratio);
    if ((!is_step && settling_ == 0) || !is_white(own.median))
        return;
    if (reference_ == 0) {
        reference_ = own.median;
        return;
    }
    if (is_step) {
        gain_steps_ += settling_ < half_span_ - 1 ? 1 : 0;
        settling_ = half_span_; // a median that straddles a step is biased
    }

    --settling_;
    gain_ = std::clamp(std::sqrt(reference_ / own.median), 1 / max_gain, max_gain);
    reference_ = own.median * dsp::squared(gain_);
}

void Blanker::blank(Sample* samples, std::size_t place)
{
    const Stretch& before = stretches_[place - std::min<std::size_t>(place, 1)];
    const Stretch& own = stretches_[place];
    const Stretch& after = stretches_[place + 1];
    follow_gain(own);
    if (marks_only_)
        hits_.emplace_back();
    // A frame may start or end within the stretch.
    const float level = std::max({before.median, own.median, after.median});
    const auto is_hit = [&](const Stretch& each) {
        return each.peak > click_ratio * std::max(level, each.level) || is_burst(each, level);
    };
    if (!is_hit(own) && !is_hit(before) && !is_hit(after)) {
        for (int n = 0; gain_ != 1 && n < stretch; ++n)
            samples[n] *= gain_;
        return;
    }
    busy_until_ = finished_ + stretch;
    for (int index = 0; index < pieces; ++index) {
        const float power = own.powers[index];
        const float weight = power > weighting_ratio * level ? level / power : 1;
        blanked_ += piece * (1 - weight);
        if (marks_only_)
            hits_.back()[index] = weight < 1;
        const float factor = marks_only_ ? gain_ : gain_ * weight;
        for (int n = index * piece; n < (index + 1) * piece; ++n)
            samples[n] *= factor;
    }
}

Blanker::Hits Blanker::take_hits()
{
    const Hits oldest = hits_.front();
    hits_.pop_front();
    return oldest;
}

void Blanker::add_to(Interference& report) const
{
    report.blanked_s += blanked_ / rate_hz_;
    report.gain_steps += gain_steps_;
}

} // namespace gr::chirphop::interference
