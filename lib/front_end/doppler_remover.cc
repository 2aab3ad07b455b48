// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/doppler_remover.h"

#include "dsp/kernels.h"

#include <algorithm>

namespace gr::chirphop {
namespace {

/// The time follows a live clock by so many seconds a second, and jumps if it is further off.
constexpr double max_clock_slew = 1e-3;
constexpr double max_clock_error_s = 5;
/// Nothing in orbit is a third as fast. It is also the limit of a RateTrimmer.
constexpr double max_speed_ratio = 300e-6;
/// Marks are this far apart, and reach back further than the longest frame.
constexpr double mark_step_s = 0.1;
constexpr std::size_t max_marks = 12000;

} // namespace

DopplerRemover::DopplerRemover(std::shared_ptr<const Doppler> doppler, const BlockGrid& grid,
                               int antennas, double center_hz, double carrier_hz)
    : doppler_(std::move(doppler)), grid_(grid), center_hz_(center_hz),
      carrier_hz_(center_hz > 0 ? carrier_hz : 0), antennas_(antennas)
{
}

void DopplerRemover::set_clock(double unix_time_s)
{
    unix_origin_s_ = wanted_origin_s_ = unix_time_s;
}

void DopplerRemover::follow_clock(double unix_time_s)
{
    wanted_origin_s_ = unix_time_s;
    if (std::abs(unix_time_s - unix_origin_s_) > max_clock_error_s)
        set_clock(unix_time_s);
}

void DopplerRemover::push(const std::vector<const Sample*>& antennas, std::size_t count,
                          FrontEnd& front_end)
{
    const auto block = static_cast<std::size_t>(grid_.step());
    for (std::size_t done = 0; done < count;) {
        const std::size_t taken = std::min(count - done, block - antennas_.front().held.size());
        for (std::size_t index = 0; index < antennas_.size(); ++index)
            antennas_[index].held.insert(antennas_[index].held.end(), antennas.at(index) + done,
                                         antennas.at(index) + done + taken);
        done += taken;
        if (antennas_.front().held.size() == block)
            correct_block(front_end);
    }
}

void DopplerRemover::flush(FrontEnd& front_end, std::int64_t next_sample)
{
    for (Antenna& antenna : antennas_)
        antenna.held.resize(antenna.held.size() + dsp::RateTrimmer::flush_samples);
    correct_block(front_end);
    antennas_ = std::vector<Antenna>(antennas_.size());
    next_sample_ = next_sample;
    gained_s_ = 0;
}

void DopplerRemover::correct_block(FrontEnd& front_end)
{
    const auto count = static_cast<int>(antennas_.front().held.size());
    const double start_s = static_cast<double>(next_sample_) / grid_.rate_hz;
    const double block_s = count / grid_.rate_hz;
    unix_origin_s_ += std::clamp(wanted_origin_s_ - unix_origin_s_, -max_clock_slew * block_s,
                                 max_clock_slew * block_s);

    const double first_hz = doppler_->shift_hz(unix_origin_s_ + start_s, carrier_hz_);
    const double last_hz = doppler_->shift_hz(unix_origin_s_ + start_s + block_s, carrier_hz_);
    const double mean_hz = (first_hz + last_hz) / 2;
    const double ratio =
        carrier_hz_ > 0 ? std::clamp(mean_hz / carrier_hz_, -max_speed_ratio, max_speed_ratio) : 0;
    // The resampling takes out this much of the carrier's shift.
    const double resampled_hz = ratio * (carrier_hz_ - center_hz_);
    const dsp::Sweep shift{turns_, (first_hz - resampled_hz) / grid_.rate_hz,
                           (last_hz - first_hz) / grid_.rate_hz / count};
    keep({start_s + gained_s_, start_s, first_hz});

    std::vector<const Sample*> corrected;
    for (Antenna& antenna : antennas_) {
        // The radio's DC offset goes first, since the turning would make a carrier of it.
        Samples& samples = antenna.corrected;
        samples.resize(count);
        const Sample offset = antenna.conditioner.follow_offset(
            Conditioner::copy(samples.data(), antenna.held.data(), count, 0, 1), 1);
        for (Sample& sample : samples)
            sample -= offset;
        dsp::kernels().mix(samples.data(), samples.data(), count, -shift);
        antenna.trimmer.set_step(1 / (1 + ratio));
        antenna.trimmer.process(samples);
        antenna.held.clear();
        corrected.push_back(samples.data());
    }
    turns_ = std::remainder(shift.from(count).turns, 1);
    gained_s_ += ratio * block_s;
    next_sample_ += count;
    front_end.push(corrected, antennas_.front().corrected.size());
}

void DopplerRemover::keep(const Mark& mark)
{
    const std::lock_guard lock(mutex_);
    // After a gap the corrected clock starts anew, and may then go back.
    while (!marks_.empty() && marks_.back().corrected_s >= mark.corrected_s)
        marks_.pop_back();
    // Only the newest mark may lie closer to the one before it.
    if (marks_.size() >= 2 &&
        marks_.back().radio_s - marks_[marks_.size() - 2].radio_s < mark_step_s)
        marks_.pop_back();
    marks_.push_back(mark);
    if (marks_.size() > max_marks)
        marks_.pop_front();
}

DopplerRemover::Mark DopplerRemover::mark_at(double corrected_s) const
{
    const std::lock_guard lock(mutex_);
    if (marks_.size() < 2)
        return {corrected_s, corrected_s, 0};
    const auto after =
        std::partition_point(marks_.begin() + 1, marks_.end() - 1,
                             [&](const Mark& mark) { return mark.corrected_s < corrected_s; });
    const Mark& before = *(after - 1);
    const double share =
        (corrected_s - before.corrected_s) / (after->corrected_s - before.corrected_s);
    return {corrected_s, before.radio_s + share * (after->radio_s - before.radio_s),
            before.shift_hz + share * (after->shift_hz - before.shift_hz)};
}

void DopplerRemover::restore(Frame& frame) const
{
    const Mark start = mark_at(frame.time_s);
    frame.duration_s = mark_at(frame.time_s + frame.duration_s).radio_s - start.radio_s;
    frame.time_s = start.radio_s;
    frame.sample = std::llround(frame.time_s * grid_.rate_hz);
    frame.doppler_hz = start.shift_hz;
}

} // namespace gr::chirphop
