// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lr_fhss/sync/acquirer.h"
#include "receiver/channel_receiver.h"

namespace gr::chirphop::lr_fhss {

/// One channel's receiver, with successive interference cancellation (SIC; Bukhari and Zhang
/// 2023, section 5.6). It subtracts each header and each payload as soon as it is known, and
/// searches and decodes again whatever that uncovers, until nothing more is found.
class ChannelReceiver : public chirphop::ChannelReceiver
{
public:
    ChannelReceiver(const ReceiverConfig& config, const Channel& channel);

    /// For the whole input. It is pushed the rows of a Splitter.
    explicit ChannelReceiver(const ReceiverConfig& config);

    std::vector<Frame> push(std::vector<Samples>& antennas) override;
    std::vector<Frame> finish() override;

    void shed_load(bool is_on) override { is_shedding_load_ = is_on; }
    Counters counters() const override { return acquirer_.counters; }
    TimeSpan unresolved() const override;
    bool hears_signal() const override;

private:
    using Entry = Acquirer::Entry;

    void work(bool is_final);
    bool decode(Entry& entry);
    void cancel_hops(AcquiredFrame& frame, std::size_t first, std::size_t end);
    void retry_frames_under(const AcquiredFrame& frame, std::size_t index);
    void give_copy(Entry& entry);
    void report(Entry& entry, Crc crc);

    bool cancels() const { return config_.cancellation && !is_shedding_load_; }

    ReceiverConfig config_;
    bool is_shedding_load_ = false;
    Acquirer acquirer_;
    std::vector<Frame> frames_;
};

/// Throws std::invalid_argument unless a receiver can take these antennas and this air.
void check_reception(const ReceiverConfig& config);

/// `config` with the Listening's input, and with the channels of its part in that.
ReceiverConfig config_for(const ReceiverConfig& config, const ModemConfig& modem,
                          const Listening& listening);

} // namespace gr::chirphop::lr_fhss
