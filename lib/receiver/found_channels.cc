// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/found_channels.h"

namespace gr::chirphop {
namespace {

/// Longer epochs wake the threads less often, and delay every frame.
constexpr double epoch_s = 0.025;
/// A channel hears carriers this share of its width from its centre with hardly any loss.
constexpr double reach = 0.15;
/// These bound work and memory. Beyond the last two, the channel that has been quiet longest is
/// closed; the widths of those that are kept add up to at most so many times the input's.
constexpr std::ptrdiff_t max_trials = 48;
constexpr int max_kept = 128;
constexpr double max_kept_widths = 4;

bool is_at(const ChannelSpec& channel, const ChannelSpec& other)
{
    return channel.bw_hz == other.bw_hz && channel.invert_iq == other.invert_iq &&
           std::abs(channel.freq_hz - other.freq_hz) < reach * channel.bw_hz;
}

} // namespace

FoundChannels::FoundChannels(const SearchRequest& request, const BlockGrid& grid,
                             ChannelBank<ChannelReceiver>& bank)
    : grid_(grid), bank_(bank), search_(request.make_search(grid)),
      epoch_blocks_(static_cast<std::size_t>(std::ceil(epoch_s * grid.rate_hz / grid.step())))
{
}

double FoundChannels::time_of(std::int64_t sample) const
{
    return static_cast<double>(sample - origin_.value_or(0)) / grid_.rate_hz;
}

bool FoundChannels::add(const BlockSpectrum& block)
{
    origin_ = origin_.value_or(block.first_sample);
    if (spare_.empty())
        spare_.emplace_back();
    filling_.emplace_back(std::move(spare_.back())) = block;
    spare_.pop_back();
    return filling_.size() == epoch_blocks_;
}

const Spectra& FoundChannels::start_epoch(dsp::ThreadPool& pool)
{
    if (filling_.empty())
        return filling_;
    const double oldest_s = time_of(filling_.front().first_sample) - search_->lookback_s();
    for (; epochs_.size() > 1 && time_of(epochs_[1].front().first_sample) < oldest_s;
         epochs_.pop_front())
        std::move(epochs_.front().begin(), epochs_.front().end(), std::back_inserter(spare_));

    for (const PreambleHit& hit : search_->push(filling_, pool))
        follow(hit);
    return epochs_.emplace_back(std::exchange(filling_, {}));
}

void FoundChannels::follow(const PreambleHit& hit)
{
    bool is_first = true;
    for (Open& open : open_) {
        if (!is_at(hit.channel, open.channel))
            continue;
        if (open.channel.sfs == hit.channel.sfs) {
            open.until_s = std::max(open.until_s, hit.time.end_s);
            return;
        }
        is_first = is_first && !open.last_frame_s;
    }
    if (std::count_if(open_.begin(), open_.end(),
                      [](const Open& open) { return !open.last_frame_s; }) >= max_trials) {
        ++dropped_;
        return;
    }

    std::vector<const Spectra*> backlog;
    for (const Spectra& epoch : epochs_)
        if (time_of(epoch.back().first_sample + grid_.step()) > hit.time.start_s)
            backlog.push_back(&epoch);
    const ChannelRequest request = search_->request_for(hit.channel, is_first);
    hold_s_ = request.hold_s;
    std::unique_ptr<ChannelReceiver> receiver = request.make_receiver();
    const ChannelReceiver* own = receiver.get();
    open_.push_back({bank_.open(request.subband, std::move(receiver), {}, std::move(backlog)),
                     hit.channel, own, hit.time.end_s});
}

void FoundChannels::confirm(int number)
{
    for (Open& open : open_)
        if (open.number == number)
            open.last_frame_s = time_of(bank_.next_sample());
}

/// A trial that is over, or else a kept channel beyond the limits.
std::vector<FoundChannels::Open>::iterator FoundChannels::find_surplus()
{
    auto quietest = open_.end();
    int kept = 0;
    double width_hz = 0;
    for (auto open = open_.begin(); open != open_.end(); ++open) {
        const double now_s = time_of(bank_.heard_until(open->number));
        // The frame that has kept it busy may still wait in the duplicate filter.
        constexpr double verdict_s = 0.15;
        if (open->receiver->is_busy())
            open->until_s = std::max(open->until_s, now_s + verdict_s);
        if (!open->last_frame_s && open->until_s < now_s)
            return open;
        if (!open->last_frame_s)
            continue;
        ++kept;
        width_hz += open->channel.bw_hz;
        if (open->until_s < now_s &&
            (quietest == open_.end() || open->last_frame_s < quietest->last_frame_s))
            quietest = open;
    }
    return kept > max_kept || width_hz > max_kept_widths * grid_.rate_hz ? quietest : open_.end();
}

Counters FoundChannels::end_epoch()
{
    Counters closed;
    closed.dropped = std::exchange(dropped_, 0);
    for (auto surplus = find_surplus(); surplus != open_.end(); surplus = find_surplus()) {
        closed += bank_.close(surplus->number)->counters();
        open_.erase(surplus);
    }
    return closed;
}

} // namespace gr::chirphop
