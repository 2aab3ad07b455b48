// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The SFusion blocks (Chen et al. 2025). docs/blocks.md lists the keys of each kind of PDU.

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/burst_config.h>
#include <gnuradio/chirphop/sfusion/receiver.h>
#include <gnuradio/chirphop/steerable_block.h>

namespace gr::chirphop {

/// Inputs: samples of each receiver. Message outputs: `frames`, and `soft`, which has the soft
/// symbols of every frame whose header was read, for an sfusion_combiner.
class CHIRPHOP_API sfusion_receiver : virtual public receiver_block, virtual public chirp_block
{
public:
    using sptr = std::shared_ptr<sfusion_receiver>;
    static sptr make(const sfusion::ReceiverConfig& base, const KeywordSettings& keywords = {});
};

/// Message input `in`: PDUs of bytes. Output: as lora_transmitter's.
class CHIRPHOP_API sfusion_transmitter : virtual public chirp_block
{
public:
    using sptr = std::shared_ptr<sfusion_transmitter>;
    static sptr make(const sfusion::Format& base, const BurstConfig& base_burst,
                     const KeywordSettings& keywords = {});
};

/// Adds up the soft symbols that several receivers have of one frame, and decodes the sum.
/// Messages: soft symbols `in`, and each frame once `out`.
class CHIRPHOP_API sfusion_combiner : virtual public gr::block
{
public:
    struct Config {
        double window_s = sfusion::default_window_s;
        lora::Decoding decoding = lora::Decoding::list;
    };

    using sptr = std::shared_ptr<sfusion_combiner>;
    static sptr make(const Config& config);
};

} // namespace gr::chirphop
