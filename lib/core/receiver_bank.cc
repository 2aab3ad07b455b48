// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/receiver_bank.h"

#include "core/require.h"

namespace gr::chirphop {
namespace {

/// Frames that are kept to recognise their duplicates.
constexpr std::size_t remembered_frames = 64;
/// Of two duplicates that come together, one that is this much stronger is in its own channel.
constexpr double own_channel_db = 20;

} // namespace

BlockGrid grid_for(const Listening& listening)
{
    std::vector<Subband> subbands;
    for (const ModemConfig& modem : listening.modems)
        for (const ChannelRequest& request : modem.requests(modem, listening))
            subbands.push_back(request.subband);
    require(!subbands.empty(), "there is nothing to listen to: give a modem and its channels");
    const bool uses_all = std::any_of(subbands.begin(), subbands.end(), [&](const Subband& each) {
        return each.antennas == listening.antennas;
    });
    require(uses_all, "{} takes one input, and there are {}: add a modem that combines several",
            listening.modems.front().name, listening.antennas);
    return BlockGrid::fitting(listening.rate_hz, subbands);
}

ReceiverBank::ReceiverBank(const Listening& listening, const BlockGrid& grid)
    : listening_(listening), channels_(grid)
{
    for (std::size_t index = 0; index < listening.modems.size(); ++index) {
        const ModemConfig& modem = listening.modems[index];
        for (const ChannelRequest& request : modem.requests(modem, listening)) {
            channels_.open(request.subband, request.make_receiver());
            modem_of_.push_back(index);
        }
    }
}

void ReceiverBank::finish()
{
    for (const std::unique_ptr<ChannelReceiver>& receiver : channels_.close_all())
        closed_ += receiver->counters();
}

bool ReceiverBank::is_duplicate(const Found& found, const std::vector<Found>& together) const
{
    const auto test = listening_.modems[modem_of_[found.channel]].is_duplicate;
    const auto repeats = [&](const Found& other) {
        return modem_of_[other.channel] == modem_of_[found.channel] &&
               test(found.result, other.result);
    };
    const auto is_better = [&](const Found& other) {
        return other.result.power_dbfs > found.result.power_dbfs + own_channel_db && repeats(other);
    };
    return test != nullptr && (std::any_of(recent_.begin(), recent_.end(), repeats) ||
                               std::any_of(together.begin(), together.end(), is_better));
}

std::vector<Frame> ReceiverBank::take()
{
    std::vector<Found> together = channels_.take();
    for (Found& found : together) {
        found.result.sample += found.origin;
        found.result.time_s += static_cast<double>(found.origin) / listening_.rate_hz;
        found.result.power_dbfs -= 20 * std::log10(found.gain);
    }
    std::vector<Frame> frames;
    for (const Found& found : together) {
        if (is_duplicate(found, together)) {
            closed_.frames -= found.result.crc != Crc::bad ? 1 : 0;
            continue;
        }
        frames.push_back(found.result);
        if (listening_.modems[modem_of_[found.channel]].is_duplicate != nullptr)
            recent_.push_back(found);
        if (recent_.size() > remembered_frames)
            recent_.pop_front();
    }
    return frames;
}

void ReceiverBank::economise(bool is_on)
{
    channels_.for_each_worker([=](ChannelReceiver& receiver) { receiver.economise(is_on); });
}

Counters ReceiverBank::counters() const
{
    Counters sum = closed_;
    channels_.for_each_worker([&](const ChannelReceiver& receiver) { sum += receiver.counters(); });
    return sum;
}

} // namespace gr::chirphop
