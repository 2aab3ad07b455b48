// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/lora/blocks.h>
#include <gnuradio/chirphop/lora/settings.h>
#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/spc/blocks.h>

namespace gr::chirphop::bindings {

void bind_lora(py::module_& module)
{
    bind_steerable<lora_receiver, lora::ReceiverConfig>(
        module, "lora_receiver", "Each antenna's samples in, frame PDUs out of `frames`.",
        "rate_hz");
    bind_steerable<lora_transmitter, lora::Format, BurstConfig>(
        module, "lora_transmitter", "PDUs of bytes `in`, tagged bursts out.", "rate_hz");
    bind_steerable<lora_preamble_detector, lora::ReceiverConfig>(
        module, "lora_preamble_detector", "Samples in, each frame's samples out of `bursts`.",
        "rate_hz");
    bind_steerable<lora_demodulator, lora::Framing, lora::DemodulatorConfig>(
        module, "lora_demodulator", "Bursts `in`, soft symbols `out`.");
    bind_steerable<lora_decoder, lora_decoder::Config>(module, "lora_decoder",
                                                       "Soft or hard symbols `in`, frames `out`.");
    bind_steerable<lora_combiner, lora::Framing>(module, "lora_combiner",
                                                 "Soft symbols `in`, each good frame once `out`.");
    bind_steerable<lora_encoder, lora::Format>(module, "lora_encoder",
                                               "PDUs of bytes `in`, symbols `out`.");
    bind_steerable<lora_modulator, BurstConfig>(module, "lora_modulator",
                                                "Symbols `in`, tagged bursts out.", "rate_hz");
    bind_steerable<spc_encoder, spc::Form>(
        module, "spc_encoder", "LoRa symbols `in`, with the parity block `out`.", "spc");
    bind_steerable<spc_decoder, lora::Framing>(module, "spc_decoder",
                                               "Soft symbols `in`, the plain frame's `out`.");

    module.def(
        "lora_symbols",
        [](const py::bytes& payload, const py::kwargs& given) {
            return lora::encode(from_keywords(given, lora::format_from), bytes_of(payload));
        },
        "The data symbols of a LoRa frame, on the transceivers' own time grid.");
}

} // namespace gr::chirphop::bindings
