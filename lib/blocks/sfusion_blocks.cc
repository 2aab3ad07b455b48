// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/sfusion/blocks.h>
#include <gnuradio/chirphop/sfusion/settings.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "blocks/burst_source.h"
#include "blocks/message_block.h"
#include "blocks/soft_pdu.h"
#include "blocks/stream_sink.h"
#include "receiver/channel_receiver.h"
#include "sfusion/coding/combiner.h"

namespace gr::chirphop {

using namespace blocks;

sfusion_receiver::sptr sfusion_receiver::make(const sfusion::ReceiverConfig& base,
                                              const KeywordSettings& keywords)
{
    return make_sink_block<sfusion_receiver>(
        "sfusion_receiver", {"frames", "soft"}, keywords, [base](const Settings& settings) {
            Listening listening = placed_for_frames(
                listening_for(sfusion::amended(base, settings), base.inputs), settings, "inputs");
            // A bad frame's soft symbols are what a combiner needs most.
            const bool show_bad = std::exchange(listening.show_bad, true);
            return frame_setup(listening, [show_bad](const Frame& frame) {
                Posts posts = frame.crc == Crc::ok || show_bad
                                  ? Posts{{frame_pdu(record_of(frame))}}
                                  : Posts{};
                posts.push_back({soft_pdu(sfusion::soft_frame_of(frame)), 1});
                return posts;
            });
        });
}

sfusion_transmitter::sptr sfusion_transmitter::make(const sfusion::Format& base,
                                                    const BurstConfig& base_burst,
                                                    const KeywordSettings& keywords)
{
    return make_burst_block<sfusion_transmitter>(
        "sfusion_transmitter", keywords, [=](const Settings& settings) {
            const sfusion::Format format = sfusion::amended(base, settings);
            const BurstConfig burst = amended(base_burst, settings);
            lora::check_rate(format.radio(), burst.rate_hz);
            const auto modulate = [=](const pmt::pmt_t& message) {
                return sfusion::modulate(format, bytes_in(message), burst.rate_hz);
            };
            return Modulator{burst, modulate};
        });
}

sfusion_combiner::sptr sfusion_combiner::make(const Config& config)
{
    const auto combiner = std::make_shared<sfusion::Combiner>(config.window_s, config.decoding);
    return gnuradio::make_block_sptr<MessageBlock<sfusion_combiner>>(
        "sfusion_combiner", [combiner](const pmt::pmt_t& message) {
            const std::optional<Record> frame = combiner->add(soft_frame_in(message));
            return frame ? Pdus{frame_pdu(*frame)} : Pdus{};
        });
}

} // namespace gr::chirphop
