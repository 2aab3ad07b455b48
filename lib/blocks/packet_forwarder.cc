// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/output_blocks.h>

#include <gnuradio/chirphop/gateway/server.h>

#include "blocks/message_block.h"
#include "blocks/pdu.h"
#include "modems/fsk.h"
#include "receiver/own_transmissions.h"
#include "servers/semtech.h"

namespace gr::chirphop {
namespace {

using namespace blocks;

/// Frames come late by different amounts, and the least late shows the radio's clock best. That is
/// let slip with each frame, as the two clocks differ. A frame that seems much later starts it
/// anew, since the clock may have been set back.
constexpr double lead_slip_s = 0.01;
constexpr double max_lateness_s = 0.5;

class ForwarderBlock : public packet_forwarder
{
public:
    explicit ForwarderBlock(const ForwarderConfig& config)
        : gr::block("packet_forwarder", gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(0, 0, 0)),
          policy_(gateway::policy_of(config)), connect_(gateway::semtech_forwarder(config))
    {

        message_port_register_out(port_);
        message_port_register_out(fsk_port_);
        take_messages(*this, d_logger,
                      [this](const pmt::pmt_t& message) { forward(frame_in(message)); });
    }

    bool start() override
    {
        gateway::DownlinkScheduler::Radio radio{
            [this] {
                return std::isnan(lead_s_) ? std::nullopt
                                           : std::optional(computer_time_s() + lead_s_);
            },
            [this](const gateway::Downlink& downlink) { send(downlink); }};
        // An FSK Transmitter takes no format from its messages.
        radio.can_send = [has_fsk = !pmt::is_null(message_subscribers(fsk_port_))](
                             const Transmitter& transmitter) {
            return is_lora(transmitter) ||
                   (has_fsk && transmitter.mode == fsk::transmitter_for({}).mode);
        };
        downlinks_ =
            std::make_unique<gateway::DownlinkScheduler>(policy_, radio, warning_to(d_logger));
        forwarder_ = connect_({*downlinks_, {}, warning_to(d_logger)});
        d_logger->info("forwarding to {}", forwarder_->description());
        return true;
    }

    bool stop() override
    {
        forwarder_.reset();
        downlinks_.reset();
        return true;
    }

private:
    static bool is_lora(const Transmitter& transmitter) { return transmitter.tx_keys.has("tx_sf"); }

    void forward(const Record& record)
    {
        const double end_s = gateway::uplink_of(record).end.seconds();
        const double lead_s = end_s - computer_time_s();
        lead_s_ =
            lead_s > lead_s_ - max_lateness_s ? std::max(lead_s, lead_s_ - lead_slip_s) : lead_s;
        Frame frame{record.bytes("payload"), from_name<Crc>(record.text("crc"))};
        frame.duration_s = record.number("duration_s");
        frame.time_s = end_s - frame.duration_s;
        if (!own_.includes(frame))
            forwarder_->send_uplink(record);
    }

    void send(const gateway::Downlink& downlink)
    {
        const gateway::DownlinkRequest& request = downlink.request;
        Record about = request.transmitter.tx_keys;
        about.update({{"tx_time", downlink.time_s}, {"tx_freq_hz", request.freq_hz}});
        own_.add(downlink.time_s, downlink.end_s, request.payload);
        message_port_pub(
            is_lora(request.transmitter) ? port_ : fsk_port_,
            make_pdu(about, pmt::init_u8vector(request.payload.size(), request.payload)));
    }

    static double computer_time_s()
    {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
            .count();
    }

    const pmt::pmt_t port_ = pmt::intern("downlinks");
    const pmt::pmt_t fsk_port_ = pmt::intern("fsk_downlinks");
    OwnTransmissions own_;
    gateway::DownlinkPolicy policy_;
    gateway::ServerFactory connect_;
    std::atomic<double> lead_s_ = NAN; ///< of the radio's clock on the computer's
    std::unique_ptr<gateway::DownlinkScheduler> downlinks_;
    std::unique_ptr<gateway::Server> forwarder_;
};

} // namespace

packet_forwarder::sptr packet_forwarder::make(const ForwarderConfig& config)
{
    return gnuradio::make_block_sptr<ForwarderBlock>(config);
}

} // namespace gr::chirphop
