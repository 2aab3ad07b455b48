// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/recording.h>

#include "base/require.h"
#include "experiments/signal_generator.h"
#include "gateway/radio_process.h"
#include "gateway/radio_settings.h"
#include "options/options.h"
#include "outputs/choice.h"
#include "text/file.h"
#include "text/json_line.h"
#include "text/key_value_file.h"
#include "text/text.h"
#include "text/utf8.h"

#include <sstream>
#include <thread>

namespace gr::chirphop::app {
namespace {

Row repeat_row()
{
    return Row(Type::integer, "repeat", "", "How often all the payloads are sent.")
        .by_default(std::int64_t{1})
        .within("the number of repeats", 1, 1e9);
}

Row gap_row()
{
    return Row(Type::number, "gap_s", "", "The time between frames.")
        .by_default(0.1)
        .within("the gap", 0, 3600);
}

Options encode_options()
{
    Options options("encode",
                    "--text TEXT | --hex BYTES [OPTIONS]\n\n"
                    "Writes frames as IQ samples, to the --output file at the sample --rate, or "
                    "sends them through a radio. Without a channel, they are at full scale.");
    options.example("--text Hello --sf 9 --rate 1M --output hello.cf32")
        .everyday({"text", "hex", "output", "rate", "modem", "sf", "bw", "cr", "sync-word", "dr",
                   "device", "freq"});
    options.section("Payload").add_own(
        {Row(Type::text, "hex", "", "The payload, as hex digits.").as_option("hex", "BYTES"),
         Row(Type::text, "text", "", "The payload, as text.").as_option("text", "TEXT"),
         Row(Type::path, "text_file", "", "A payload on each line, as text. '-' is standard input.")
             .as_option("text-file", "FILE|-"),
         Row(Type::path, "hex_file", "", "The same, as hex digits.")
             .as_option("hex-file", "FILE|-"),
         repeat_row(), gap_row(), modem_row()});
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
    options.add("radio transmitter").add("radio clock").add("generator channel");
    return options;
}

Bytes payload_in(const std::string& text, bool is_hex)
{
    return is_hex ? parse_hex(text) : Bytes(text.begin(), text.end());
}

/// Empty lines are left out.
std::vector<Bytes> payloads_in_file(const std::string& path, bool is_hex,
                                    const Transmitter& transmitter)
{
    constexpr double ample_oversampling = 8; // a payload is only checked, and no samples are made
    std::istringstream lines(read_text_file(path == "-" ? "/dev/stdin" : path));
    std::vector<Bytes> payloads;
    int number = 1;
    for (std::string line; std::getline(lines, line); ++number) {
        line.erase(line.find_last_not_of('\r') + 1);
        try {
            if (!line.empty())
                transmitter.modulate(payloads.emplace_back(payload_in(line, is_hex)),
                                     ample_oversampling * transmitter.bw_hz);
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(fmt::format("{}, line {}: {}", path, number, error.what()));
        }
    }
    require(!payloads.empty(), "{} holds no payload: write one on each line", path);
    return payloads;
}

std::vector<Bytes> payloads_from(const Options& options, const Transmitter& transmitter)
{
    Words given{"hex", "text", "hex-file", "text-file"};
    given.erase(std::remove_if(given.begin(), given.end(),
                               [&](const std::string& name) { return !options.has(name); }),
                given.end());
    require(given.size() == 1, "give the payload once, as --hex BYTES or as --text TEXT, or "
                               "several with --hex-file or --text-file");
    const std::string value = options.text(given.front()).value_or("");
    const bool is_hex = given.front().rfind("hex", 0) == 0;
    if (given.front().find("-file") == std::string::npos)
        return {payload_in(value, is_hex)};
    refuse_overwriting(options, {value}, {"output"});
    return payloads_in_file(value, is_hex, transmitter);
}

/// All that is to be sent.
struct Frames {
    Transmitter transmitter;
    std::vector<Bytes> payloads;
    std::int64_t repeats;
    double gap_s;

    template <typename Visit>
    void for_each(Visit visit) const
    {
        for (std::int64_t repeat = 0; repeat < repeats; ++repeat)
            std::for_each(payloads.begin(), payloads.end(), visit);
    }

