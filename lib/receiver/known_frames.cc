// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/known_frames.h"

#include "receiver/kept_frame.h"

#include <algorithm>

namespace gr::chirphop {
namespace {

/// A reader that falls further behind than this misses entries.
constexpr std::size_t max_entries = 1024;

} // namespace

bool KnownFrames::is_shared(const std::string& modem, double freq_hz, double bw_hz) const
{
    for (const ModemConfig& other : modems_)
        for (const ChannelSpec& channel : other.channels)
            if (other.name != modem && other.rebuild != nullptr &&
                bands_overlap(freq_hz, bw_hz, channel.freq_hz, channel.bw_hz))
                return true;
    return false;
}

void KnownFrames::add(const std::string& modem, const Frame& frame, std::int64_t sample)
{
    if (modems_.size() == 1)
        return;
    const auto own = std::find_if(modems_.begin(), modems_.end(),
                                  [&](const ModemConfig& each) { return each.name == modem; });
    const std::lock_guard lock(mutex_);
    entries_.push_back(
        std::make_shared<const Entry>(Entry{without_soft_values(frame), sample, &*own}));
    ++added_;
    if (entries_.size() > max_entries)
        entries_.pop_front();
}

std::vector<std::shared_ptr<const KnownFrames::Entry>> KnownFrames::read(std::int64_t& next) const
{
    const std::lock_guard lock(mutex_);
    const std::int64_t count = std::min(added_ - next, static_cast<std::int64_t>(entries_.size()));
    next = added_;
    return {entries_.end() - count, entries_.end()};
}

} // namespace gr::chirphop
