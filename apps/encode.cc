// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "core/require.h"
#include "gateway/radio_process.h"
#include "options/listening.h"
#include "options/lora_options.h"
#include "options/lr_fhss_options.h"
#include "options/radio_options.h"
#include "options/sfusion_options.h"
#include "outputs/frame_text.h"
#include "recordings/recording.h"
#include "text/text.h"

namespace gr::chirphop::app {
namespace {

Options encode_options()
{
    Options options("encode", "--hex BYTES | --text TEXT  --output FILE --rate HZ [OPTIONS]\n\n"
                              "Writes one frame as IQ samples at full scale.");
    options.group("Payload")
        .value("hex", "BYTES", "as hex digits")
        .value("text", "TEXT", "as text")
        .value("modem", "NAME", choices_of<Modem>() + " (default lora)");
    add_lora_format_options(options);
    add_lr_fhss_format_options(options);
    add_sfusion_format_options(options);
    options.group("Output")
        .flag("for-chip", "instead of samples, print as JSON the bytes and settings with which a "
                          "stock LoRa chip sends SFusion or --spc xor")
        .value("output", "FILE",
               "raw samples, or SigMF if named .sigmf-data; '-' is standard output")
        .value("rate", "HZ", "sample rate, as in 1M")
        .value("format", "cf32|cs16|cs8|cu8", "sample format (default: by the extension, or cf32)")
        .value("center", "HZ", "the frequency to note in SigMF metadata");
    options.group("Or send it")
        .value("device", "uhd:ARGS", "as in uhd:type=b200")
        .value("freq", "HZ", "the frequency to send on");
    add_transmitter_options(options);
    return options;
}

Bytes payload_from(const Options& options)
{
    require(options.has("hex") != options.has("text"),
            "give the payload once, as --hex BYTES or as --text TEXT");
    if (const std::optional<std::string> text = options.text("text"))
        return {text->begin(), text->end()};
    return parse_hex(options.text("hex").value_or(""));
}

Waveform waveform_from(const Options& options, const Bytes& payload, double rate_hz)
{
    if (options.choice("modem", Modem::lora) == Modem::lr_fhss) {
        const lr_fhss::Format format = lr_fhss_format_from(options);
        lr_fhss::check_rate(format, rate_hz);
        return lr_fhss::modulate(lr_fhss::encode(format, payload), rate_hz);
    }
    if (options.choice("modem", Modem::lora) == Modem::sfusion)
        return sfusion::modulate(sfusion_format_from(options), payload, rate_hz);
    const lora::Format format = lora_format_from(options);
    const std::optional<spc::Form> form = spc_from(options);
    return lora::modulate(
        format, form ? spc::encode(*form, format, payload) : lora::encode(format, payload),
        rate_hz);
}

Record chip_recipe(const Options& options, const Bytes& payload)
{
    lora::Format radio;
    Bytes bytes;
    if (options.choice("modem", Modem::lora) == Modem::sfusion) {
        const sfusion::Format format = sfusion_format_from(options);
        if (format.delimiter == sfusion::Delimiter::down)
            say("with this delimiter, the firmware must turn the first eight data chirps into "
                "down-chirps");
        radio = format.radio();
        bytes = sfusion::chip_payload(format, payload);
    } else {
        require(
            options.choice("modem", Modem::lora) == Modem::lora &&
                spc_from(options) == spc::Form::xor_sum,
            "--for-chip is for --modem sfusion and for --spc xor: a chip cannot send SPC's sums");
        radio = lora_format_from(options);
        bytes = spc::chip_payload(radio, payload);
    }
    return {{"payload", bytes},
            {"sf", std::int64_t{radio.sf}},
            {"bw_hz", radio.bw_hz},
            {"cr", name_of(radio.cr)},
            {"implicit_header", radio.implicit_header},
            {"crc", false},
            {"ldro", radio.uses_ldro()},
            {"preamble", std::int64_t{radio.preamble}},
            {"sync_word", std::int64_t{radio.sync_word}},
            {"invert_iq", radio.invert_iq}};
}

void send(const Options& options, const Bytes& payload)
{
    constexpr double longest_opening_s = 120;
    require(!options.has("output"), "give --device or --output, not both");
    gateway::RadioRequest request = radio_request_from(options);
    request.inputs = 0;
    request.tx_freq_hz = options.hertz("freq").value_or(0);
    require(request.tx_freq_hz > 0, "no frequency is given: give --freq, as in 868.1M");
    const double bw_hz = options.choice("modem", Modem::lora) == Modem::lr_fhss
                             ? lr_fhss_format_from(options).bw_hz
                             : lora_format_from(options).bw_hz;
    request.tx_rate_hz = request.rate_hz.value_or(bw_hz <= 800e3 ? 1e6 : 2e6);
    request.check();
    waveform_from(options, payload, request.tx_rate_hz); // refuses before the radio is opened

    gateway::RadioProcess radio(radio_program(), request);
    const std::optional<gateway::Message> ready = radio.receive(longest_opening_s);
    if (!ready)
        throw std::runtime_error("the radio does not answer");
    const gateway::Tuning& tuning = ready->header.tuning;
    const Waveform waveform = waveform_from(options, payload, tuning.rate_hz);
    const double seconds = static_cast<double>(waveform.size()) / tuning.rate_hz;
    radio.send({gateway::Message::Kind::burst, -1, tuning}, waveform, 1);
    if (!radio.finish(seconds + 10))
        throw std::runtime_error("the radio did not finish sending");
    say(fmt::format("sent {} byte(s) on {}, {:.1f} ms on the air", payload.size(),
                    hertz(tuning.center_hz), 1e3 * seconds));
}

} // namespace

void run_encode(const Words& words)
{
    Options options = encode_options();
    if (!options.parse(words))
        return;

    const Bytes payload = payload_from(options);
    if (options.has("for-chip"))
        return print_line(json_line(chip_recipe(options, payload)));
    if (options.has("device"))
        return send(options, payload);
    require(options.has("output"), "no output is named: give --output FILE");
    require(options.has("rate"), "no sample rate is given: give it, as in --rate 1M");
    const Metadata metadata = metadata_from(options);
    const double rate_hz = metadata.rate_hz.value_or(0);
    const Waveform waveform = waveform_from(options, payload, rate_hz);
    RecordingWriter writer(options.text("output").value_or(""), metadata);
    Samples chunk(1 << 16);
    for (std::int64_t done = 0; done < waveform.size();) {
        const auto count = std::min<std::size_t>(chunk.size(), waveform.size() - done);
        waveform.render(done, count, chunk.data());
        writer.write(chunk.data(), count);
        done += static_cast<std::int64_t>(count);
    }
    say(fmt::format("{} byte(s) in {} samples, {:.1f} ms on the air", payload.size(),
                    waveform.size(), 1e3 * static_cast<double>(waveform.size()) / rate_hz));
}

} // namespace gr::chirphop::app
