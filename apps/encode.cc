// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/recording.h>

#include "base/require.h"
#include "gateway/radio_process.h"
#include "gateway/radio_settings.h"
#include "options/options.h"
#include "text/json_line.h"
#include "text/text.h"

namespace gr::chirphop::app {
namespace {

Options encode_options()
{
    Options options("encode", "--text TEXT | --hex BYTES [OPTIONS]\n\n"
                              "Writes one frame as IQ samples at full scale, to the --output file "
                              "at the sample --rate, or sends it through a radio.");
    options.example("--text Hello --sf 9 --rate 1M --output hello.cf32")
        .everyday({"text", "hex", "output", "rate", "modem", "sf", "bw", "cr", "sync-word", "dr",
                   "device", "freq"});
    options.section("Payload").add_own(
        {Row(Type::text, "hex", "", "The payload, as hex digits.").as_option("hex", "BYTES"),
         Row(Type::text, "text", "", "The payload, as text.").as_option("text", "TEXT"),
         modem_row()});
    options.add(SettingGroup::Use::format);
    options.section("Output").add_own(
        {Row(Type::flag, "for_chip", "",
             "Prints no samples, but as JSON the bytes and settings with which a stock LoRa "
             "transceiver sends one of our own formats."),
         Row(Type::path, "output", "",
             "Raw samples, or SigMF if it is named .sigmf-data; '-' is standard output."),
         Row(Type::number, "rate_hz", "", "The sample rate, as in 1M."),
         Row(Type::text, "format", "", "The samples' format: cf32, cs16, cs8 or cu8.")
             .unless_given("by the extension, or cf32"),
         Row(Type::number, "center_hz", "", "The frequency to note in SigMF's metadata.")});
    options.section("Or send it")
        .add_own({Row(Type::text, "device", "", "The USRP to send it through, as in uhd:type=b200.")
                      .as_option("device", "uhd:ARGS"),
                  Row(Type::number, "freq_hz", "", "The frequency to send on.")});
    options.add("radio transmitter").add("radio clock");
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

void send(const Options& options, const Transmitter& transmitter, const Bytes& payload)
{
    constexpr double longest_opening_s = 120;
    require(!options.has("output"), "give --device or --output, not both");
    gateway::RadioRequest request{gateway::radio_from(options)};
    gateway::read_transmitter(request, options);
    request.inputs = 0;
    request.tx_freq_hz = options.hertz("freq").value_or(0);
    require(request.tx_freq_hz > 0, "no frequency is given: give --freq, as in 868.1M");
    request.tx_rate_hz = request.rate_hz.value_or(transmitter.bw_hz <= 800e3 ? 1e6 : 2e6);
    request.check();
    transmitter.modulate(payload, request.tx_rate_hz); // refuses before the radio is opened
    options.warn_of_unread();

    gateway::RadioProcess radio(request, say);
    std::optional<gateway::Message> ready;
    while ((ready = radio.receive(longest_opening_s)) &&
           ready->header.kind == gateway::Message::Kind::note)
        say(ready->text);
    if (!ready)
        throw std::runtime_error("the radio does not answer");
    const Tuning& tuning = ready->header.tuning;
    const Waveform waveform = transmitter.modulate(payload, tuning.rate_hz);
    const double seconds = static_cast<double>(waveform.size()) / tuning.rate_hz;
    radio.send({gateway::Message::Kind::burst, {}, tuning}, waveform, 1);
    radio.flush(seconds + 10);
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
    const Transmitter transmitter = options.modem().transmitter(options);
    if (options.is_set("for-chip")) {
        require(transmitter.for_transceiver != nullptr,
                "--for-chip is for --modem sfusion and for --spc xor: a transceiver cannot send "
                "SPC's sums, and needs no help with its own formats");
        options.warn_of_unread();
        return print_line(json_line(transmitter.for_transceiver(payload, say)));
    }
    if (options.has("device"))
        return send(options, transmitter, payload);
    require(options.has("output"), "no output is named: give --output FILE");
    require(options.has("rate"), "no sample rate is given: give it, as in --rate 1M");
    const Metadata metadata = metadata_from(options);
    const double rate_hz = metadata.rate_hz.value_or(0);
    const Waveform waveform = transmitter.modulate(payload, rate_hz);
    const std::string path = options.text("output").value_or("");
    if (lower_case(path).find(".sigmf") == std::string::npos)
        options.note_unused({"center_hz"}, "counts only for an --output that is named .sigmf-data");
    options.warn_of_unread();
    RecordingWriter writer(path, metadata);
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
