// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/sfusion/blocks.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>

namespace gr::chirphop::bindings {
namespace {

sfusion::Format format(Keywords& keywords)
{
    sfusion::Format format;
    keywords.take("sf", format.sf);
    keywords.take("fusion", format.fusion);
    keywords.take("cr", format.cr);
    format.bw_hz = lora_bandwidth(keywords);
    keywords.take("sync_word", format.sync_word);
    keywords.take("delimiter", format.delimiter);
    return format;
}

sfusion::ReceiverConfig receiver_config(Keywords& keywords)
{
    sfusion::ReceiverConfig config;
    take_channels(keywords, config, lora_channel(keywords));
    keywords.take("inputs", config.inputs);
    keywords.take("coherent", config.coherent);
    keywords.take("decoding", config.decoding);
    keywords.take("show_bad", config.show_bad);
    return config;
}

} // namespace

void bind_sfusion(py::module_& module)
{
    bind_block<sfusion_receiver>(
        module, "sfusion_receiver", "Each receiver's samples in; `frames` and `soft` symbols out.",
        [](Keywords& keywords) { return std::tuple(receiver_config(keywords)); });
    bind_block<sfusion_transmitter>(module, "sfusion_transmitter",
                                    "PDUs of bytes `in`, tagged bursts out.",
                                    [](Keywords& keywords) {
                                        return std::tuple{format(keywords), burst_config(keywords)};
                                    });
    bind_block<sfusion_combiner>(module, "sfusion_combiner",
                                 "Several receivers' soft symbols `in`, frames `out`.",
                                 [](Keywords& keywords) {
                                     sfusion_combiner::Config config;
                                     keywords.take("window_s", config.window_s);
                                     keywords.take("decoding", config.decoding);
                                     return std::tuple(config);
                                 });
    bind_receiver<sfusion::Receiver>(module, "SfusionReceiver", receiver_config);
    module.def("sfusion_samples", [](const py::bytes& payload, double rate_hz,
                                     const py::kwargs& given) {
        return array_of(
            sfusion::modulate(from_keywords(given, format), bytes_of(payload), rate_hz).samples());
    });
}

} // namespace gr::chirphop::bindings
