// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/blocks.h>
#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lora/settings.h>

#include "blocks/message_block.h"
#include "blocks/soft_pdu.h"
#include "blocks/stream_sink.h"
#include "lora/channels.h"
#include "lora/coding/copy_code.h"
#include "receiver/channel_receiver.h"
#include "receiver/combiner.h"

namespace gr::chirphop {

using namespace blocks;

lora_receiver::sptr lora_receiver::make(const lora::ReceiverConfig& base,
                                        const KeywordSettings& keywords)
{
    return make_sink_block<lora_receiver>(
        "lora_receiver", {"frames"}, keywords, [base](const Settings& settings) {
            return frame_setup(placed_for_frames(
                listening_for(lora::amended(base, settings), base.antennas), settings));
        });
}

lora_preamble_detector::sptr lora_preamble_detector::make(const lora::ReceiverConfig& base,
                                                          const KeywordSettings& keywords)
{
    return make_sink_block<lora_preamble_detector>(
        "lora_preamble_detector", {"bursts"}, keywords, [base](const Settings& settings) {
            const lora::ReceiverConfig config = lora::amended_detector(base, settings);
            const lora::Extraction extraction{settings.flag("sync_only").value_or(false),
                                              settings.integer("data_symbols")};
            const auto make = [=](const Listening& listening) {
                lora::ReceiverConfig own = with_input_of(listening, config);
                own.channels = lora::converted<lora::Channel>(listening.modems.front().channels);
                return lora::BurstDetector(own, extraction);
            };
            return setup_of(placed(listening_for(config, 1), settings), make,
                            [](const lora::Burst& burst) {
                                return Posts{{samples_pdu(burst.about, burst.samples)}};
                            });
        });
}

lora_demodulator::sptr lora_demodulator::make(const lora::Framing& base_framing,
                                              const lora::DemodulatorConfig& base,
                                              const KeywordSettings& keywords)
{
    return make_message_block<lora_demodulator>(
        "lora_demodulator", keywords, [=](const Settings& settings) {
            const lora::Framing framing = lora::amended(base_framing, settings);
            const lora::DemodulatorConfig config = lora::amended(base, settings);
            framing.check();
            config.check();
            return [=](const pmt::pmt_t& message) {
                const lora::Burst burst{record_in(message), samples_in(message)};
                const std::optional<lora::SoftFrame> soft =
                    lora::demodulate_burst(burst, framing, config);
                return soft ? Pdus{soft_pdu(*soft)} : Pdus{};
            };
        });
}

lora_decoder::sptr lora_decoder::make(const Config& base, const KeywordSettings& keywords)
{
    return make_message_block<lora_decoder>(
        "lora_decoder", keywords, [base](const Settings& settings) {
            const Config config{lora::amended(base.framing, settings),
                                settings.choice("decoding", base.decoding),
                                settings.flag("show_bad").value_or(base.show_bad)};
            config.framing.check();
            return [config](const pmt::pmt_t& message) {
                const std::optional<Frame> frame = lora::decode_soft_frame(
                    soft_frame_in(message), config.framing, config.decoding);
                const bool is_shown = frame && (frame->crc != Crc::bad || config.show_bad);
                return is_shown ? Pdus{frame_pdu(record_of(*frame))} : Pdus{};
            };
        });
}

lora_combiner::sptr lora_combiner::make(const lora::Framing& base, const KeywordSettings& keywords)
{
    return make_message_block<
        lora_combiner>("lora_combiner", keywords, [base](const Settings& settings) {
        const lora::Framing framing = lora::amended(base, settings);
        framing.check();
        const auto combiner = std::make_shared<Combiner>(CopyCodes{{"lora", lora::copy_code()}});
        // A message does not say whose it is, so each counts as another site's.
        const auto messages = std::make_shared<std::int64_t>();
        return [=](const pmt::pmt_t& message) {
            const std::optional<Frame> frame = lora::decode_soft_frame(
                soft_frame_in(message), framing, lora::Decoding::list, true);
            if (frame && frame->copy) {
                const auto combined = combiner->add(*frame, std::to_string(++*messages));
                return combined ? Pdus{frame_pdu(record_of(combined->frame))} : Pdus{};
            }
            const bool is_new = frame && frame->crc != Crc::bad && combiner->admit(*frame);
            return is_new ? Pdus{frame_pdu(record_of(*frame))} : Pdus{};
        };
    });
}

} // namespace gr::chirphop
