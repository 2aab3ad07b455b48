// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/receiver_bank.h"

#include "base/require.h"

namespace gr::chirphop {

BlockGrid grid_for(const Listening& listening)
{
    std::vector<Subband> subbands;
    for (const ModemConfig& modem : listening.modems) {
        for (const ChannelRequest& request : modem.requests(modem, listening))
            subbands.push_back(request.subband);
        if (modem.search)
            subbands.push_back(modem.search(listening).narrowest);
    }
    require(!subbands.empty(), "there is nothing to listen to: give a modem and its channels");
    const bool uses_all = std::any_of(subbands.begin(), subbands.end(), [&](const Subband& each) {
        return each.antennas == listening.antennas;
    });
    require(uses_all, "{} takes one input, and there are {}: add a modem that combines several",
            listening.modems.front().name, listening.antennas);
    return BlockGrid::fitting(listening.rate_hz, subbands);
}

ReceiverBank::ReceiverBank(const Listening& listening, const BlockGrid& grid,
                           std::shared_ptr<KnownFrames> known)
    : grid_(grid), center_hz_(listening.center_hz), crystal_(listening),
      show_bad_(listening.show_bad), gives_copies_(listening.air.gives_copies), channels_(grid),
      known_(std::move(known)), combiner_(copy_codes_of(listening.modems))
{
    for (const ModemConfig& modem : listening.modems)
        for (const ChannelRequest& asked : modem.requests(modem, listening)) {
            const ChannelRequest request = crystal_.corrected(asked);
            const Subband& subband = request.subband;
            const double freq_hz = center_hz_ + asked.subband.offset_hz;
            std::unique_ptr<ChannelReceiver> receiver = request.make_receiver();
            ChannelBank<ChannelReceiver>::Observer observer;
            if (subband.wanted && known_->is_shared(modem.name, freq_hz, subband.wanted->bw_hz)) {
                SecondPass& pass = second_passes_.emplace_back(
                    modem.name, request, static_cast<int>(rules_.size()), grid,
                    freq_hz - subband.offset_hz, history_);
                known_->packer.add(grid, subband);
                observer = [&pass, &first = *receiver](const RawBlock& block) {
                    pass.note(block, first.unresolved());
                };
            }
            channels_.open(subband, std::move(receiver), observer);
            rules_.push_back({modem.name, modem.is_duplicate, request.hold_s});
        }
    for (const ModemConfig& modem : listening.modems)
        if (modem.search) {
            require(!found_, "only one modem can open channels as it finds them");
            found_rule_ = {modem.name, modem.is_duplicate,
                           [&found = found_.emplace(crystal_.corrected(modem.search(listening)),
                                                    grid, channels_)](const Frame& frame) {
                               return found.hold_s(frame);
                           }};
        }
}

const ReceiverBank::ChannelRule& ReceiverBank::rule_of(int channel) const
{
    return channel < static_cast<int>(rules_.size()) ? rules_[channel] : found_rule_;
}

void ReceiverBank::process(const Spectra& spectra, dsp::ThreadPool& pool)
{
    if (!found_)
        return receive(spectra, pool);
    for (const BlockSpectrum& block : spectra)
        if (found_->add(block))
            receive_epoch(pool);
}

void ReceiverBank::receive_epoch(dsp::ThreadPool& pool)
{
    if (!found_)
        return;
    if (const Spectra& epoch = found_->start_epoch(pool); !epoch.empty())
        receive(epoch, pool);
    closed_ += found_->end_epoch();
}

void ReceiverBank::receive(const Spectra& spectra, dsp::ThreadPool& pool)
{
    channels_.process(spectra, pool);
    hold_first_pass();
    if (!second_passes_.empty())
        advance_second_passes(spectra, pool);
    release(channels_.next_sample());
}

void ReceiverBank::advance_second_passes(const Spectra& spectra, dsp::ThreadPool& pool)
{
    for (const BlockSpectrum& block : spectra)
        history_.append(known_->packer.pack(block));
    std::vector<SecondPass*> awake;
    for (SecondPass& pass : second_passes_)
        if (pass.is_awake())
            awake.push_back(&pass);
        else
            pass.advance(*known_);
    pool.for_each(static_cast<int>(awake.size()),
                  [&](int index) { awake[index]->advance(*known_); });
    history_.forget_before(second_passes_.front().oldest_block());
    hold_second_passes();
}

void ReceiverBank::finish(dsp::ThreadPool& pool)
{
    receive_epoch(pool);
    channels_.finish(pool);
    hold_first_pass();
    for (SecondPass& pass : second_passes_)
        pass.finish(*known_);
    hold_second_passes();
    release(INT64_MAX);
}

void ReceiverBank::hold_first_pass()
{
    for (Found& found : channels_.take()) {
        hold(found);
        add_to(closed_, found.result, -1);
        if (found.result.crc != Crc::bad)
            known_->add(rule_of(found.channel).modem, found.result, found.sample);
    }
}

void ReceiverBank::hold_second_passes()
{
    for (SecondPass& pass : second_passes_)
        for (Found& found : pass.take())
            hold(found);
}

Frame& ReceiverBank::place(Found& found) const
{
    Frame& frame = found.result;
    frame.sample += found.origin;
    frame.time_s += static_cast<double>(found.origin) / grid_.rate_hz;
    return frame;
}

std::optional<Frame> ReceiverBank::look_for(const Cue& cue)
{
    const auto look = [&](ChannelReceiver& receiver, std::int64_t origin) {
        Cue own = cue;
        own.frame.time_s -= static_cast<double>(origin) / grid_.rate_hz;
        return receiver.look_for(own);
    };
    for (int channel = 0; channel < static_cast<int>(rules_.size()); ++channel)
        if (rules_[channel].modem == cue.frame.modem())
            if (std::optional<Found> found = channels_.ask(channel, look))
                return place(*found);
    return std::nullopt;
}

void ReceiverBank::hold(Found& found)
{
    const Frame& frame = place(found);
    if (known_->own.includes(frame))
        return;
    std::optional<Combiner::Combined> combined;
    if (frame.copy) {
        if (gives_copies_)
            frames_.push_back(frame);
        combined = combiner_.add(frame);
        if (!combined)
            return;
    } else if (frame.crc == Crc::ok) {
        combiner_.admit(frame);
    }
    const Frame& held = combined ? combined->frame : frame;
    const ChannelRule& rule = rule_of(found.channel);
    const std::int64_t hold = rule.hold_s ? std::llround(rule.hold_s(held) * grid_.rate_hz) : 0;
    duplicates_.add({held, found.channel, found.sample, found.sample + hold, rule.test});
}

void ReceiverBank::release(std::int64_t sample)
{
    for (auto& copy : duplicates_.take(sample)) {
        if (copy.is_duplicate)
            continue;
        add_to(closed_, copy.frame, 1);
        if (found_ && &rule_of(copy.channel) == &found_rule_) {
            // A channel that was found has no nominal centre, so a frame gives its own.
            copy.frame.freq_hz =
                std::round(copy.frame.freq_hz + std::exchange(copy.frame.cfo_hz, 0));
            if (copy.frame.crc != Crc::bad)
                found_->confirm(copy.channel);
        }
        if (show_bad_ || copy.frame.crc != Crc::bad)
            frames_.push_back(std::move(copy.frame));
    }
}

std::vector<ChannelBand> ReceiverBank::busy_channels() const
{
    std::vector<ChannelBand> busy;
    channels_.for_each_subband([&](const ChannelReceiver& receiver, const Subband& subband) {
        if (receiver.hears_signal())
            busy.push_back({center_hz_ + subband.offset_hz,
                            subband.wanted ? subband.wanted->bw_hz : subband.rate_hz});
    });
    return busy;
}

std::vector<Frame> ReceiverBank::take() { return std::exchange(frames_, {}); }

void ReceiverBank::shed_load(bool is_on, double min_load_share)
{
    channels_.for_each_load([=](ChannelReceiver& receiver, double share) {
        receiver.shed_load(is_on && share >= min_load_share);
    });
    for (SecondPass& pass : second_passes_)
        pass.shed_load(is_on);
}

Counters ReceiverBank::counters() const
{
    Counters sum = closed_;
    channels_.for_each_worker([&](const ChannelReceiver& receiver) { sum += receiver.counters(); });
    return sum;
}

Interference ReceiverBank::placed(Interference interference) const
{
    for (Interference::Carrier& carrier : interference.carriers)
        carrier.freq_hz = crystal_.true_hz(center_hz_ + carrier.freq_hz);
    return interference;
}

Interference ReceiverBank::interference() const { return placed(channels_.interference()); }

void ReceiverBank::for_each_interference(
    const std::function<void(double, double, Interference)>& visit) const
{
    channels_.for_each_interference([&](const Subband& subband, const Interference& removed) {
        if (subband.wanted)
            visit(crystal_.true_hz(center_hz_ + subband.offset_hz), subband.wanted->bw_hz,
                  placed(removed));
    });
}

} // namespace gr::chirphop
