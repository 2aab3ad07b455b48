// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/spc/code.h>

#include "lora/modulator.h"
#include "receiver/channel_receiver.h"
#include "sim/sweep.h"

namespace gr::chirphop::sim {

/// Chirps from a transmitter with this SFO, and with kinks if the model has them.
Samples send_chirps(const std::vector<lora::Chirp>& chirps, const lora::Shaping& shaping,
                    double chips_a_sample, double delay, const ChannelModel& model,
                    const Errors& errors, Random& random);

/// A modem's receiver on one antenna, whose channels have these requests in place of their own.
template <typename Config>
MultiReceiver receiver_with(const Config& config, const std::vector<ChannelRequest>& requests)
{
    Listening listening = listening_for(config, 1);
    listening.modems.front().requests = [requests](const ModemConfig&, const Listening&) {
        return requests;
    };
    return MultiReceiver(listening);
}

struct LoraLinkConfig {
    lora::Format format;
    int length = 16;
    std::optional<spc::Form> spc;  ///< the receiver needs it as its outer code too
    lora::ReceiverConfig receiver; ///< only its strategy counts
    bool perfect_sync = false;     ///< the receiver is told STO, CFO, SFO, drift and phase
    bool window_alignment =
        false;                ///< Xu et al.'s synchronisation, in place of detector and tracker
    bool locked_only = false; ///< symbol and bit errors count only in frames that were locked on
    ChannelModel channel;
};

/// Single frames, each after 15 to 25 symbols of noise. SNR is within the bandwidth.
Link lora_link(const LoraLinkConfig& config);

} // namespace gr::chirphop::sim
