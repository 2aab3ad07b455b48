// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/lora/blocks.h>
#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/spc/blocks.h>

namespace gr::chirphop::bindings {
namespace {

std::optional<spc::Form> spc_form(Keywords& keywords)
{
    spc::Form form{};
    return keywords.take("spc", form) ? std::optional(form) : std::nullopt;
}

lora::Format format(Keywords& keywords)
{
    lora::Format format;
    keywords.take("sf", format.sf);
    format.bw_hz = lora_bandwidth(keywords);
    keywords.take("cr", format.cr);
    keywords.take("implicit_header", format.implicit_header);
    keywords.take("crc", format.crc);
    keywords.take("ldro", format.ldro);
    keywords.take("preamble", format.preamble);
    keywords.take("sync_word", format.sync_word);
    keywords.take("invert_iq", format.invert_iq);
    keywords.take("long_interleaver", format.long_interleaver);
    keywords.take("sf6_form", format.sf6_form);
    return format;
}

lora::Framing framing(Keywords& keywords)
{
    lora::Framing framing;
    keywords.take("ldro", framing.ldro);
    keywords.take("sf6_form", framing.sf6_form);
    bool is_implicit = false;
    lora::ImplicitHeader header;
    keywords.take("implicit_header", is_implicit);
    if (!keywords.take("length", header.length) && is_implicit)
        throw py::type_error("implicit_header needs the payload's length");
    keywords.take("cr", header.cr);
    keywords.take("crc", header.crc);
    keywords.take("long_interleaver", header.long_interleaver);
    if (is_implicit)
        framing.implicit = header;
    auto decoder = spc::Decoder::iterative;
    keywords.take("spc_decoder", decoder);
    if (const std::optional<spc::Form> form = spc_form(keywords))
        framing.outer_code = spc::outer_code(*form, decoder);
    return framing;
}

lora::DemodulatorConfig demodulator_config(Keywords& keywords)
{
    lora::DemodulatorConfig config;
    keywords.take("demodulation", config.demodulation);
    keywords.take("zero_padding", config.zero_padding);
    return config;
}

lora::ReceiverConfig detector_config(Keywords& keywords)
{
    lora::ReceiverConfig config;

    take_channels(keywords, config, lora_channel(keywords));
    keywords.take("sync_word", config.sync_word);
    config.framing = framing(keywords);
    if (std::pair<int, int> rule; keywords.take("equal_symbols", rule))
        config.equal_symbols = {rule.first, rule.second};
    keywords.take("synchronisation", config.synchronisation);

    return config;
}

lora::ReceiverConfig receiver_config(Keywords& keywords)
{
    lora::ReceiverConfig config = detector_config(keywords);
    config.demodulator = demodulator_config(keywords);
    keywords.take("decoding", config.decoding);
    keywords.take("cancellation", config.cancellation);
    keywords.take("show_bad", config.show_bad);
    return config;
}

void bind_blocks(py::module_& module)
{
    bind_block<lora_receiver>(
        module, "lora_receiver", "Samples in, frame PDUs out of `frames`.",
        [](Keywords& keywords) { return std::tuple(receiver_config(keywords)); });
    bind_block<lora_transmitter>(module, "lora_transmitter",
                                 "PDUs of bytes `in`, tagged bursts out.", [](Keywords& keywords) {
                                     return std::tuple{format(keywords), burst_config(keywords)};
                                 });
    bind_block<lora_preamble_detector>(
        module, "lora_preamble_detector", "Samples in, each frame's samples out of `bursts`.",
        [](Keywords& keywords) { return std::tuple(detector_config(keywords)); });
    bind_block<lora_demodulator>(
        module, "lora_demodulator", "Bursts `in`, soft symbols `out`.", [](Keywords& keywords) {
            return std::tuple{framing(keywords), demodulator_config(keywords)};
        });
    bind_block<lora_decoder>(module, "lora_decoder", "Soft or hard symbols `in`, frames `out`.",
                             [](Keywords& keywords) {
                                 lora_decoder::Config config{framing(keywords)};
                                 keywords.take("decoding", config.decoding);
                                 keywords.take("show_bad", config.show_bad);
                                 return std::tuple(config);
                             });
    bind_block<lora_encoder>(module, "lora_encoder", "PDUs of bytes `in`, symbols `out`.",
                             [](Keywords& keywords) { return std::tuple(format(keywords)); });
    bind_block<lora_modulator>(
        module, "lora_modulator", "Symbols `in`, tagged bursts out.",
        [](Keywords& keywords) { return std::tuple(burst_config(keywords)); });
}

} // namespace

double lora_bandwidth(Keywords& keywords)
{
    double bw_hz = lora::Format{}.bw_hz;
    keywords.take("bw_hz", bw_hz);
    return lora::exact_bandwidth_hz(bw_hz);
}

lora::Channel lora_channel(Keywords& keywords)
{
    lora::Channel channel;
    channel.bw_hz = lora_bandwidth(keywords);
    keywords.take("sf", channel.sfs);
    keywords.take("invert_iq", channel.invert_iq);
    return channel;
}

void bind_lora(py::module_& module)
{
    bind_block<spc_encoder>(module, "spc_encoder",
                            "LoRa symbols `in`, with the parity block `out`.",
                            [](Keywords& keywords) {
                                spc::Form form{};
                                keywords.need("spc", form);
                                return std::tuple(form);
                            });
    bind_block<spc_decoder>(module, "spc_decoder", "Soft symbols `in`, the plain frame's `out`.",
                            [](Keywords& keywords) { return std::tuple(framing(keywords)); });
    bind_blocks(module);
    bind_receiver<lora::Receiver>(module, "LoraReceiver", receiver_config);
    module.def("lora_samples", [](const py::bytes& payload, double rate_hz,
                                  const py::kwargs& given) {
        const auto [own, form] = from_keywords(given, [](Keywords& keywords) {
            return std::pair{format(keywords), spc_form(keywords)};
        });
        const Bytes bytes = bytes_of(payload);
        return array_of(
            lora::modulate(own, form ? spc::encode(*form, own, bytes) : lora::encode(own, bytes),
                           rate_hz)
                .samples());
    });
    module.def(
        "lora_symbols",
        [](const py::bytes& payload, const py::kwargs& given) {
            return lora::encode(from_keywords(given, format), bytes_of(payload));
        },
        "The data symbols of a LoRa frame, on the chips' own time grid.");
}

} // namespace gr::chirphop::bindings
