// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/lora/blocks.h>
#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lora/settings.h>
#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/spc/blocks.h>

namespace gr::chirphop::bindings {
namespace {

void bind_blocks(py::module_& module)
{
    bind_block<lora_receiver>(module, "lora_receiver",
                              "Each antenna's samples in, frame PDUs out of `frames`.",
                              [](Keywords& keywords) {
                                  lora::ReceiverConfig config = lora::receiver_from(keywords);
                                  keywords.take("antennas", config.antennas);
                                  return std::tuple(with_input_and_output(keywords, config));
                              });
    bind_block<lora_transmitter>(
        module, "lora_transmitter", "PDUs of bytes `in`, tagged bursts out.",
        [](Keywords& keywords) {
            return std::tuple{lora::format_from(keywords), burst_config(keywords)};
        });
    bind_block<lora_preamble_detector>(
        module, "lora_preamble_detector", "Samples in, each frame's samples out of `bursts`.",
        [](Keywords& keywords) {
            return std::tuple(with_input(keywords, lora::detector_from(keywords)));
        });
    bind_block<lora_demodulator>(
        module, "lora_demodulator", "Bursts `in`, soft symbols `out`.", [](Keywords& keywords) {
            return std::tuple{lora::framing_from(keywords), lora::demodulator_from(keywords)};
        });
    bind_block<lora_decoder>(module, "lora_decoder", "Soft or hard symbols `in`, frames `out`.",
                             [](Keywords& keywords) {
                                 lora_decoder::Config config{lora::framing_from(keywords)};
                                 keywords.take("decoding", config.decoding);
                                 keywords.take("show_bad", config.show_bad);
                                 return std::tuple(config);
                             });
    bind_block<lora_encoder>(
        module, "lora_encoder", "PDUs of bytes `in`, symbols `out`.",
        [](Keywords& keywords) { return std::tuple(lora::format_from(keywords)); });
    bind_block<lora_modulator>(
        module, "lora_modulator", "Symbols `in`, tagged bursts out.",
        [](Keywords& keywords) { return std::tuple(burst_config(keywords)); });
}

} // namespace

void bind_lora(py::module_& module)
{
    bind_block<spc_encoder>(module, "spc_encoder",
                            "LoRa symbols `in`, with the parity block `out`.",
                            [](Keywords& keywords) {
                                spc::Form form{};
                                keywords.need("spc", form);
                                return std::tuple(form);
                            });
    bind_block<spc_decoder>(
        module, "spc_decoder", "Soft symbols `in`, the plain frame's `out`.",
        [](Keywords& keywords) { return std::tuple(lora::framing_from(keywords)); });
    bind_blocks(module);

    module.def(
        "lora_symbols",
        [](const py::bytes& payload, const py::kwargs& given) {
            return lora::encode(from_keywords(given, lora::format_from), bytes_of(payload));
        },
        "The data symbols of a LoRa frame, on the transceivers' own time grid.");
}

} // namespace gr::chirphop::bindings
