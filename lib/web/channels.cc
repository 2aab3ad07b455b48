// SPDX-License-Identifier: GPL-3.0-or-later

#include "web/channels.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::web {
namespace {

/// The load is the frames' airtime in so many seconds, as a share of them.
constexpr std::int64_t load_window_s = 60;
constexpr std::size_t max_channels = 256;
/// A search reports each frame at its own carrier. Those within this share of their width are on
/// one channel, which is named to the nearest kilohertz.
constexpr double same_channel = 0.25;

} // namespace

Channels::Channel& Channels::channel_at(const ChannelBand& band)
{
    for (Channel& channel : channels_)
        if (channel.band.bw_hz == band.bw_hz &&
            std::abs(channel.band.freq_hz - band.freq_hz) < same_channel * band.bw_hz)
            return channel;
    if (channels_.size() >= max_channels)
        channels_.erase(std::min_element(channels_.begin(), channels_.end(), [](auto& a, auto& b) {
            return a.last_time_s < b.last_time_s;
        }));
    const auto later = std::find_if(channels_.begin(), channels_.end(), [&](const Channel& each) {
        return each.band.freq_hz > band.freq_hz;
    });
    return *channels_.insert(later, {band});
}

void Channels::listen_to(const ChannelBand& band) { channel_at(band); }

void Channels::add(const Record& frame)
{
    Channel& channel =
        channel_at({1e3 * std::round(frame.number("freq_hz") / 1e3), frame.number("bw_hz")});
    ++channel.frames;
    channel.last_time_s = frame.number("time_s") + frame.number("duration_s");
    const auto second = static_cast<std::int64_t>(channel.last_time_s);
    channel.airtime_s[second] += frame.number("duration_s");
    channel.airtime_s.erase(channel.airtime_s.begin(),
                            channel.airtime_s.lower_bound(second - load_window_s));
}

std::vector<Record> Channels::records(double now_s, const Waterfall& waterfall,
                                      const Tuning& tuning) const
{
    const std::int64_t first_second =
        std::max<std::int64_t>(0, static_cast<std::int64_t>(now_s) - load_window_s);
    const double window_s = std::max(1.0, now_s - static_cast<double>(first_second));
    std::vector<Record> records;
    for (const Channel& channel : channels_) {
        double airtime_s = 0;
        for (const auto& [second, each_s] : channel.airtime_s)
            airtime_s += second >= first_second ? each_s : 0;
        Record& record =
            records.emplace_back(Record{{"freq_hz", channel.band.freq_hz},
                                        {"bw_hz", channel.band.bw_hz},
                                        {"frames", channel.frames},
                                        {"load", std::round(1e4 * airtime_s / window_s) / 1e4}});
        if (const std::optional<double> noise_dbfs = waterfall.noise_dbfs(channel.band, tuning))
            record.set("noise_dbfs", std::round(10 * *noise_dbfs) / 10);
    }
    return records;
}

} // namespace gr::chirphop::web
