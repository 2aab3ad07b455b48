// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/lr_fhss/blocks.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>

namespace gr::chirphop::bindings {
namespace {

/// A data rate's format, or the default one.
lr_fhss::Format data_rate(Keywords& keywords)
{
    py::object name;
    lr_fhss::Format format =
        keywords.take("dr", name) ? lr_fhss::data_rate(py::str(name)) : lr_fhss::Format{};
    keywords.take("bw_hz", format.bw_hz);
    keywords.take("sync_word", format.sync_word);
    return format;
}

lr_fhss::EncoderConfig encoder_config(Keywords& keywords)
{
    lr_fhss::EncoderConfig config{data_rate(keywords)};
    lr_fhss::Format& format = config.format;
    keywords.take("cr", format.cr);
    keywords.take("headers", format.headers);
    keywords.take("grid", format.grid);
    keywords.take("hopping", format.hopping);
    keywords.take("device_offset", format.device_offset);
    config.random_hop_sequence = !keywords.take("hop_sequence_id", format.hop_sequence_id);
    format.bw_hz = lr_fhss::exact_width_hz(format.bw_hz);
    return config;
}

lr_fhss::ReceiverConfig acquirer_config(Keywords& keywords)
{
    lr_fhss::ReceiverConfig config;
    const lr_fhss::Format format = data_rate(keywords);
    config.sync_word = format.sync_word;
    take_channels(keywords, config, lr_fhss::Channel{0, format.bw_hz});
    keywords.take("antennas", config.antennas);
    return config;
}

lr_fhss::ReceiverConfig receiver_config(Keywords& keywords)
{
    lr_fhss::ReceiverConfig config = acquirer_config(keywords);
    keywords.take("demodulation", config.demodulation);
    keywords.take("caed", config.caed);
    keywords.take("cancellation", config.cancellation);
    keywords.take("show_bad", config.show_bad);
    return config;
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

    bind_receiver<lr_fhss::Receiver>(module, "LrFhssReceiver", receiver_config);
    module.def("lr_fhss_samples",
               [](const py::bytes& payload, double rate_hz, const py::kwargs& given) {
                   return array_of(lr_fhss::transmit(from_keywords(given, encoder_config).format,
                                                     bytes_of(payload), rate_hz));
               });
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
