// SPDX-License-Identifier: GPL-3.0-or-later

#include "burst_monitor.h"

#include <gnuradio/io_signature.h>

namespace gr::chirphop::radio {
namespace {

/// gr-uhd's messages come within 0.2 s, in which far fewer bursts are sent.
constexpr std::size_t max_bursts = 64;
/// The radio rounds a burst's time to its clock's ticks.
constexpr double time_tolerance_s = 1e-3;

/// What these event codes of gr-uhd say went wrong; null if nothing did.
const char* fault_in(const pmt::pmt_t& events)
{
    const auto has = [&](const char* code) { return pmt::list_has(events, pmt::intern(code)); };
    if (has("time_error"))
        return "it reached the radio too late";
    if (has("underflow") || has("underflow_in_packet"))
        return "the radio ran out of its samples (an underflow)";
    if (has("seq_error") || has("seq_error_in_burst"))
        return "some of its samples were lost on the way to the radio";
    return nullptr;
}

} // namespace

BurstMonitor::BurstMonitor(gr::basic_block& sink, Tell tell)
    : gr::block("burst monitor", gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0)),
      tell_(std::move(tell))
{
    const pmt::pmt_t port = pmt::intern("async_msgs");
    sink.message_port_sub(port, pmt::cons(alias_pmt(), port));
}

void BurstMonitor::expect(double time_s)
{
    const std::lock_guard lock(mutex_);
    bursts_.push_front({time_s});
    if (bursts_.size() > max_bursts)
        bursts_.pop_back();
}

void BurstMonitor::post(pmt::pmt_t port, pmt::pmt_t message)
{
    if (!pmt::eq(port, pmt::intern("async_msgs")))
        return;
    const auto field = [&](const char* key) {
        return pmt::dict_ref(pmt::cdr(message), pmt::intern(key), pmt::PMT_NIL);
    };
    const char* fault = fault_in(field("event_code"));
    if (fault == nullptr)
        return;
    const pmt::pmt_t time = field("time_spec");
    const double time_s = pmt::is_pair(time)
                              ? pmt::to_double(pmt::car(time)) + pmt::to_double(pmt::cdr(time))
                              : INFINITY;
    // One burst can cause a message for each of its packets and channels.
    const std::lock_guard lock(mutex_);
    const auto burst = std::find_if(bursts_.begin(), bursts_.end(), [&](const Burst& each) {
        return each.time_s <= time_s + time_tolerance_s;
    });
    if (burst != bursts_.end() && !std::exchange(burst->has_failed, true))
        tell_({{gateway::Message::Kind::burst_failed}, fault});
}

} // namespace gr::chirphop::radio
