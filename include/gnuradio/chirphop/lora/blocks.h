// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The LoRa blocks. docs/blocks.md lists the keys of each kind of PDU.

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/burst_config.h>
#include <gnuradio/chirphop/lora/config.h>
#include <gnuradio/chirphop/steerable_block.h>

namespace gr::chirphop {

/// The complete receiver. Inputs: each antenna's samples. Message output `frames`: a PDU for each
/// frame, with the frame record as its metadata. The last frames come out when the input ends.
class CHIRPHOP_API lora_receiver : virtual public receiver_block, virtual public chirp_block
{
public:
    using sptr = std::shared_ptr<lora_receiver>;
    static sptr make(const lora::ReceiverConfig& base, const KeywordSettings& keywords = {});
};

/// The complete transmitter. Message input `in`: PDUs of bytes, whose `tx_` keys override the
/// format. Output: bursts tagged `tx_sob`, `tx_eob`, `packet_len` and, if the PDU has it,
/// `tx_time`.
class CHIRPHOP_API lora_transmitter : virtual public chirp_block
{
public:
    using sptr = std::shared_ptr<lora_transmitter>;
    static sptr make(const lora::Format& base, const BurstConfig& base_burst,
                     const KeywordSettings& keywords = {});
};

/// First receiver stage. Input: samples. Message output `bursts`: each frame's samples.
///
/// It decodes each frame, to know where that ends and to refine its estimates. With the keyword
/// `sync_only` it reads nothing after the SFD, and gives `data_symbols` symbols for each preamble.
class CHIRPHOP_API lora_preamble_detector : virtual public receiver_block,
                                            virtual public chirp_block
{
public:
    using sptr = std::shared_ptr<lora_preamble_detector>;
    static sptr make(const lora::ReceiverConfig& base, const KeywordSettings& keywords = {});
};

/// Second receiver stage (Xu et al. 2022, section 3). Messages: bursts `in`, soft symbols `out`.
class CHIRPHOP_API lora_demodulator : virtual public steerable_block
{
public:
    using sptr = std::shared_ptr<lora_demodulator>;
    static sptr make(const lora::Framing& base_framing, const lora::DemodulatorConfig& base,
                     const KeywordSettings& keywords = {});
};

/// Third receiver stage (Xu et al. 2022, section 4). Messages: soft or hard symbols `in`, frames
/// `out`.
class CHIRPHOP_API lora_decoder : virtual public steerable_block
{
public:
    struct Config {
        lora::Framing framing;
        lora::Decoding decoding = lora::Decoding::list;
        bool show_bad = false;
    };

    using sptr = std::shared_ptr<lora_decoder>;
    static sptr make(const Config& base, const KeywordSettings& keywords = {});
};

/// A third stage that also adds up frames that fail, if they are copies of one another. Messages:
/// the soft symbols of any number of demodulators `in`, and each good frame once `out`.
class CHIRPHOP_API lora_combiner : virtual public steerable_block
{
public:
    using sptr = std::shared_ptr<lora_combiner>;
    static sptr make(const lora::Framing& base, const KeywordSettings& keywords = {});
};

/// First transmitter stage. Messages: bytes `in`, symbols `out`.
class CHIRPHOP_API lora_encoder : virtual public chirp_block
{
public:
    using sptr = std::shared_ptr<lora_encoder>;
    static sptr make(const lora::Format& base, const KeywordSettings& keywords = {});
};

/// Second transmitter stage. Message input `in`: symbols, with the format in their `tx_` keys.
/// Output: as lora_transmitter's.
class CHIRPHOP_API lora_modulator : virtual public steerable_block
{
public:
    using sptr = std::shared_ptr<lora_modulator>;
    static sptr make(const BurstConfig& base, const KeywordSettings& keywords = {});
};

} // namespace gr::chirphop
