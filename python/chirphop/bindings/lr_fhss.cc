// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/lr_fhss/blocks.h>
#include <gnuradio/chirphop/lr_fhss/settings.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>

namespace gr::chirphop::bindings {
namespace {

lr_fhss::EncoderConfig encoder_config(Keywords& keywords)
{
    return {lr_fhss::format_from(keywords), !keywords.has("hop_sequence_id")};
}

lr_fhss::ReceiverConfig with_antennas(Keywords& keywords, lr_fhss::ReceiverConfig config)
{
    keywords.take("antennas", config.antennas);
    return config;
}

lr_fhss::ReceiverConfig acquirer_config(Keywords& keywords)
{
    return with_input(keywords, with_antennas(keywords, lr_fhss::acquirer_from(keywords)));
}

lr_fhss::ReceiverConfig receiver_config(Keywords& keywords)
{
    return with_input_and_output(keywords,
                                 with_antennas(keywords, lr_fhss::receiver_from(keywords)));
}

} // namespace

void bind_lr_fhss(py::module_& module)
{
    bind_block<lr_fhss_receiver>(
        module, "lr_fhss_receiver", "Each antenna's samples in, frame PDUs out of `frames`.",
        [](Keywords& keywords) { return std::tuple(receiver_config(keywords)); });
    bind_block<lr_fhss_transmitter>(
        module, "lr_fhss_transmitter", "PDUs of bytes `in`, tagged bursts out.",
        [](Keywords& keywords) {
            return std::tuple{encoder_config(keywords), burst_config(keywords)};
        });
    bind_block<lr_fhss_header_acquirer>(
        module, "lr_fhss_header_acquirer", "Samples in, each frame's fragments out of `bursts`.",
        [](Keywords& keywords) { return std::tuple(acquirer_config(keywords)); });
    bind_block<lr_fhss_payload_demodulator>(module, "lr_fhss_payload_demodulator",
                                            "Bursts `in`, soft bits `out`.",
                                            [](Keywords& keywords) {
                                                auto demodulation = lr_fhss::Demodulation::sequence;
                                                keywords.take("demodulation", demodulation);
                                                return std::tuple(demodulation);
                                            });
    bind_block<lr_fhss_viterbi_decoder>(module, "lr_fhss_viterbi_decoder",
                                        "Soft bits `in`, frames `out`.", [](Keywords& keywords) {
                                            lr_fhss_viterbi_decoder::Config config;
                                            keywords.take("show_bad", config.show_bad);
                                            return std::tuple(config);
                                        });
    bind_block<lr_fhss_encoder>(
        module, "lr_fhss_encoder", "PDUs of bytes `in`, hops `out`.",
        [](Keywords& keywords) { return std::tuple(encoder_config(keywords)); });
    bind_block<lr_fhss_modulator>(
        module, "lr_fhss_modulator", "Hops `in`, tagged bursts out.",
        [](Keywords& keywords) { return std::tuple(burst_config(keywords)); });

    module.def(
        "lr_fhss_hops",
        [](const py::bytes& payload, const py::kwargs& given) {
            std::vector<std::pair<lr_fhss::Bits, double>> hops;
            for (const lr_fhss::Hop& hop :
                 lr_fhss::encode(from_keywords(given, encoder_config).format, bytes_of(payload)))
                hops.emplace_back(hop.bits, hop.offset_hz);
            return hops;
        },
        "The hops of an LR-FHSS frame: for each, its bits and its offset in Hz.");
}

} // namespace gr::chirphop::bindings
