// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/output_blocks.h>

#include <gnuradio/chirphop/gateway/server.h>

#include "blocks/message_block.h"
#include "blocks/pdu.h"
#include "servers/semtech.h"

namespace gr::chirphop {
namespace {

using namespace blocks;

class ForwarderBlock : public packet_forwarder
{
public:
    explicit ForwarderBlock(const ForwarderConfig& config)
        : gr::block("packet_forwarder", gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(0, 0, 0)),
          policy_(gateway::policy_of(config)), connect_(gateway::semtech_forwarder(config))
    {

        message_port_register_out(port_);
        take_messages(*this, d_logger, [this](const pmt::pmt_t& message) {
            const Record frame = frame_in(message);
            // Frames come late by different amounts; the least late shows the clock best. It is
            // let slip a little, as the two clocks differ.
            const double lead_s = gateway::uplink_of(frame).end.seconds() - computer_time_s();
            lead_s_ = std::isnan(lead_s_) ? lead_s : std::max(lead_s, lead_s_ - 0.01);
            forwarder_->send_uplink(frame);
        });
    }

    bool start() override
    {
        const auto now_s = [this] {
            return std::isnan(lead_s_) ? std::nullopt : std::optional(computer_time_s() + lead_s_);
        };
        const auto send = [this](const gateway::Downlink& downlink) {
            Record about = downlink.request.transmitter.tx_keys;
            if (!about.has("tx_sf"))
                throw std::runtime_error("this block gives only LoRa downlinks");
            about.update({{"tx_time", downlink.time_s}, {"tx_freq_hz", downlink.request.freq_hz}});
            const Bytes& payload = downlink.request.payload;
            message_port_pub(port_, make_pdu(about, pmt::init_u8vector(payload.size(), payload)));
        };
        downlinks_ = std::make_unique<gateway::DownlinkScheduler>(
            policy_, gateway::DownlinkScheduler::Radio{now_s, send}, warning_to(d_logger));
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
    static double computer_time_s()
    {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
            .count();
    }

    const pmt::pmt_t port_ = pmt::intern("downlinks");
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
