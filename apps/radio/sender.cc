// SPDX-License-Identifier: GPL-3.0-or-later

#include "sender.h"

#include "blocks/burst_source.h"
#include "blocks/pdu.h"
#include "burst_monitor.h"

#include <gnuradio/sync_block.h>

namespace gr::chirphop::radio {
namespace {

class Bursts : virtual public steerable_block
{
};

class Silence : public gr::sync_block
{
public:
    Silence()
        : gr::sync_block("silence", gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(gr_complex)))
    {
    }

    int work(int count, gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& outputs) override
    {
        std::fill_n(static_cast<Sample*>(outputs[0]), count, Sample{});
        return count;
    }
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

} // namespace

Sender::Sender(gr::top_block& top, Sink sink, Tell tell)
    : monitor_(gnuradio::make_block_sptr<BurstMonitor>(*sink.block, std::move(tell))),
      sink_(std::move(sink)), freq_hz_(sink_.tuning.center_hz),
      bursts_(blocks::make_burst_block<Bursts>(
          "bursts", {}, [rate_hz = sink_.tuning.rate_hz](const Settings& /*none*/) {
              return blocks::Modulator{{rate_hz, 1, blocks::burst_tail_s}, waveform_in};
          }))
{
    top.connect(bursts_, 0, sink_.block, 0);
    for (int channel = 1; channel < sink_.channels; ++channel)
        top.connect(gnuradio::make_block_sptr<Silence>(), 0, sink_.block, channel);
}

/// An AD936x stops receiving while its transmit LO is tuned, so the LO moves only for a burst that
/// the FPGA cannot shift far enough.
pmt::pmt_t Sender::tuning_command(double freq_hz)
{
    double& lo_hz = sink_.tuning.center_hz;
    if (std::abs(freq_hz - lo_hz) > sink_.reach_hz)
        lo_hz = freq_hz;
    const pmt::pmt_t command =
        pmt::dict_add(pmt::make_dict(), pmt::intern("freq"), pmt::from_double(freq_hz));
    return pmt::dict_add(command, pmt::intern("lo_offset"), pmt::from_double(lo_hz - freq_hz));
}

void Sender::send(const gateway::Message& burst)
{
    const std::optional<Timestamp>& time = burst.header.time;
    pmt::pmt_t metadata = pmt::make_dict();
    if (const double freq_hz = burst.header.tuning.center_hz;
        std::exchange(freq_hz_, freq_hz) != freq_hz)
        metadata = pmt::dict_add(metadata, pmt::intern("tx_command"), tuning_command(freq_hz));
    if (time)
        metadata = pmt::dict_add(metadata, pmt::intern("tx_time"), blocks::uhd_time(*time));
    monitor_->expect(time ? time->seconds() : -1);
    bursts_->_post(pmt::intern("in"),
                   pmt::cons(metadata, pmt::init_c32vector(burst.samples.size(), burst.samples)));
}

void Sender::finish()
{
    bursts_->_post(pmt::intern("system"), pmt::cons(pmt::intern("done"), pmt::from_long(1)));
}

} // namespace gr::chirphop::radio
