// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/lag.h"

namespace gr::chirphop::lora {
namespace {

/// A spike is cut off after this many time constants, where it is below 0.001 radians.
constexpr double spike_length = 8;

/// The place in a range of the first sample at or after `time`.
int place_of(double time, std::int64_t first, int count)
{
    return static_cast<int>(
        std::clamp<double>(std::ceil(time) - static_cast<double>(first), 0, count));
}

} // namespace

void Lag::add(const Chirp& chirp, double start)
{
    if (lag_ == 0)
        return;
    const auto time_of = [&](int chips) { return start + chips * samples_a_chip_; };
    const bool folds = chirp.fold() < chirp.length;
    if (direction_ == 0)
        direction_ = chirp.direction;
    else if (const double size = chirp.sweep(0, 1, false).rate - frequency_; size != 0)
        jumps_.push_back({start, size});
    if (folds)
        jumps_.push_back({time_of(chirp.fold()), -static_cast<double>(chirp.direction)});
    frequency_ = chirp.sweep(chirp.length, 1, folds).rate;
    if (chirp.direction != direction_)
        reversals_.push_back(
            {start, time_of(chirp.length), chirp.direction * lag_ * lag_ / chirp.chips});
}

template <typename Visit>
void Lag::for_each_turn(std::int64_t first, int count, Visit visit) const
{
    if (jumps_.empty())
        return;
    const double lag_samples = lag_ * samples_a_chip_;
    const double decay = std::exp(-1 / lag_samples);
    const auto origin = static_cast<double>(first);
    auto jump = std::partition_point(jumps_.begin(), jumps_.end(), [&](const Jump& each) {
        return each.time + spike_length * lag_samples < origin;
    });
    for (; jump != jumps_.end() && jump->time - lag_samples < origin + count; ++jump) {
        int place = place_of(jump->time - lag_samples, first, count);
        const int end = place_of(jump->time + spike_length * lag_samples, first, count);
        double since = (origin + place - jump->time) / lag_samples; // s / T
        for (double tail = std::exp(-1 - since); place < end;
             ++place, since += 1 / lag_samples, tail *= decay)
            visit(place, jump->size * lag_ * (tail + std::min(since, 0.0)));
    }
}

void Lag::turn(Sample* samples, std::int64_t first, int count, int sign) const
{
    for_each_turn(first, count,
                  [&](int place, double turns) { samples[place] *= dsp::phasor(sign * turns); });
    for (const Reversal& reversal : reversals_) {
        const int end = place_of(reversal.end, first, count);
        const int start = place_of(reversal.start, first, count);
        const Sample factor = start < end ? dsp::phasor(sign * reversal.turns) : 1;
        for (int place = start; place < end; ++place)
            samples[place] *= factor;
    }
}

double Lag::gain_in(const Sample* samples, std::int64_t first, int count) const
{
    double gain = 0;
    for_each_turn(first, count, [&](int place, double turns) {
        gain += (samples[place] * (dsp::phasor(-turns) - 1.0F)).real();
    });
    return gain;
}

} // namespace gr::chirphop::lora
