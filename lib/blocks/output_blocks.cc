#include <gnuradio/chirphop/output_blocks.h>

#include "blocks/message_block.h"
#include "blocks/pdu.h"
#include "blocks/soft_pdu.h"
#include "io/file_outputs.h"
#include "io/forwarder.h"
#include "io/frame_recorder.h"
#include "io/mqtt.h"
#include "io/outlet.h"

#include <gnuradio/sync_block.h>

namespace gr::chirphop {
namespace {

using namespace blocks;

io::Report warning_to(const gr::logger_ptr& logger)
{
    return [logger](const std::string& text) { logger->warn("{}", text); };
}

/// Gives frames to an output while the flowgraph runs.
template <typename Interface>
class OutputBlock : public Interface
{
public:
    OutputBlock(const std::string& name, io::Output output)
        : gr::block(name, gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0)),
          output_(std::move(output))
    {
        take_messages(*this, this->d_logger,
                      [this](const pmt::pmt_t& message) { outlet_->write(frame_in(message)); });
    }

    bool start() override
    {
        outlet_ = std::make_unique<io::Outlet>(output_, warning_to(this->d_logger));
        return true;
    }

    bool stop() override
    {
        outlet_.reset();
        return true;
    }

private:
    io::Output output_;
    std::unique_ptr<io::Outlet> outlet_;
};

/// Frames come after their samples, the last ones after the stream's end. So the samples go to a
/// block of their own, and the frames to one that lasts as long as they come.
class SampleKeeper : public gr::sync_block
{
public:
    explicit SampleKeeper(std::shared_ptr<io::FrameRecorder> recorder)
        : gr::sync_block("sample_keeper", gr::io_signature::make(1, 1, sizeof(gr_complex)),
                         gr::io_signature::make(0, 0, 0)),
          recorder_(std::move(recorder))
    {
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& /*out*/) override
    {
        recorder_->append(static_cast<std::int64_t>(nitems_read(0)),
                          static_cast<const Sample*>(inputs[0]), count);
        return count;
    }

private:
    std::shared_ptr<io::FrameRecorder> recorder_;
};

class FrameSaver : virtual public gr::block
{
};

class RecorderBlock : public frame_recorder
{
public:
    explicit RecorderBlock(const Config& config)
        : gr::hier_block2("frame_recorder", gr::io_signature::make(1, 1, sizeof(gr_complex)),
                          gr::io_signature::make(0, 0, 0))
    {
        const auto recorder =
            std::make_shared<io::FrameRecorder>(config.folder, config.rate_hz, config.center_hz);
        const pmt::pmt_t in = pmt::intern("in");
        message_port_register_hier_in(in);
        connect(self(), 0, gnuradio::make_block_sptr<SampleKeeper>(recorder), 0);
        msg_connect(self(), in,
                    gnuradio::make_block_sptr<OutputBlock<FrameSaver>>("frame_recorder",
                                                                       recorder->output()),
                    in);
    }
};

class ForwarderBlock : public packet_forwarder
{
public:
    explicit ForwarderBlock(ForwarderConfig config)
        : gr::block("packet_forwarder", gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(0, 0, 0)),
          config_(std::move(config))
    {
        io::check(config_);
        message_port_register_out(port_);
        take_messages(*this, d_logger, [this](const pmt::pmt_t& message) {
            const Record frame = frame_in(message);
            // Frames come late by different amounts; the least late shows the clock best. It is
            // let slip a little, as the two clocks differ.
            const double lead_s = io::end_time_s(frame) - computer_time_s();
            lead_s_ = std::isnan(lead_s_) ? lead_s : std::max(lead_s, lead_s_ - 0.01);
            forwarder_->write(frame);
        });
    }

    bool start() override
    {
        const auto now_s = [this] {
            return std::isnan(lead_s_) ? std::nullopt : std::optional(computer_time_s() + lead_s_);
        };
        const auto send = [this](const io::Downlink& downlink) {
            Record about = tx_keys_of(downlink.txpk.format);
            about.update({{"tx_time", downlink.time_s}, {"tx_freq_hz", downlink.txpk.freq_hz}});
            const Bytes& payload = downlink.txpk.payload;
            message_port_pub(port_, make_pdu(about, pmt::init_u8vector(payload.size(), payload)));
        };
        forwarder_ = std::make_unique<io::Forwarder>(config_, std::vector<double>{},
                                                     io::Forwarder::Radio{now_s, send},
                                                     warning_to(d_logger));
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
    std::unique_ptr<io::Forwarder> forwarder_;
};

} // namespace

frame_printer::sptr frame_printer::make(const Config& config)
{
    io::Output output = io::text_output(config.path, io::File::Mode::write, config.json);
    output.most_waiting = 100000; // a recording is decoded faster than a terminal prints
    return gnuradio::make_block_sptr<OutputBlock<frame_printer>>("frame_printer", output);
}

pcap_writer::sptr pcap_writer::make(const Config& config)
{
    return gnuradio::make_block_sptr<OutputBlock<pcap_writer>>(
        "pcap_writer", io::pcap_output(config.path, io::File::Mode::write, config.rssi_offset_db));
}

mqtt_publisher::sptr mqtt_publisher::make(const MqttConfig& config)
{
    return gnuradio::make_block_sptr<OutputBlock<mqtt_publisher>>("mqtt_publisher",
                                                                  io::mqtt_output(config));
}

frame_recorder::sptr frame_recorder::make(const Config& config)
{
    return gnuradio::make_block_sptr<RecorderBlock>(config);
}

packet_forwarder::sptr packet_forwarder::make(const ForwarderConfig& config)
{
    return gnuradio::make_block_sptr<ForwarderBlock>(config);
}

} // namespace gr::chirphop
