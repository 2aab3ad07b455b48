// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/cleaner.h"

#include "dsp/maths.h"

#include <utility>

namespace gr::chirphop {

Cleaner::Cleaner(const Subband& subband) : rate_hz_(subband.rate_hz), samples_(subband.antennas)
{
    for (int antenna = 0; subband.wanted && antenna < subband.antennas; ++antenna)
        filters_.emplace_back(subband, *subband.wanted);
    if (filters_.size() > 1)
        nuller_.emplace(subband.antennas);
}

std::vector<Samples>& Cleaner::process(RawBlock& block)
{
    conditioner_gains_.note(static_cast<double>(given_) / rate_hz_, block.gain);
    given_ += static_cast<std::int64_t>(block.antennas.front().size());
    if (filters_.empty())
        return block.antennas;
    filter(block.antennas, block.views);
    return take_finished();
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
    return filters_.empty() ? samples_ : take_finished();
}

std::vector<Samples>& Cleaner::take_finished()
{
    std::int64_t end = given_;
    for (const interference::Filter& filter : filters_)
        end = std::min(end, filter.finished());
    for (std::size_t antenna = 0; antenna < filters_.size(); ++antenna)
        filters_[antenna].take_before(end, samples_[antenna]);
    filter_gains_.note(static_cast<double>(std::exchange(taken_, end)) / rate_hz_,
                       filters_.front().gain());
    return samples_;
}

double Cleaner::gain_at(double time_s) const
{
    return conditioner_gains_.at(time_s) * filter_gains_.at(time_s);
}

Interference Cleaner::interference() const
{
    Interference sum;
    for (const interference::Filter& filter : filters_)
        sum += filter.report();
    for (Interference::Carrier& carrier : sum.carriers)
        carrier.power_dbfs -= 2 * dsp::to_db(conditioner_gains_.at(INFINITY));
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
