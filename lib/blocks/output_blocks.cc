// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/output_blocks.h>

#include <gnuradio/chirphop/output.h>

#include "blocks/message_block.h"
#include "blocks/pdu.h"
#include "outputs/outlet.h"

#include <gnuradio/sync_block.h>

namespace gr::chirphop {
namespace {

using namespace blocks;

/// Gives frames to an output while the flowgraph runs.
template <typename Interface>
class OutputBlock : public Interface
{
public:
    OutputBlock(const std::string& name, Output output)
        : gr::block(name, gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0)),
          output_(std::move(output))
    {
        take_messages(*this, this->d_logger,
                      [this](const pmt::pmt_t& message) { outlet_->write(frame_in(message)); });
    }

    bool start() override
    {
        outlet_ = std::make_unique<Outlet>(output_, warning_to(this->d_logger));
        return true;
    }

    bool stop() override
    {
        outlet_.reset();
        return true;
    }

private:
    Output output_;
    std::unique_ptr<Outlet> outlet_;
};

/// Frames come after their samples, the last ones after the stream's end. So the samples go to a
/// block of their own, and the frames to one that lasts as long as they come.
class SampleKeeper : public gr::sync_block
{
public:
    explicit SampleKeeper(Output recorder)
        : gr::sync_block("sample_keeper", gr::io_signature::make(1, 1, sizeof(gr_complex)),
                         gr::io_signature::make(0, 0, 0)),
          recorder_(std::move(recorder))
    {
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& /*out*/) override
    {
        recorder_.take_samples(static_cast<std::int64_t>(nitems_read(0)),
                               static_cast<const Sample*>(inputs[0]), count);
        return count;
    }

private:
    Output recorder_;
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
        const Output recorder = sigmf_output(config.folder, config.rate_hz, config.center_hz);
        const pmt::pmt_t in = pmt::intern("in");
        message_port_register_hier_in(in);
        connect(self(), 0, gnuradio::make_block_sptr<SampleKeeper>(recorder), 0);
        msg_connect(self(), in,
                    gnuradio::make_block_sptr<OutputBlock<FrameSaver>>("frame_recorder", recorder),
                    in);
    }
};

} // namespace

frame_printer::sptr frame_printer::make(const Config& config)
{
    Output output = text_output(config.path, WriteMode::replace, config.json);
    output.max_waiting = 100000; // a recording is decoded faster than a terminal prints
    return gnuradio::make_block_sptr<OutputBlock<frame_printer>>("frame_printer", output);
}

pcap_writer::sptr pcap_writer::make(const Config& config)
{
    return gnuradio::make_block_sptr<OutputBlock<pcap_writer>>(
        "pcap_writer", pcap_output(config.path, WriteMode::replace, config.rssi_offset_db));
}

mqtt_publisher::sptr mqtt_publisher::make(const MqttConfig& config)
{
    return gnuradio::make_block_sptr<OutputBlock<mqtt_publisher>>("mqtt_publisher",
                                                                  mqtt_output(config));
}

frame_recorder::sptr frame_recorder::make(const Config& config)
{
    return gnuradio::make_block_sptr<RecorderBlock>(config);
}

} // namespace gr::chirphop
