// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/burst_config.h>
#include <gnuradio/chirphop/waveform.h>

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>

#include <deque>

namespace gr::chirphop::blocks {

/// Turns each message into a tagged burst of samples.
class BurstSource : virtual public gr::block
{
public:
    using Modulate = std::function<Waveform(const pmt::pmt_t&)>;

    BurstSource(const BurstConfig& config, const Modulate& modulate);

    int general_work(int outputs, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& out) override;

private:
    struct Burst {
        Waveform waveform;
        pmt::pmt_t time;
        double freq_hz;     ///< 0 leaves the radio as it is
        pmt::pmt_t command; ///< for gr-uhd to carry out first, or nil
    };

    BurstConfig config_;
    std::deque<Burst> queue_;
    std::int64_t sent_ = 0; ///< of the first burst in the queue
};

template <typename Interface>
class BurstBlock : public Interface, public BurstSource
{
public:
    BurstBlock(const std::string& name, const BurstConfig& config, const Modulate& modulate)
        : gr::block(name, gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(1, 1, sizeof(gr_complex))),
          BurstSource(config, modulate)
    {
    }
};

} // namespace gr::chirphop::blocks
