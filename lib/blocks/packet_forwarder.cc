// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/output_blocks.h>

#include "blocks/message_block.h"
#include "blocks/pdu.h"
#include "blocks/soft_pdu.h"
#include "lora/modem.h"
#include "servers/forwarder.h"

namespace gr::chirphop {
namespace {

using namespace blocks;

class ForwarderBlock : public packet_forwarder
{
public:
    explicit ForwarderBlock(ForwarderConfig config)
        : gr::block("packet_forwarder", gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(0, 0, 0)),
          config_(std::move(config))
    {
        check(config_);
        message_port_register_out(port_);
        take_messages(*this, d_logger, [this](const pmt::pmt_t& message) {
            const Record frame = frame_in(message);
            // Frames come late by different amounts; the least late shows the clock best. It is
            // let slip a little, as the two clocks differ.
            const double lead_s = end_time_s(frame) - computer_time_s();
            lead_s_ = std::isnan(lead_s_) ? lead_s : std::max(lead_s, lead_s_ - 0.01);
            forwarder_->write(frame);
        });
    }

    bool start() override
    {
        const auto now_s = [this] {
            return std::isnan(lead_s_) ? std::nullopt : std::optional(computer_time_s() + lead_s_);
        };
        const auto send = [this](const Downlink& downlink) {
            Record about = lora::tx_keys_of(downlink.txpk.format);
            about.update({{"tx_time", downlink.time_s}, {"tx_freq_hz", downlink.txpk.freq_hz}});
            const Bytes& payload = downlink.txpk.payload;
            message_port_pub(port_, make_pdu(about, pmt::init_u8vector(payload.size(), payload)));
        };
        forwarder_ = std::make_unique<Forwarder>(
            config_, std::vector<double>{}, Forwarder::Radio{now_s, send}, warning_to(d_logger));
        d_logger->info("forwarding to {} as gateway {}", config_.server, forwarder_->eui());
        return true;
    }

    bool stop() override
    {
        forwarder_.reset();
        return true;
    }

private:
    static double computer_time_s()
    {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
            .count();
    }

    const pmt::pmt_t port_ = pmt::intern("downlinks");
    ForwarderConfig config_;
    std::atomic<double> lead_s_ = NAN; ///< of the radio's clock on the computer's
    std::unique_ptr<Forwarder> forwarder_;
};

} // namespace

packet_forwarder::sptr packet_forwarder::make(const ForwarderConfig& config)
{
    return gnuradio::make_block_sptr<ForwarderBlock>(config);
}

} // namespace gr::chirphop
