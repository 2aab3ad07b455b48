// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/subchannels.h"

#include "base/require.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::lora {
namespace {

/// Bounds work and memory: each takes as much as a channel, or about 3 MB.
constexpr std::size_t max_subchannels = 384;

// These are shares of the bandwidth.
/// The CFO that one receiver finds.
constexpr double receiver_reach = 0.25;
/// Between subchannels, at most. Less than twice the reach leaves room for noise and drift.
constexpr double max_spacing = 0.4;
/// Where the input's edge pushes a subchannel nearer than this to the last, it is not worth having.
constexpr double min_spacing = 0.02;
/// A carrier may be measured this far beyond the largest offset, and still be reported.
constexpr double cfo_tolerance = 0.01;

/// Whether the other channel would hear all the frames of this one, if they were on its centre.
bool is_served_by(const Channel& channel, const Channel& other)
{
    return channel.bw_hz == other.bw_hz && channel.invert_iq == other.invert_iq &&
           std::is_permutation(channel.sfs.begin(), channel.sfs.end(), other.sfs.begin(),
                               other.sfs.end());
}

/// The channel's centre, then the frequencies above it and those below, within these limits.
std::vector<double> tunings_for(const Channel& channel, double max_offset_hz, double lowest_hz,
                                double highest_hz)
{
    std::vector<double> tunings{channel.freq_hz};
    if (max_offset_hz <= receiver_reach * channel.bw_hz)
        return tunings;
    const double each_side = std::ceil(max_offset_hz / (max_spacing * channel.bw_hz) - 0.5);
    const double spacing_hz = max_offset_hz / (each_side + 0.5);
    for (const int side : {1, -1}) {
        double last_hz = channel.freq_hz;
        for (int step = 0; step < each_side; ++step) {
            const double freq_hz = std::clamp(last_hz + side * spacing_hz, lowest_hz, highest_hz);
            if (std::abs(freq_hz - last_hz) < min_spacing * channel.bw_hz)
                break;
            tunings.push_back(last_hz = freq_hz);
        }
    }
    return tunings;
}

} // namespace

bool Subchannel::refer_to_channel(Frame& frame) const
{
    frame.freq_hz = nominal_hz;
    frame.cfo_hz += shift_hz();
    return !(std::abs(frame.cfo_hz) > max_cfo_hz);
}

std::vector<Subchannel> subchannels_of(const std::vector<Channel>& channels, double rate_hz,
                                       double center_hz, const AirConfig& air)
{
    std::vector<Subchannel> all;
    for (const Channel& channel : channels) {
        const double room_hz = std::max(0.0, rate_hz - channel.bw_hz) / 2;
        const double max_cfo_hz =
            air.max_offset_hz.value_or(INFINITY) + cfo_tolerance * channel.bw_hz;
        for (const double freq_hz : tunings_for(channel, air.max_offset_hz.value_or(0),
                                                center_hz - room_hz, center_hz + room_hz)) {
            // A frame belongs to the nearest channel, so none searches beyond half-way to the next.
            const auto is_nearer = [&](const Channel& other) {
                return is_served_by(channel, other) &&
                       std::abs(freq_hz - other.freq_hz) + max_spacing * channel.bw_hz <
                           std::abs(freq_hz - channel.freq_hz);
            };
            if (std::any_of(channels.begin(), channels.end(), is_nearer))
                continue;
            all.push_back({channel, channel.freq_hz, max_cfo_hz});
            all.back().tuned.freq_hz = freq_hz;
        }
    }
    require(all.size() <= max_subchannels,
            "these channels and offsets need {} receivers, and the most is {}: give a smaller "
            "largest offset, or fewer channels",
            all.size(), max_subchannels);
    for (Subchannel& each : all)
        each.overlaps = std::any_of(all.begin(), all.end(), [&](const Subchannel& other) {
            return &other != &each && other.tuned.bw_hz == each.tuned.bw_hz &&
                   other.tuned.invert_iq == each.tuned.invert_iq &&
                   std::abs(other.tuned.freq_hz - each.tuned.freq_hz) < each.tuned.bw_hz;
        });
    return all;
}

std::vector<Channel> tuned_channels(const std::vector<Subchannel>& subchannels)
{
    std::vector<Channel> channels;
    channels.reserve(subchannels.size());
    for (const Subchannel& each : subchannels)
        channels.push_back(each.tuned);
    return channels;
}

std::optional<Frame> SubchannelReceiver::look_for(const Cue& cue)
{
    std::optional<Frame> copy =
        cue.frame.freq_hz == subchannel_.nominal_hz ? receiver_->look_for(cue) : std::nullopt;
    return copy && subchannel_.refer_to_channel(*copy) ? copy : std::nullopt;
}

std::vector<Frame> SubchannelReceiver::in_range(std::vector<Frame> frames)
{
    std::vector<Frame> kept;
    for (Frame& frame : frames)
        if (subchannel_.refer_to_channel(frame))
            kept.push_back(std::move(frame));
        else
            add_to(out_of_range_, frame, -1);
    return kept;
}

} // namespace gr::chirphop::lora
