// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/burst_config.h>
#include <gnuradio/chirphop/waveform.h>

#include "blocks/live_settings.h"

#include <gnuradio/io_signature.h>

#include <deque>

namespace gr::chirphop::blocks {

/// The rate, the amplitude and the gaps, with the changes that the settings name.
BurstConfig amended(BurstConfig config, const Settings& settings);

/// Silence after a burst, which pushes its end through a radio's filters.
constexpr double burst_tail_s = 0.0005;

/// How a transmitter turns a message into samples.
struct Modulator {
    BurstConfig burst;
    std::function<Waveform(const pmt::pmt_t&)> modulate;
};

/// Turns each message into a tagged burst of samples, with the settings of the moment it arrives.
class BurstSource : virtual public steerable_block
{
public:
    using Configure = LiveSettings<Modulator>::Configure;

    BurstSource(const KeywordSettings& keywords, Configure configure);

    void set(const KeywordSettings& changes) override { settings_.set(changes); }

    int general_work(int outputs, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& out) override;

private:
    struct Burst {
        Waveform waveform;
        BurstConfig config;
        pmt::pmt_t time;
        double freq_hz;     ///< 0 leaves the radio as it is
        pmt::pmt_t command; ///< for gr-uhd to carry out first, or nil
    };

    LiveSettings<Modulator> settings_;
    std::deque<Burst> queue_;
    std::int64_t sent_ = 0; ///< of the first burst in the queue
};

template <typename Interface>
class BurstBlock : public Interface, public BurstSource
{
public:
    BurstBlock(const std::string& name, const KeywordSettings& keywords, const Configure& configure)
        : gr::block(name, gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(1, 1, sizeof(gr_complex))),
          BurstSource(keywords, configure)
    {
    }
};

template <typename Interface>
std::shared_ptr<Interface> make_burst_block(const std::string& name,
                                            const KeywordSettings& keywords,
                                            const BurstSource::Configure& configure)
{
    return gnuradio::make_block_sptr<BurstBlock<Interface>>(name, keywords, configure);
}

} // namespace gr::chirphop::blocks
