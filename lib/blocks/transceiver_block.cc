// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/transceiver_block.h>

#include "blocks/burst_source.h"
#include "blocks/message_block.h"
#include "blocks/pdu.h"

#include <gnuradio/sync_block.h>

namespace gr::chirphop {
namespace {

using namespace blocks;
using SharedStation = std::shared_ptr<StreamTransceiver>;

/// Without timestamps, a burst may take this long through the flowgraph and the radio.
constexpr double untimed_slack_s = 0.5;
/// The channel is looked at this often.
constexpr double look_interval_s = 0.005;

/// The half that has the messages, and that decides when to send unless the output is continuous.
class ListeningHalf : public gr::sync_block
{
public:
    ListeningHalf(SharedStation station, const Listening& listening, bool gives_bursts)
        : gr::sync_block("transceiver", gr::io_signature::make(1, 1, sizeof(gr_complex)),
                         gr::io_signature::make(0, 0, 0)),
          station_(std::move(station)), protocols_(listening.protocols), gives_bursts_(gives_bursts)
    {
        for (const char* port : {"frames", "sent", "busy", "bursts"})
            message_port_register_out(pmt::intern(port));
        take_messages(*this, d_logger, [this](const pmt::pmt_t& message) {
            const Bytes payload = bytes_in(message);
            if (!station_->offer(payload))
                tell({payload, gateway::SendResult::Error::full,
                      "too many payloads wait: send the next when one has been sent"});
            tell_results();
        });
    }

    int work(int count, gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override
    {
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, count, pmt::intern("rx_time"));
        for (const gr::tag_t& tag : tags)
            if (tag.offset > nitems_read(0)) {
                count = std::min(count, static_cast<int>(tag.offset - nitems_read(0)));
            } else {
                station_->set_time(timestamp_in(tag.value));
                has_time_ = true;
            }
        for (const Frame& frame : station_->receive(static_cast<const Sample*>(inputs[0]), count))
            publish("frames", frame_pdu(record_of(frame, protocols_)));
        if (const bool is_busy = station_->is_busy(); std::exchange(was_busy_, is_busy) != is_busy)
            publish("busy", pmt::cons(pmt::intern("busy"), pmt::from_bool(is_busy)));
        if (gives_bursts_)
            pass_on_burst();
        tell_results();
        return count;
    }

private:
    void publish(const char* port, const pmt::pmt_t& message)
    {
        message_port_pub(pmt::intern(port), message);
    }

    void pass_on_burst()
    {
        const std::optional<StreamTransceiver::Burst> burst =
            station_->take_burst(has_time_ ? 0 : untimed_slack_s);
        if (!burst)
            return;
        const pmt::pmt_t about = has_time_ ? pmt::dict_add(pmt::make_dict(), pmt::intern("tx_time"),
                                                           uhd_time(burst->start))
                                           : pmt::make_dict();
        publish("bursts", pmt::cons(about, pmt::make_any(burst->waveform)));
    }

    void tell(const gateway::SendResult& result)
    {
        if (result.error != gateway::SendResult::Error::none)
            d_logger->warn("a payload was not sent: {}", result.reason);
        publish("sent", frame_pdu(gateway::record_of(result)));
    }

    void tell_results()
    {
        for (const gateway::SendResult& result : station_->take_results())
            tell(result);
    }

    SharedStation station_;
    std::vector<Protocol> protocols_;
    bool gives_bursts_;
    bool has_time_ = false;
    bool was_busy_ = false;
};

class EndlessHalf : public gr::sync_block
{
public:
    EndlessHalf(SharedStation station, double rate_hz)
        : gr::sync_block("transceiver_output", gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(gr_complex))),
          station_(std::move(station)),
          step_(static_cast<int>(std::ceil(look_interval_s * rate_hz)))
    {
    }

    int work(int count, gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& outputs) override
    {
        count = std::min(count, step_);
        station_->transmit(static_cast<Sample*>(outputs[0]), count);
        return count;
    }

private:
    SharedStation station_;
    int step_;
};

class BurstHalf : virtual public steerable_block
{
};

class TransceiverBlock : public transceiver
{
public:
    TransceiverBlock(const StreamTransceiverConfig& config, bool is_continuous)
        : gr::hier_block2("transceiver", gr::io_signature::make(1, 1, sizeof(gr_complex)),
                          gr::io_signature::make(1, 1, sizeof(gr_complex))),
          station_(std::make_shared<StreamTransceiver>(config))
    {
        const double rate_hz = config.listening.rate_hz;
        const auto listening =
            gnuradio::make_block_sptr<ListeningHalf>(station_, config.listening, !is_continuous);
        connect(self(), 0, listening, 0);
        message_port_register_hier_in(pmt::intern("in"));
        msg_connect(self(), "in", listening, "in");
        for (const char* port : {"frames", "sent", "busy"}) {
            message_port_register_hier_out(pmt::intern(port));
            msg_connect(listening, port, self(), port);
        }
        if (is_continuous) {
            connect(gnuradio::make_block_sptr<EndlessHalf>(station_, rate_hz), 0, self(), 0);
            return;
        }
        const auto bursts = make_burst_block<BurstHalf>(
            "transceiver_output", {}, [rate_hz](const Settings& /*none*/) {
                return Modulator{{rate_hz, 1, burst_tail_s}, [](const pmt::pmt_t& message) {
                                     return boost::any_cast<Waveform>(
                                         pmt::any_ref(pmt::cdr(message)));
                                 }};
            });
        msg_connect(listening, "bursts", bursts, "in");
        connect(bursts, 0, self(), 0);
    }

    bool send(Bytes payload) override { return station_->offer(std::move(payload)); }

private:
    SharedStation station_;
};

} // namespace

transceiver::sptr transceiver::make(const KeywordSettings& keywords)
{
    const auto [config, is_continuous] = read_all(keywords, [](const Settings& settings) {
        return std::pair(transceiver_config_from(settings),
                         settings.flag("continuous").value_or(false));
    });
    return gnuradio::make_block_sptr<TransceiverBlock>(config, is_continuous);
}

} // namespace gr::chirphop
