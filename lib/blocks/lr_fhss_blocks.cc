// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/blocks.h>
#include <gnuradio/chirphop/lr_fhss/settings.h>

#include "base/require.h"
#include "blocks/burst_source.h"
#include "blocks/message_block.h"
#include "blocks/pdu.h"
#include "blocks/stream_sink.h"
#include "lr_fhss/channel_receiver.h"
#include "lr_fhss/stages.h"
#include "receiver/channel_receiver.h"
#include "settings/table.h"

#include <random>

namespace gr::chirphop {

using namespace blocks;

namespace {

std::vector<lr_fhss::Hop> hops_for(const pmt::pmt_t& message, const lr_fhss::EncoderConfig& config)
{
    thread_local std::minstd_rand random(std::random_device{}());
    lr_fhss::Format format = config.format;
    if (config.random_hop_sequence)
        format.hop_sequence_id = static_cast<int>(random() % format.hop_sequences());
    format.hop_sequence_id =
        record_in(message).integer("tx_hop_sequence_id", format.hop_sequence_id);
    return lr_fhss::encode(format, bytes_in(message));
}

pmt::pmt_t hops_pdu(const std::vector<lr_fhss::Hop>& hops, pmt::pmt_t metadata)
{
    Bytes bits;
    std::vector<std::int32_t> sizes;
    std::vector<double> offsets_hz;
    for (const lr_fhss::Hop& hop : hops) {
        bits.insert(bits.end(), hop.bits.begin(), hop.bits.end());
        sizes.push_back(static_cast<std::int32_t>(hop.bits.size()));
        offsets_hz.push_back(hop.offset_hz);
    }
    metadata =
        pmt::dict_add(metadata, pmt::intern("hop_bits"), pmt::init_s32vector(sizes.size(), sizes));
    metadata = pmt::dict_add(metadata, pmt::intern("hop_offsets_hz"),
                             pmt::init_f64vector(offsets_hz.size(), offsets_hz));
    return pmt::cons(metadata, pmt::init_u8vector(bits.size(), bits));
}

std::vector<lr_fhss::Hop> hops_in(const pmt::pmt_t& message)
{
    constexpr std::size_t max_bits = 4096;
    const pmt::pmt_t sizes =
        pmt::dict_ref(metadata_of(message), pmt::intern("hop_bits"), pmt::PMT_NIL);
    const pmt::pmt_t offsets =
        pmt::dict_ref(metadata_of(message), pmt::intern("hop_offsets_hz"), pmt::PMT_NIL);
    require(pmt::is_s32vector(sizes) && pmt::is_f64vector(offsets) &&
                pmt::length(sizes) == pmt::length(offsets),
            "the message holds no hops: it needs 'hop_bits' (s32) and 'hop_offsets_hz' (f64), of "
            "one length");
    const Bytes bits = bytes_in(message);
    require(bits.size() <= max_bits, "a frame has at most {} bits", max_bits);
    std::vector<lr_fhss::Hop> hops;
    auto next = bits.begin();
    for (const std::int32_t size : pmt::s32vector_elements(sizes)) {
        require(size > 0 && size <= bits.end() - next, "'hop_bits' does not fit the bits");
        hops.push_back({{next, next + size}, pmt::f64vector_ref(offsets, hops.size())});
        next += size;
    }
    return hops;
}

lr_fhss::EncoderConfig amended_encoder(const lr_fhss::EncoderConfig& base, const Settings& settings)
{
    return {lr_fhss::amended(base.format, settings),
            base.random_hop_sequence && !settings.has("hop_sequence_id")};
}

} // namespace

lr_fhss_receiver::sptr lr_fhss_receiver::make(const lr_fhss::ReceiverConfig& base,
                                              const KeywordSettings& keywords)
{
    return make_sink_block<lr_fhss_receiver>(
        "lr_fhss_receiver", {"frames"}, keywords, [base](const Settings& settings) {
            return frame_setup(placed_for_frames(
                listening_for(lr_fhss::amended(base, settings), base.antennas), settings));
        });
}

lr_fhss_header_acquirer::sptr lr_fhss_header_acquirer::make(const lr_fhss::ReceiverConfig& base,
                                                            const KeywordSettings& keywords)
{
    return make_sink_block<lr_fhss_header_acquirer>(
        "lr_fhss_header_acquirer", {"bursts"}, keywords, [base](const Settings& settings) {
            const lr_fhss::ReceiverConfig config = lr_fhss::amended_acquirer(base, settings);
            Listening all = placed(listening_for(config, base.antennas), settings);
            table::read("antennas", settings, all);
            const auto make = [config](const Listening& listening) {
                return lr_fhss::HeaderAcquirer(
                    lr_fhss::config_for(config, listening.modems.front(), listening));
            };
            return setup_of(all, make, [](const lr_fhss::Burst& burst) {
                return Posts{{samples_pdu(burst.about, burst.samples)}};
            });
        });
}

lr_fhss_payload_demodulator::sptr lr_fhss_payload_demodulator::make(lr_fhss::Demodulation base,
                                                                    const KeywordSettings& keywords)
{
    return make_message_block<lr_fhss_payload_demodulator>(
        "lr_fhss_payload_demodulator", keywords, [base](const Settings& settings) {
            const lr_fhss::Demodulation demodulation = settings.choice("demodulation", base);
            return [demodulation](const pmt::pmt_t& message) {
                const lr_fhss::SoftFrame soft = lr_fhss::demodulate_burst(
                    {record_in(message), samples_in(message)}, demodulation);
                return Pdus{make_pdu(soft.about, pmt::init_f32vector(soft.bits.size(), soft.bits))};
            };
        });
}

lr_fhss_viterbi_decoder::sptr lr_fhss_viterbi_decoder::make(const Config& base,
                                                            const KeywordSettings& keywords)
{
    return make_message_block<lr_fhss_viterbi_decoder>(
        "lr_fhss_viterbi_decoder", keywords, [base](const Settings& settings) {
            const bool show_bad = settings.flag("show_bad").value_or(base.show_bad);
            return [show_bad](const pmt::pmt_t& message) {
                require(pmt::is_f32vector(vector_of(message)),
                        "the message holds no soft bits: send a PDU of f32");
                const Record frame = lr_fhss::decode_soft_frame(
                    {record_in(message), pmt::f32vector_elements(vector_of(message))});
                return frame.text("crc") == "ok" || show_bad ? Pdus{frame_pdu(frame)} : Pdus{};
            };
        });
}

lr_fhss_transmitter::sptr lr_fhss_transmitter::make(const lr_fhss::EncoderConfig& base,
                                                    const BurstConfig& base_burst,
                                                    const KeywordSettings& keywords)
{
    return make_burst_block<lr_fhss_transmitter>(
        "lr_fhss_transmitter", keywords, [=](const Settings& settings) {
            const lr_fhss::EncoderConfig config = amended_encoder(base, settings);
            const BurstConfig burst = amended(base_burst, settings);
            lr_fhss::check_rate(config.format, burst.rate_hz);
            const auto modulate = [=](const pmt::pmt_t& message) {
                return lr_fhss::modulate(hops_for(message, config), burst.rate_hz);
            };
            return Modulator{burst, modulate};
        });
}

lr_fhss_encoder::sptr lr_fhss_encoder::make(const lr_fhss::EncoderConfig& base,
                                            const KeywordSettings& keywords)
{
    return make_message_block<lr_fhss_encoder>(
        "lr_fhss_encoder", keywords, [base](const Settings& settings) {
            return [config = amended_encoder(base, settings)](const pmt::pmt_t& message) {
                return Pdus{hops_pdu(hops_for(message, config), metadata_of(message))};
            };
        });
}

lr_fhss_modulator::sptr lr_fhss_modulator::make(const BurstConfig& base,
                                                const KeywordSettings& keywords)
{
    return make_burst_block<lr_fhss_modulator>(
        "lr_fhss_modulator", keywords, [base](const Settings& settings) {
            const BurstConfig burst = amended(base, settings);
            const auto modulate = [burst](const pmt::pmt_t& message) {
                return lr_fhss::modulate(hops_in(message), burst.rate_hz);
            };
            return Modulator{burst, modulate};
        });
}

} // namespace gr::chirphop
