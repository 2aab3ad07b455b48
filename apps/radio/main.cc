// SPDX-License-Identifier: GPL-3.0-or-later

// chirphop-radio: runs a radio's driver for the chirphop command. See gateway/radio_link.h.

#include "blocks/burst_source.h"
#include "blocks/pdu.h"
#include "devices.h"
#include "tap.h"

#include <gnuradio/top_block.h>
#include <gnuradio/zeromq/pub_sink.h>

#include <csignal>
#include <thread>

namespace gr::chirphop::radio {
namespace {

using gateway::Message;

/// Silence after a burst, which pushes its end through the radio's filters.
constexpr double tail_s = 0.0005;
/// What a radio may still hold when its block has finished.
constexpr std::chrono::milliseconds drain_time{300};
/// ZeroMQ messages that may wait for a slow subscriber.
constexpr int max_unsent = 1000;

void tell(const Message& message)
{
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    gateway::send_message(gateway::link_descriptor, message);
}

class Bursts : virtual public gr::block
{
};

Waveform waveform_in(const pmt::pmt_t& message)
{
    const pmt::pmt_t vector = blocks::vector_of(message);
    const auto size = static_cast<std::int64_t>(pmt::length(vector));
    return {size, [vector, size](std::int64_t first, std::size_t count, Sample* out) {
                std::size_t ignored = 0;
                const Sample* samples = pmt::c32vector_elements(vector, ignored);
                const std::int64_t from = std::min(first, size);
                std::fill(
                    std::copy_n(samples + from, std::min<std::size_t>(count, size - from), out),
                    out + count, Sample{});
            }};
}

void add_receiver(gr::top_block& top, const gateway::RadioRequest& request)
{
    const Device source = request.kind() == "uhd"     ? uhd_source(request)
                          : request.kind() == "soapy" ? soapy_source(request)
                                                      : zmq_source(request);
    // The radio's own buffer is short.
    std::dynamic_pointer_cast<gr::block>(source.block)->set_min_output_buffer(1 << 19);
    const auto tap = gnuradio::make_block_sptr<Tap>(request.inputs, source.tuning, tell);
    for (int input = 0; input < request.inputs; ++input)
        top.connect(source.block, input, tap, input);
    if (std::string address = request.publish; !address.empty()) {
        try {
            top.connect(tap, 0,
                        gr::zeromq::pub_sink::make(sizeof(gr_complex), 1, address.data(), 100, true,
                                                   max_unsent),
                        0);
        } catch (const std::exception& error) {
            throw std::invalid_argument("cannot publish on '" + address + "' (" + error.what() +
                                        "): give a free one, as in tcp://127.0.0.1:5555");
        }
    }
}

void serve(const gateway::RadioRequest& request)
{
    const gr::top_block_sptr top = gr::make_top_block("radio");
    if (request.inputs > 0)
        add_receiver(*top, request);
    gr::block_sptr bursts;
    gateway::Tuning transmitter;
    if (request.tx_freq_hz > 0) {
        const Device sink = uhd_sink(request);
        transmitter = sink.tuning;
        bursts = gnuradio::make_block_sptr<blocks::BurstBlock<Bursts>>(
            "bursts", BurstConfig{transmitter.rate_hz, 1, tail_s}, waveform_in);
        top->connect(bursts, 0, sink.block, 0);
    }
    top->start();
    if (bursts)
        tell({{Message::Kind::transmitter, 0, transmitter}});

    for (;;) {
        if (!gateway::await_message(gateway::link_descriptor, 60))
            continue;
        const std::optional<Message> burst = gateway::receive_message(gateway::link_descriptor);
        if (!burst || !bursts)
            break;
        Record about;
        if (const double freq_hz = burst->header.tuning.center_hz;
            std::exchange(transmitter.center_hz, freq_hz) != freq_hz)
            about.set("tx_freq_hz", freq_hz);
        if (burst->header.time_s >= 0)
            about.set("tx_time", burst->header.time_s);
        bursts->_post(pmt::intern("in"), blocks::samples_pdu(about, burst->samples));
    }

    if (request.inputs == 0 && bursts) {
        bursts->_post(pmt::intern("system"), pmt::cons(pmt::intern("done"), pmt::from_long(1)));
        top->wait();
        std::this_thread::sleep_for(drain_time);
    }
    top->stop();
    top->wait();
}

/// If the command is killed while a driver hangs, this process must not stay behind.
void end_with_parent()
{
    std::thread([parent = getppid()] {
        while (getppid() == parent)
            std::this_thread::sleep_for(std::chrono::seconds(1));
        std::this_thread::sleep_for(std::chrono::seconds(2));
        std::_Exit(1);
    }).detach();
}

std::string one_line(std::string text)
{
    std::replace(text.begin(), text.end(), '\n', ' ');
    return text.erase(text.find_last_not_of(' ') + 1);
}

} // namespace
} // namespace gr::chirphop::radio

int main()
{
    using namespace gr::chirphop;
    using Kind = gateway::Message::Kind;
    // The command gets these too, and ends this process when it is ready.
    for (const int signal : {SIGINT, SIGTERM})
        std::signal(signal, SIG_IGN);
    setenv("UHD_LOG_CONSOLE_LEVEL", "warning", 0);
    setenv("UHD_LOG_FASTPATH_DISABLE", "1", 0);
    const std::optional<gateway::Message> first =
        gateway::receive_message(gateway::link_descriptor);
    if (!first) {
        std::fputs("chirphop-radio is only for the chirphop command to start\n", stderr);
        return 2;
    }
    radio::end_with_parent();
    try {
        radio::serve(gateway::request_from(first->text));
        return 0;
    } catch (const std::invalid_argument& error) {
        radio::tell({{Kind::refusal}, radio::one_line(error.what())});
    } catch (const std::exception& error) {
        radio::tell({{Kind::failure},
                     "cannot open it (" + radio::one_line(error.what()) +
                         "): check its cable, its driver and --device"});
    }
    return 1;
}
