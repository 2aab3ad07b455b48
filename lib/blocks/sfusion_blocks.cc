// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/sfusion/blocks.h>
#include <gnuradio/chirphop/sfusion/settings.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "base/require.h"
#include "blocks/burst_source.h"
#include "blocks/message_block.h"
#include "blocks/soft_pdu.h"
#include "blocks/stream_sink.h"
#include "receiver/channel_receiver.h"
#include "receiver/combiner.h"
#include "sfusion/coding/copy_code.h"

namespace gr::chirphop {

using namespace blocks;

namespace {

/// A received frame's soft symbols, with its record and the key `length`.
lora::SoftFrame soft_frame_of(const Frame& frame)
{
    Record about = record_of(frame).without({"payload", "crc", "refusal", "repaired", "copies"});
    about.set("length", static_cast<std::int64_t>(frame.payload.size()));
    return {about, std::get<SfusionDetails>(frame.details).soft};
}

/// The reverse. All its keys are kept as they are, among the frame's own.
Frame copy_of(lora::SoftFrame soft, const CopyCode& code)
{
    constexpr float max_soft_value = 1e4;
    for (lora::SoftSymbol& symbol : soft.symbols)
        for (float& value : symbol)
            value = std::isnan(value) ? 0 : std::clamp(value, -max_soft_value, max_soft_value);
    const Record& about = soft.about;
    const int length = about.integer("length");
    require(length >= 0 && length <= lora::max_payload_bytes, "'length' must be 0 to {}",
            lora::max_payload_bytes);
    Frame copy;
    copy.payload.resize(length);
    copy.time_s = about.number("time_s", 0);
    copy.freq_hz = about.number("freq_hz", 0);
    copy.bw_hz = about.number("bw_hz", sfusion::Format{}.bw_hz);
    copy.snr_db = about.number("snr_db", 0);
    copy.own_keys = about.without({"length", "modem", "payload", "crc", "repaired"});
    copy.copy = std::make_shared<SoftCopy>(SoftCopy{std::move(soft.symbols)});
    code.read_details(about, copy);
    return copy;
}

Record record_with_receivers(const Combiner::Combined& combined)
{
    // A record cannot claim more than this, so that the sum does not overflow.
    constexpr int max_receivers = 1000;
    std::int64_t receivers = 0;
    for (const Frame& copy : combined.copies)
        receivers += std::clamp(std::get<SfusionDetails>(copy.details).receivers, 1, max_receivers);
    const Frame& frame = combined.frame;
    Record record{
        {"modem", frame.modem()}, {"payload", frame.payload}, {"crc", name_of(frame.crc)}};
    record.update(frame.own_keys);
    record.update(
        {{"repaired", std::get<SfusionDetails>(frame.details).repaired}, {"receivers", receivers}});
    return record;
}

} // namespace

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
                posts.push_back({soft_pdu(soft_frame_of(frame)), 1});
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
    require(config.window_s >= 0, "the window must not be negative");
    const std::shared_ptr<const CopyCode> code = sfusion::copy_code(config.decoding);
    const auto combiner = std::make_shared<Combiner>(
        CopyCodes{{"sfusion", code}}, Combiner::Config{config.window_s, config.window_s, true});
    // A message does not say whose it is, so each counts as another site's.
    const auto messages = std::make_shared<std::int64_t>();
    return gnuradio::make_block_sptr<MessageBlock<sfusion_combiner>>(
        "sfusion_combiner", [=](const pmt::pmt_t& message) {
            const auto combined =
                combiner->add(copy_of(soft_frame_in(message), *code), std::to_string(++*messages));
            return combined ? Pdus{frame_pdu(record_with_receivers(*combined))} : Pdus{};
        });
}

} // namespace gr::chirphop
