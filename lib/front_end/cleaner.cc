// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/cleaner.h"

#include "dsp/antenna_reports.h"

namespace gr::chirphop {

namespace {

/// Samples are passed on when so many have gathered, or those of this time. More cost a receiver
/// fewer calls, and delay each frame.
constexpr double portion_samples = 1600;
constexpr double portion_s = 0.0064;

} // namespace

Cleaner::Cleaner(const Subband& subband)
    : rate_hz_(subband.rate_hz), samples_(subband.antennas), none_(subband.antennas),
      conditioner_gains_(subband.antennas), filter_gains_(subband.antennas)
{
    for (int antenna = 0; subband.wanted && antenna < subband.antennas; ++antenna)
        filters_.emplace_back(subband, *subband.wanted);
    if (filters_.size() > 1)
        nuller_.emplace(subband.antennas);
}

std::vector<Samples>& Cleaner::process(RawBlock& block)
{
    for (std::size_t antenna = 0; antenna < conditioner_gains_.size(); ++antenna)
        conditioner_gains_[antenna].note(static_cast<double>(given_) / rate_hz_,
                                         block.gains[antenna]);
    given_ += static_cast<std::int64_t>(block.antennas.front().size());
    if (filters_.empty())
        return block.antennas;
    filter(block.antennas, block.views);
    return take_finished(std::min(portion_samples, portion_s * rate_hz_));
}

void Cleaner::filter(const std::vector<Samples>& antennas,
                     const std::vector<interference::BlockView>& views)
{
    std::int64_t ready = INT64_MAX;
    for (std::size_t antenna = 0; antenna < filters_.size(); ++antenna)
        ready = std::min(ready, filters_[antenna].push(antennas[antenna], views[antenna]));
    if (nuller_)
        nuller_->advance(filters_, ready);
    for (interference::Filter& filter : filters_)
        filter.finish(ready);
}

std::vector<Samples>& Cleaner::flush()
{
    for (Samples& samples : samples_)
        samples.clear();
    for (interference::Filter& filter : filters_)
        filter.end_input();
    const std::vector silence(filters_.size(), Samples(interference::SlopeMeter::length));
    while (std::any_of(filters_.begin(), filters_.end(), [this](const interference::Filter& each) {
        return each.finished() < given_;
    }))
        filter(silence, std::vector<interference::BlockView>(filters_.size()));
    return filters_.empty() ? samples_ : take_finished(0);
}

std::vector<Samples>& Cleaner::take_finished(double min_count)
{
    std::int64_t end = given_;
    for (const interference::Filter& filter : filters_)
        end = std::min(end, filter.finished());
    if (static_cast<double>(end - taken_) < min_count)
        return none_;
    for (std::size_t antenna = 0; antenna < filters_.size(); ++antenna) {
        filters_[antenna].take_before(end, samples_[antenna]);
        filter_gains_[antenna].note(static_cast<double>(taken_) / rate_hz_,
                                    filters_[antenna].gain());
    }
    taken_ = end;
    return samples_;
}

void Cleaner::undo_gains(Frame& frame) const
{
    const double middle_s = frame.time_s + frame.duration_s / 2;
    const auto gain_db = [&](std::size_t antenna) {
        return 20 * std::log10(conditioner_gains_[antenna].at(middle_s) *
                               filter_gains_[antenna].at(middle_s));
    };
    if (frame.antennas.size() != samples_.size()) {
        frame.power_dbfs -= gain_db(0);
        return;
    }
    const double scaled_dbfs = mean_power_dbfs(frame.antennas);
    for (std::size_t antenna = 0; antenna < frame.antennas.size(); ++antenna)
        frame.antennas[antenna].power_dbfs -= gain_db(antenna);
    frame.power_dbfs += mean_power_dbfs(frame.antennas) - scaled_dbfs;
}

Interference Cleaner::interference() const
{
    Interference sum;
    for (std::size_t antenna = 0; antenna < filters_.size(); ++antenna) {
        Interference own = filters_[antenna].report();
        for (Interference::Carrier& carrier : own.carriers)
            carrier.power_dbfs -= 2 * dsp::to_db(conditioner_gains_[antenna].at(INFINITY));
        sum += own;
    }
    return sum;
}

void Cleaner::GainLog::note(double time_s, double gain)
{
    constexpr std::size_t max_changes = 4096;
    if (gain != changes_.rbegin()->second)
        changes_[time_s] = gain;
    if (changes_.size() > max_changes)
        changes_.erase(changes_.begin());
}

double Cleaner::GainLog::at(double time_s) const
{
    const auto later = changes_.upper_bound(time_s);
    return (later == changes_.begin() ? later : std::prev(later))->second;
}

} // namespace gr::chirphop
