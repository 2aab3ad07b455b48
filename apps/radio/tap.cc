// SPDX-License-Identifier: GPL-3.0-or-later

#include "tap.h"

#include <gnuradio/chirphop/gateway/source.h>

#include "blocks/pdu.h"

#include <gnuradio/io_signature.h>

namespace gr::chirphop::radio {
namespace {

using Stamps = gateway::StreamClock::Stamps;

/// Samples are gathered for this long: longer costs less CPU, and delays frames.
constexpr double chunk_s = 0.01;

} // namespace

Tap::Tap(int inputs, const Device& source, Tell tell)
    : gr::sync_block("tap", gr::io_signature::make(inputs, inputs, sizeof(gr_complex)),
                     gr::io_signature::make(0, 1, sizeof(gr_complex))),
      given_(source.tuning), tuning_(source.tuning), ask_for_stamp_(source.ask_for_stamp),
      tell_(std::move(tell)), clock_(ask_for_stamp_ ? Stamps::unchecked : Stamps::trusted),
      gathered_(inputs)
{
    set_tag_propagation_policy(TPP_DONT);
}

/// Takes the first sample's tags, and ends `count` before the next tag.
void Tap::read_tags(int& count)
{
    std::vector<gr::tag_t> tags;
    get_tags_in_window(tags, 0, 0, count);
    for (const gr::tag_t& tag : tags) {
        const std::string key = pmt::symbol_to_string(tag.key);
        if (tag.offset > nitems_read(0))
            count = std::min(count, static_cast<int>(tag.offset - nitems_read(0)));
        else if (key == "rx_time")
            take_stamp(tag.offset, blocks::timestamp_in(tag.value));
        else if (key == "rx_rate" && given_.rate_hz == 0)
            tuning_.rate_hz = pmt::to_double(tag.value);
        else if (key == "rx_freq" && given_.center_hz == 0)
            tuning_.center_hz = pmt::to_double(tag.value);
    }
}

void Tap::take_stamp(std::uint64_t sample, const Timestamp& time)
{
    const Stamps before = clock_.stamps();
    clock_.stamp(sample, time, tuning_.rate_hz);
    if (clock_.stamps() != before && clock_.stamps() == Stamps::wrong)
        tell_({{gateway::Message::Kind::note},
               "the radio's clock does not keep pace with its samples, so the computer's clock "
               "will measure any overflow"});
}

int Tap::work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs)
{
    read_tags(count);
    const double rate_hz = tuning_.rate_hz;
    if (!(rate_hz >= 1e3 && rate_hz < 1e9 && tuning_.center_hz > 0)) {
        tell_({{gateway::Message::Kind::refusal},
               "the stream does not tell its rate and centre: give --rate and --center"});
        return WORK_DONE;
    }
    const std::uint64_t first = nitems_read(0);
    if (clock_.wants_stamp(first + count))
        ask_for_stamp_();
    clock_.note_arrival(first + count, rate_hz, gateway::seconds_since({}));
    const Timestamp time = clock_.time_of(first, rate_hz);
    if (std::abs((time - first_time_) * rate_hz - static_cast<double>(gathered_[0].size())) > 1)
        flush();
    first_time_ = gathered_[0].empty() ? time : first_time_;
    for (std::size_t input = 0; input < inputs.size(); ++input) {
        const auto* samples = static_cast<const Sample*>(inputs[input]);
        gathered_[input].insert(gathered_[input].end(), samples, samples + count);
    }
    if (static_cast<double>(gathered_[0].size()) >= chunk_s * rate_hz)
        flush();

    if (!outputs.empty()) {
        std::copy_n(static_cast<const Sample*>(inputs[0]), count, static_cast<Sample*>(outputs[0]));
        add_item_tag(0, first, pmt::intern("rx_time"), blocks::uhd_time(time));
        add_item_tag(0, first, pmt::intern("rx_rate"), pmt::from_double(rate_hz));
        add_item_tag(0, first, pmt::intern("rx_freq"), pmt::from_double(tuning_.center_hz));
    }
    return count;
}

void Tap::flush()
{
    gateway::Message message{{gateway::Message::Kind::samples, first_time_, tuning_}};
    for (Samples& samples : gathered_) {
        message.samples.insert(message.samples.end(), samples.begin(), samples.end());
        samples.clear();
    }
    if (!message.samples.empty())
        tell_(message);
}

} // namespace gr::chirphop::radio
