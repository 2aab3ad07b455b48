// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/sfusion/blocks.h>
#include <gnuradio/chirphop/sfusion/settings.h>

namespace gr::chirphop::bindings {
namespace {

sfusion::ReceiverConfig receiver_config(Keywords& keywords)
{
    sfusion::ReceiverConfig config = sfusion::receiver_from(keywords);
    keywords.take("inputs", config.inputs);
    return with_input_and_output(keywords, config);
}

} // namespace

void bind_sfusion(py::module_& module)
{
    bind_block<sfusion_receiver>(
        module, "sfusion_receiver", "Each receiver's samples in; `frames` and `soft` symbols out.",
        [](Keywords& keywords) { return std::tuple(receiver_config(keywords)); });
    bind_block<sfusion_transmitter>(
        module, "sfusion_transmitter", "PDUs of bytes `in`, tagged bursts out.",
        [](Keywords& keywords) {
            return std::tuple{sfusion::format_from(keywords), burst_config(keywords)};
        });
    bind_block<sfusion_combiner>(module, "sfusion_combiner",
                                 "Several receivers' soft symbols `in`, frames `out`.",
                                 [](Keywords& keywords) {
                                     sfusion_combiner::Config config;
                                     keywords.take("window_s", config.window_s);
                                     keywords.take("decoding", config.decoding);
                                     return std::tuple(config);
                                 });
}

} // namespace gr::chirphop::bindings
