// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "blocks/input_clock.h"
#include "blocks/live_settings.h"
#include "blocks/receiver_setup.h"

#include <gnuradio/io_signature.h>

namespace gr::chirphop::blocks {

/// Feeds a block's input streams to a modem, and publishes what that gives.
///
/// A change of settings makes a new modem, in the thread that asks for it, so that the asker gets
/// any error. The block's own thread ends the old modem and goes on with the new one.
///
/// A block learns that its input has ended only if it is called once more. So it leaves the last
/// sample in the buffer, and takes it when the source is done.
class StreamSink : virtual public receiver_block
{
public:
    using Configure = std::function<ReceiverSetup(const Settings&)>;
    using Ports = std::vector<std::string>;

    StreamSink(const Ports& ports, const KeywordSettings& keywords, Configure configure);

    void set(const KeywordSettings& changes) override;
    Counters counters() const override;

    void forecast(int outputs, gr_vector_int& required) override;
    int general_work(int outputs, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& out) override;

private:
    struct Successor {
        std::unique_ptr<RunningModem> modem; ///< null while no channel can be received
        double rate_hz;
        std::optional<Timestamp> start_time{}; ///< of the input
    };

    static Successor successor_for(const ReceiverSetup& setup, const Listening& listening);
    ReceiverSetup setup_for(const KeywordSettings& keywords) const;
    ReceiverSetup setup_for(const KeywordSettings& keywords, const Tuning& tuning) const;

    /// Leaves out the channels that lie outside the input, with a warning. If that is all of them,
    /// it throws unless it `may_pause`.
    Successor start_what_fits(const ReceiverSetup& setup, bool may_pause) const;

    /// Makes a successor for the tuning of now, or pauses. The mutex is held.
    void retune();

    void follow(const std::vector<gr::tag_t>& tags);
    void hand_over();
    void end_modem();
    void publish(const Posts& posts);

    Configure configure_;
    std::vector<pmt::pmt_t> ports_;
    int inputs_ = 1;

    mutable std::mutex mutex_; ///< for the next four
    KeywordSettings keywords_;
    RadioTuning tuning_;
    std::optional<Successor> successor_;
    Counters counters_;

    std::unique_ptr<RunningModem> modem_;
    Counters earlier_counters_; ///< of the modems that have ended
    InputClock clock_;
    bool has_ended_ = false;
};

template <typename Interface>
class SinkBlock : public Interface, public StreamSink
{
public:
    SinkBlock(const std::string& name, const Ports& ports, const KeywordSettings& keywords,
              const Configure& configure)
        : gr::block(name, gr::io_signature::make(1, 1, sizeof(gr_complex)),
                    gr::io_signature::make(0, 0, 0)),
          StreamSink(ports, keywords, configure)
    {
    }
};

template <typename Interface>
std::shared_ptr<Interface> make_sink_block(const std::string& name, const StreamSink::Ports& ports,
                                           const KeywordSettings& keywords,
                                           const StreamSink::Configure& configure)
{
    return gnuradio::make_block_sptr<SinkBlock<Interface>>(name, ports, keywords, configure);
}

} // namespace gr::chirphop::blocks
