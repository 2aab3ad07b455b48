// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/inputs.h>

#include "blocks/radio_time.h"

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <optional>

namespace gr::chirphop::blocks {

/// Feeds a block's input streams to a modem, and publishes what that gives.
///
/// A block learns that its input has ended only if it is called once more. So it leaves the last
/// sample in the buffer, and takes it when the source is done.
template <typename Interface, typename Modem>
class StreamSink : public Interface
{
public:
    using Make = std::function<Modem()>;
    using Results = decltype(std::declval<Modem>().finish());
    using ToPdu = std::function<pmt::pmt_t(const typename Results::value_type&)>;

    StreamSink(const std::string& name, const char* port, Make make, ToPdu to_pdu, int inputs = 1)
        : gr::block(name, gr::io_signature::make(inputs, inputs, sizeof(gr_complex)),
                    gr::io_signature::make(0, 0, 0)),
          make_(std::move(make)), modem_(make_())
    {
        add_output(port, std::move(to_pdu));
    }

    /// Each result goes to every output for which `to_pdu` is not null.
    void add_output(const char* port, ToPdu to_pdu)
    {
        this->message_port_register_out(
            outputs_.emplace_back(pmt::intern(port), std::move(to_pdu)).first);
    }

    void forecast(int /*outputs*/, gr_vector_int& required) override
    {
        for (std::size_t input = 0; input < required.size(); ++input)
            required[input] = this->detail()->input(input)->done() ? 1 : 2;
    }

    int general_work(int /*outputs*/, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& /*out*/) override
    {
        int count = *std::min_element(available.begin(), available.end());
        bool is_last = false;
        for (std::size_t input = 0; input < available.size(); ++input) {
            const gr::buffer_reader_sptr reader = this->detail()->input(input);
            const gr::thread::scoped_lock lock(*reader->mutex());
            is_last |= reader->done() && reader->items_available() == count;
        }
        count -= is_last ? 0 : 1;
        if (!modem_) // the flowgraph runs again
            modem_ = make_();
        std::vector<const Sample*> samples(inputs.size());
        std::transform(inputs.begin(), inputs.end(), samples.begin(),
                       [](const void* each) { return static_cast<const Sample*>(each); });
        std::vector<gr::tag_t> tags;
        this->get_tags_in_window(tags, 0, 0, count);
        radio_time_.take(tags);
        publish(push_inputs(*modem_, samples, count));
        this->consume_each(count);
        if (!is_last)
            return 0;
        publish(modem_->finish());
        modem_.reset();
        radio_time_ = {};
        return gr::block::WORK_DONE;
    }

private:
    void publish(const Results& results)
    {
        for (const auto& result : results)
            for (const auto& [port, to_pdu] : outputs_)
                if (const pmt::pmt_t pdu = to_pdu(result))
                    this->message_port_pub(port, radio_time_.stamped(pdu));
    }

    std::vector<std::pair<pmt::pmt_t, ToPdu>> outputs_;
    Make make_;
    RadioTime radio_time_;
    std::optional<Modem> modem_;
};

} // namespace gr::chirphop::blocks
