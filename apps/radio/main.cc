// SPDX-License-Identifier: GPL-3.0-or-later

// chirphop-radio: runs a radio's driver for the chirphop command. See gateway/radio_link.h.

#include "devices.h"
#include "sender.h"
#include "tap.h"

#include <gnuradio/top_block.h>
#include <gnuradio/zeromq/pub_sink.h>

#include <atomic>
#include <csignal>
#include <thread>

namespace gr::chirphop::radio {
namespace {

using gateway::Message;

/// For what a radio still holds when its block has finished, and for its report on that.
constexpr std::chrono::milliseconds drain_time{400};
/// ZeroMQ messages that may wait for a slow subscriber.
constexpr int max_unsent = 1000;

void tell(const Message& message)
{
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    gateway::send_message(gateway::link_descriptor, message);
}

std::string one_line(std::string text)
{
    std::replace(text.begin(), text.end(), '\n', ' ');
    return text.erase(text.find_last_not_of(' ') + 1);
}

/// An exception on a block's thread ends the process, with the driver's message to the command.
[[noreturn]] void end_with_message()
{
    try {
        if (const std::exception_ptr error = std::current_exception())
            std::rethrow_exception(error);
    } catch (const std::exception& error) {
        tell({{Message::Kind::failure}, "its driver has failed (" + one_line(error.what()) + ")"});
    } catch (...) {
        tell({{Message::Kind::failure}, "its driver has failed"});
    }
    std::_Exit(1);
}

Devices open_devices(const gateway::RadioRequest& request)
{
    if (request.kind() == "uhd")
        return open_usrp(request, tell);
    return {request.kind() == "soapy" ? soapy_source(request) : zmq_source(request)};
}

void add_receiver(gr::top_block& top, const Device& source, const gateway::RadioRequest& request)
{
    // The radio's own buffer is short.
    std::dynamic_pointer_cast<gr::block>(source.block)->set_min_output_buffer(1 << 19);
    const auto tap = gnuradio::make_block_sptr<Tap>(request.inputs, source, tell);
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

/// Calls a function, unless that is null, ten times a second on a thread of its own.
class Repeater
{
public:
    explicit Repeater(const std::function<void()>& call)
        : thread_([this, call] {
              for (; call && !is_ending_;
                   std::this_thread::sleep_for(std::chrono::milliseconds(100)))
                  call();
          })
    {
    }
    ~Repeater()
    {
        is_ending_ = true;
        thread_.join();
    }

private:
    std::atomic<bool> is_ending_ = false;
    std::thread thread_;
};

void serve(const gateway::RadioRequest& request)
{
    std::optional<Sender> sender; // first, so that it outlives the others' hold on the sink
    // GNU Radio would only log a block's exception, and then wait for that block for ever.
    const gr::top_block_sptr top = gr::make_top_block("radio", /*catch_exceptions=*/false);
    std::set_terminate(end_with_message); // in place of the handler that the top block installs
    const auto [source, sink, watch_gps] = open_devices(request);
    if (source)
        add_receiver(*top, *source, request);
    if (sink)
        sender.emplace(*top, *sink, tell);
    top->start();
    if (sink)
        tell({{Message::Kind::transmitter, {}, sink->tuning}});
    if (source && source->start_stream)
        source->start_stream();
    const Repeater gps_thread(watch_gps);
    for (;;) {
        if (!gateway::await_message(gateway::link_descriptor, 60))
            continue;
        const std::optional<Message> burst = gateway::receive_message(gateway::link_descriptor);
        if (!burst || !sender)
            break;
        sender->send(*burst);
    }

    if (sender && !source) {
        sender->finish();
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

} // namespace
} // namespace gr::chirphop::radio

int main()
{
    using namespace gr::chirphop;
    using Kind = gateway::Message::Kind;
    // The command gets these too, and ends this process when it is ready.
    for (const int signal : {SIGINT, SIGTERM, SIGHUP})
        std::signal(signal, SIG_IGN);
    setenv("UHD_LOG_CONSOLE_LEVEL", "warning", 0);
    setenv("GR_CONF_LOG_LOG_LEVEL", "warn", 0);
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
