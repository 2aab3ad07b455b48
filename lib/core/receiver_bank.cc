// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/receiver_bank.h"

#include "core/require.h"

namespace gr::chirphop {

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
    : grid_(grid), show_bad_(listening.show_bad), channels_(grid)
{
    for (const ModemConfig& modem : listening.modems)
        for (const ChannelRequest& request : modem.requests(modem, listening)) {
            channels_.open(request.subband, request.make_receiver());
            rules_.push_back({modem.is_duplicate, request.hold_s});
        }
}

void ReceiverBank::process(const Spectra& spectra, dsp::ThreadPool& pool)
{
    channels_.process(spectra, pool);
    collect(spectra.back().first_sample + grid_.step());
}

void ReceiverBank::finish()
{
    for (const std::unique_ptr<ChannelReceiver>& receiver : channels_.close_all())
        closed_ += receiver->counters();
    collect(INT64_MAX);
}

void ReceiverBank::collect(std::int64_t sample)
{
    for (auto& found : channels_.take()) {
        Frame& frame = found.result;
        frame.sample += found.origin;
        frame.time_s += static_cast<double>(found.origin) / grid_.rate_hz;
        frame.power_dbfs -= 20 * std::log10(found.gain);
        add_to(closed_, frame, -1);
        const DuplicateRule& rule = rules_[found.channel];
        const std::int64_t hold =
            rule.hold_s ? std::llround(rule.hold_s(frame) * grid_.rate_hz) : 0;
        duplicates_.add(
            {std::move(frame), found.channel, found.sample, found.sample + hold, rule.test});
    }
    for (auto& copy : duplicates_.take(sample)) {
        if (copy.is_duplicate)
            continue;
        add_to(closed_, copy.frame, 1);
        if (show_bad_ || copy.frame.crc != Crc::bad)
            frames_.push_back(std::move(copy.frame));
    }
}

std::vector<Frame> ReceiverBank::take() { return std::exchange(frames_, {}); }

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