    std::string text() const
    {
        const auto count = repeats * static_cast<std::int64_t>(payloads.size());
        return count == 1 ? fmt::format("{} byte(s)", payloads.front().size())
                          : fmt::format("{} frames", count);
    }
};

/// Each frame is a burst, with the gap before it, so that a channel's noise comes first.
void send(const Options& options, const Frames& frames)
{
    const Transmitter& transmitter = frames.transmitter;
    constexpr double longest_opening_s = 120;
    constexpr double longest_sent_gap_s = 10;
    require(!options.has("output"), "give --device or --output, not both");
    gateway::RadioRequest request{gateway::radio_from(options)};
    gateway::read_transmitter(request, options);
    request.inputs = 0;
    request.tx_freq_hz = options.hertz("freq").value_or(0);
    require(request.tx_freq_hz > 0, "no frequency is given: give --freq, as in 868.1M");
    request.tx_rate_hz = request.rate_hz.value_or(transmitter.bw_hz <= 800e3 ? 1e6 : 2e6);
    request.check();
    // These refuse before the radio is opened.
    transmitter.modulate(frames.payloads.front(), request.tx_rate_hz);
    sim::SignalGenerator(transmitter, request.tx_rate_hz, frames.gap_s, options).samples();
    require(frames.gap_s <= longest_sent_gap_s, "a radio takes a gap of up to {} s",
            longest_sent_gap_s);
    options.warn_of_unread();

    gateway::RadioProcess radio(request, say);
    std::optional<gateway::Message> ready;
    while ((ready = radio.receive(longest_opening_s)) &&
           ready->header.kind == gateway::Message::Kind::note)
        say(ready->text);
    if (!ready)
        throw std::runtime_error("the radio does not answer");
    const Tuning& tuning = ready->header.tuning;
    sim::SignalGenerator generator(transmitter, tuning.rate_hz, frames.gap_s, options);
    const auto start = std::chrono::steady_clock::now();
    double seconds = 0;
    frames.for_each([&](const Bytes& payload) {
        // The radio is kept one burst ahead.
        std::this_thread::sleep_until(
            start + std::chrono::duration<double>(
                        static_cast<double>(generator.samples()) / tuning.rate_hz - seconds));
        Samples burst;
        generator.add(payload, [&](const Samples& piece) {
            burst.insert(burst.end(), piece.begin(), piece.end());
        });
        seconds = static_cast<double>(burst.size()) / tuning.rate_hz;
        if (const std::optional<gateway::Message> news = radio.receive(0);
            news && news->header.kind == gateway::Message::Kind::burst_failed)
            throw std::runtime_error("a frame was not sent: " + news->text);
        radio.send({gateway::Message::Kind::burst, {}, tuning}, std::move(burst), 1);
    });
    radio.flush(2 * seconds + 10);
    say(fmt::format("sent {} on {}, {:.1f} ms on the air", frames.text(), hertz(tuning.center_hz),
                    1e3 * generator.airtime_s()));
}

} // namespace

void run_encode(const Words& words)
{
    Options options = encode_options();
    if (!options.parse(words))
        return;

    const Transmitter transmitter = options.modem().transmitter(options);
    const Frames frames{transmitter, payloads_from(options, transmitter),
                        std::llround(table::number(repeat_row(), options).value_or(1)),
                        table::number(gap_row(), options).value_or(0)};
    if (options.is_set("for-chip")) {
        require(transmitter.for_transceiver != nullptr,
                "--for-chip is for --modem sfusion and for --spc xor: a transceiver cannot send "
                "SPC's sums, and needs no help with its own formats");
        options.warn_of_unread();
        return frames.for_each([&](const Bytes& payload) {
            print_line(json_line(transmitter.for_transceiver(payload, say)));
        });
    }
    if (options.has("device"))
        return send(options, frames);
    require(options.has("output"), "no output is named: give --output FILE");
    require(options.has("rate"), "no sample rate is given: give it, as in --rate 1M");
    const Metadata metadata = metadata_from(options);
    const double rate_hz = metadata.rate_hz.value_or(0);
    transmitter.modulate(frames.payloads.front(), rate_hz); // refuses before the file is replaced
    sim::SignalGenerator generator(transmitter, rate_hz, frames.gap_s, options);
    const std::string path = options.text("output").value_or("");
    if (lower_case(path).find(".sigmf") == std::string::npos)
        options.note_unused({"center_hz"}, "counts only for an --output that is named .sigmf-data");
    options.warn_of_unread();
    RecordingWriter writer(path, metadata);
    const auto write = [&](const Samples& piece) { writer.write(piece.data(), piece.size()); };
    frames.for_each([&](const Bytes& payload) { generator.add(payload, write); });
    generator.finish(write);
    say(fmt::format("{} in {} samples, {:.1f} ms on the air", frames.text(), generator.samples(),
                    1e3 * generator.airtime_s()));
}

} // namespace gr::chirphop::app
