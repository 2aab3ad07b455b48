// SPDX-License-Identifier: GPL-3.0-or-later

// A user's program for release 0.1, which names everything in that release's headers. It links
// against the shared library alone. If it no longer builds or passes, mend the library, not this.

#include <gnuradio/chirphop/burst_config.h>
#include <gnuradio/chirphop/counters.h>
#include <gnuradio/chirphop/frame.h>
#include <gnuradio/chirphop/inputs.h>
#include <gnuradio/chirphop/lora/blocks.h>
#include <gnuradio/chirphop/lora/config.h>
#include <gnuradio/chirphop/lora/format.h>
#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lora/soft_symbol.h>
#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/lr_fhss/blocks.h>
#include <gnuradio/chirphop/lr_fhss/format.h>
#include <gnuradio/chirphop/lr_fhss/receiver.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>
#include <gnuradio/chirphop/names.h>
#include <gnuradio/chirphop/output_blocks.h>
#include <gnuradio/chirphop/output_config.h>
#include <gnuradio/chirphop/record.h>
#include <gnuradio/chirphop/samples.h>
#include <gnuradio/chirphop/sfusion/blocks.h>
#include <gnuradio/chirphop/sfusion/format.h>
#include <gnuradio/chirphop/sfusion/receiver.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>
#include <gnuradio/chirphop/spc/blocks.h>
#include <gnuradio/chirphop/spc/code.h>
#include <gnuradio/chirphop/waveform.h>

#include "test.h"

#include <filesystem>

namespace {

using namespace gr::chirphop;

constexpr double rate_hz = 250e3;
const Bytes payload{1, 2, 3};

template <typename... Cases>
struct Visitor : Cases... {
    using Cases::operator()...;
    /// A new alternative must not slip through by conversion.
    template <typename Other>
    void operator()(const Other&) const = delete;
};
template <typename... Cases>
Visitor(Cases...) -> Visitor<Cases...>;

/// Each value keeps its number and its name.
template <typename Enum>
void check_enum(const std::vector<Enum>& values, const std::vector<std::string>& names)
{
    for (std::size_t index = 0; index < values.size(); ++index) {
        CHECK(static_cast<std::size_t>(values[index]) == index);
        CHECK(name_of(values[index]) == names[index] && Names<Enum>::list[index] == names[index]);
        CHECK(from_name<Enum>(names[index]) == values[index]);
        CHECK(choices_of<Enum>().find(names[index]) != std::string::npos);
    }
    CHECK_REFUSED(Names<Enum>::what, from_name<Enum>("no such name"));
}

/// Whether these are the first members of an aggregate, in this order.
template <typename Struct, typename... Members>
bool starts_with(const Struct& whole, const Members&... members)
{
    const Struct copy{members...};
    const auto place = [&](const auto& member) {
        return reinterpret_cast<const char*>(&member) - reinterpret_cast<const char*>(&whole);
    };
    const std::vector places{place(members)...};
    static_cast<void>(copy);
    // Anything wider than padding between two of them is a member that has been put there.
    const std::vector sizes{sizeof members...};
    const std::vector alignments{alignof(Members)...};
    std::size_t end = 0;
    for (std::size_t index = 0; index < places.size(); ++index) {
        const std::size_t start =
            (end + alignments[index] - 1) / alignments[index] * alignments[index];
        if (static_cast<std::size_t>(places[index]) != start)
            return false;
        end = start + sizes[index];
    }
    return true;
}

template <typename Receiver, typename Config>
Frame only_frame(const Config& config, Samples samples)
{
    samples.insert(samples.begin(), 1000, Sample{});
    config.check();
    Receiver first(config);
    Receiver receiver(std::move(first));
    first = std::move(receiver);
    std::vector<Frame> frames = first.push(samples.data(), 500);
    CHECK(frames.empty());
    frames = push_inputs(first, {samples.data() + 500}, samples.size() - 500);
    for (const Frame& frame : first.finish())
        frames.push_back(frame);
    CHECK(frames.size() == 1 && frames[0].payload == payload && first.counters().frames == 1);
    return frames[0];
}

std::string modem_of(const Frame& frame)
{
    return std::visit(Visitor{[](const LoraDetails&) { return +"lora"; },
                              [](const LrFhssDetails&) { return +"lr-fhss"; },
                              [](const SfusionDetails&) { return +"sfusion"; }},
                      frame.details);
}

TEST(enums_keep_their_values_and_names)
{
    using namespace lora;
    check_enum<Crc>({Crc::ok, Crc::bad, Crc::none}, {"ok", "bad", "none"});
    check_enum<CodingRate>(
        {CodingRate::cr4_5, CodingRate::cr4_6, CodingRate::cr4_7, CodingRate::cr4_8},
        {"4/5", "4/6", "4/7", "4/8"});
    check_enum<Ldro>({Ldro::automatic, Ldro::off, Ldro::on}, {"auto", "off", "on"});
    check_enum<Sf6Form>({Sf6Form::sx126x, Sf6Form::sx127x}, {"sx126x", "sx127x"});
    check_enum<Synchronisation>({Synchronisation::tracking, Synchronisation::ds,
                                 Synchronisation::as_eo, Synchronisation::as_co,
                                 Synchronisation::msd},
                                {"tracking", "ds", "as-eo", "as-co", "msd"});
    check_enum<Demodulation>({Demodulation::automatic, Demodulation::coherent,
                              Demodulation::noncoherent, Demodulation::fpa, Demodulation::cpa},
                             {"auto", "coherent", "noncoherent", "fpa", "cpa"});
    check_enum<Decoding>({Decoding::list, Decoding::block, Decoding::hard, Decoding::opportunistic},
                         {"list", "block", "hard", "opportunistic"});
    using HopRate = lr_fhss::CodingRate;
    check_enum<HopRate>({HopRate::cr5_6, HopRate::cr2_3, HopRate::cr1_2, HopRate::cr1_3},
                        {"5/6", "2/3", "1/2", "1/3"});
    check_enum(std::vector{lr_fhss::Grid::wide, lr_fhss::Grid::narrow}, {"25.4k", "3.9k"});
    check_enum(std::vector{lr_fhss::Demodulation::sequence, lr_fhss::Demodulation::slope},
               {"sequence", "slope"});
    check_enum(std::vector{lr_fhss::Caed::soft, lr_fhss::Caed::erase, lr_fhss::Caed::off},
               {"soft", "erase", "off"});
    check_enum(std::vector{sfusion::Delimiter::down, sfusion::Delimiter::chip}, {"down", "chip"});
    check_enum(std::vector{spc::Form::sum, spc::Form::xor_sum}, {"sum", "xor"});
    check_enum(std::vector{spc::Decoder::iterative, spc::Decoder::erasure},
               {"iterative", "erasure"});
    CHECK(lower_case("LoRa") == "lora");
}

TEST(constants_keep_their_values)
{
    CHECK(lora::min_sf == 5 && lora::max_sf == 12 && lora::max_payload_bytes == 255);
    CHECK(lora::min_preamble == 6 && lora::max_preamble == 65535);
    CHECK(lora::least_soft_value == -7 && lora::greatest_soft_value == 40);
    CHECK(lr_fhss::bit_rate == 488.28125 && lr_fhss::lorawan_sync_word == 0x2C0F7995);
    CHECK(sfusion::min_sf == 7 && sfusion::max_fusion == 5 && default_rssi_offset_db == -50);
    static_assert(std::is_same_v<Samples, std::vector<std::complex<float>>>);
    static_assert(std::is_same_v<lora::SoftSymbols, std::vector<lora::SoftSymbol>>);
    static_assert(std::is_same_v<lora::SoftSymbol, std::vector<float>>);
    static_assert(std::is_same_v<lr_fhss::Bits, std::vector<std::uint8_t>>);
    static_assert(takes_several_inputs<lr_fhss::Receiver>);
    static_assert(takes_several_inputs<sfusion::Receiver>);
}

TEST(structs_keep_their_members_order_and_defaults)
{
    {
        const BurstConfig it{};
        CHECK(starts_with(it, it.rate_hz, it.amplitude, it.gap_s, it.continuous));
        CHECK(it.rate_hz == 0 && it.amplitude == 1 && it.gap_s == 0 && !it.continuous);
    }
    {
        const Counters it{};
        CHECK(starts_with(it, it.preambles, it.frames, it.bad, it.filtered, it.dropped));
        CHECK(it.preambles == 0 && it.frames == 0 && it.bad == 0 && it.filtered == 0 &&
              it.dropped == 0);
    }
    {
        const LoraDetails it{};
        CHECK(starts_with(it, it.format, it.repaired, it.corrected_symbols, it.symbols, it.spc));
        CHECK(!it.repaired && it.corrected_symbols == 0 && it.spc == "none");
    }
    {
        const SfusionDetails it{};
        CHECK(starts_with(it, it.format, it.repaired, it.receivers, it.soft));
        CHECK(!it.repaired && it.receivers == 1);
    }
    {
        const LrFhssDetails it{};
        CHECK(starts_with(it, it.format));
    }
    {
        const Frame it{};
        CHECK(starts_with(it, it.payload, it.crc, it.sample, it.time_s, it.duration_s, it.freq_hz,
                          it.bw_hz, it.cfo_hz, it.snr_db, it.power_dbfs, it.details));
        CHECK(it.crc == Crc::bad);
    }
    {
        const MqttConfig it{};
        CHECK(starts_with(it, it.broker, it.topic, it.user, it.password));
        CHECK(it.topic == "chirphop/frames");
    }
    {
        const ForwarderConfig it{};
        CHECK(starts_with(it, it.server, it.eui, it.rssi_offset_db, it.keepalive_s, it.statistics_s,
                          it.transmit_low_hz, it.transmit_high_hz, it.sync_word,
                          it.transmit_power_dbm));
        CHECK(it.rssi_offset_db == -50 && it.keepalive_s == 5 && it.statistics_s == 30 &&
              it.transmit_low_hz == 0 && it.transmit_high_hz == 0 && it.sync_word == 0x34 &&
              !it.transmit_power_dbm);
    }
    {
        const frame_printer::Config it{};
        CHECK(starts_with(it, it.path, it.json));
        CHECK(it.path == "-" && !it.json);
    }
    {
        const pcap_writer::Config it{};
        CHECK(starts_with(it, it.path, it.rssi_offset_db));
        CHECK(it.rssi_offset_db == -50);
    }
    {
        const frame_recorder::Config it{};
        CHECK(starts_with(it, it.folder, it.rate_hz, it.center_hz));
        CHECK(it.rate_hz == 0 && it.center_hz == 0);
    }
    {
        const lora_decoder::Config it{};
        CHECK(starts_with(it, it.framing, it.decoding, it.show_bad));
        CHECK(it.decoding == lora::Decoding::list && !it.show_bad);
    }
    {
        const lora::Channel it{};
        CHECK(starts_with(it, it.freq_hz, it.bw_hz, it.sfs, it.invert_iq));
        CHECK(it.freq_hz == 0 && it.bw_hz == 125e3 &&
              it.sfs == std::vector({7, 8, 9, 10, 11, 12}) && !it.invert_iq);
    }
    {
        const lora::ImplicitHeader it{};
        CHECK(starts_with(it, it.length, it.cr, it.crc, it.long_interleaver));
        CHECK(it.length == 0 && it.cr == lora::CodingRate::cr4_5 && it.crc && !it.long_interleaver);
    }
    {
        const lora::Framing it{};
        CHECK(starts_with(it, it.implicit, it.ldro, it.sf6_form, it.outer_code));
        CHECK(!it.implicit && it.ldro == lora::Ldro::automatic &&
              it.sf6_form == lora::Sf6Form::sx126x && !it.outer_code);
    }
    {
        const lora::EqualSymbols it{};
        CHECK(starts_with(it, it.equal, it.among));
        CHECK(it.equal == 2 && it.among == 2);
    }
    {
        const lora::DemodulatorConfig it{};
        CHECK(starts_with(it, it.demodulation, it.zero_padding));
        CHECK(it.demodulation == lora::Demodulation::automatic && it.zero_padding == 1);
    }
    {
        const lora::ReceiverConfig it{};
        CHECK(starts_with(it, it.rate_hz, it.center_hz, it.channels, it.sync_word, it.framing,
                          it.show_bad, it.equal_symbols, it.synchronisation, it.demodulator,
                          it.decoding, it.cancellation, it.threads));
        CHECK(it.rate_hz == 0 && it.center_hz == 0 && !it.sync_word && !it.show_bad &&
              !it.equal_symbols && it.synchronisation == lora::Synchronisation::tracking &&
              it.decoding == lora::Decoding::list && it.cancellation && it.threads == 0);
    }
    {
        const lora::Format it{};
        CHECK(starts_with(it, it.sf, it.bw_hz, it.cr, it.implicit_header, it.crc, it.ldro,
                          it.preamble, it.sync_word, it.invert_iq, it.long_interleaver,
                          it.sf6_form));
        CHECK(it.sf == 7 && it.bw_hz == 125e3 && it.cr == lora::CodingRate::cr4_5 &&
              !it.implicit_header && it.crc && it.ldro == lora::Ldro::automatic &&
              it.preamble == 8 && it.sync_word == 0x12 && !it.invert_iq && !it.long_interleaver &&
              it.sf6_form == lora::Sf6Form::sx126x);
    }
    {
        const lr_fhss::EncoderConfig it{};
        CHECK(starts_with(it, it.format, it.random_hop_sequence));
        CHECK(it.random_hop_sequence);
    }
    {
        const lr_fhss_viterbi_decoder::Config it{};
        CHECK(starts_with(it, it.show_bad));
        CHECK(!it.show_bad);
    }
    {
        const lr_fhss::Format it{};
        CHECK(starts_with(it, it.cr, it.headers, it.grid, it.bw_hz, it.hopping, it.hop_sequence_id,
                          it.device_offset, it.sync_word));
        CHECK(it.cr == lr_fhss::CodingRate::cr1_3 && it.headers == 3 &&
              it.grid == lr_fhss::Grid::narrow && it.bw_hz == 136718.75 && it.hopping &&
              it.hop_sequence_id == 0 && it.device_offset == 0 && it.sync_word == 0x2C0F7995);
    }
    {
        const lr_fhss::Channel it{};
        CHECK(starts_with(it, it.freq_hz, it.bw_hz));
        CHECK(it.freq_hz == 0 && it.bw_hz == 136718.75);
    }
    {
        const lr_fhss::ReceiverConfig it{};
        CHECK(starts_with(it, it.rate_hz, it.center_hz, it.channels, it.antennas, it.sync_word,
                          it.show_bad, it.demodulation, it.caed, it.cancellation, it.threads));
        CHECK(it.rate_hz == 0 && it.center_hz == 0 && it.antennas == 1 &&
              it.sync_word == 0x2C0F7995 && !it.show_bad &&
              it.demodulation == lr_fhss::Demodulation::sequence &&
              it.caed == lr_fhss::Caed::soft && it.cancellation && it.threads == 0);
    }
    {
        const lr_fhss::Hop it{};
        CHECK(starts_with(it, it.bits, it.offset_hz));
    }
    {
        const sfusion_combiner::Config it{};
        CHECK(starts_with(it, it.window_s, it.decoding));
        CHECK(it.window_s == 0.5 && it.decoding == lora::Decoding::list);
    }
    {
        const sfusion::Format it{};
        CHECK(starts_with(it, it.sf, it.fusion, it.cr, it.bw_hz, it.sync_word, it.delimiter,
                          it.pilot_spacing));
        CHECK(it.sf == 12 && it.fusion == 1 && it.cr == lora::CodingRate::cr4_5 &&
              it.bw_hz == 125e3 && it.sync_word == 0x12 &&
              it.delimiter == sfusion::Delimiter::down && it.pilot_spacing == 16);
    }
    {
        const sfusion::ReceiverConfig it{};
        CHECK(starts_with(it, it.rate_hz, it.center_hz, it.channels, it.inputs, it.coherent,
                          it.decoding, it.pilot_spacing, it.show_bad, it.threads));
        CHECK(it.rate_hz == 0 && it.center_hz == 0 && it.inputs == 1 && it.coherent &&
              it.decoding == lora::Decoding::list && it.pilot_spacing == 16 && !it.show_bad &&
              it.threads == 0);
    }
}

TEST(records_and_counters)
{
    using Released = std::variant<bool, std::int64_t, double, std::string, Bytes>;
    static_assert(std::is_same_v<Record::Value, Released>);
    Record record{{"flag", true}, Record::Field{"integer", std::int64_t{2}}, {"number", 0.5}};
    record.set("text", std::string("a"));
    record.update({{"bytes", payload}});
    const Visitor kind{
        [](const bool&) { return +"flag"; }, [](const std::int64_t&) { return +"integer"; },
        [](const double&) { return +"number"; }, [](const std::string&) { return +"text"; },
        [](const Bytes&) { return +"bytes"; }};
    for (const auto& [key, value] : record)
        CHECK(key == std::visit(kind, value));
    CHECK(std::distance(record.begin(), record.end()) == 5);
    CHECK(record.flag("flag") && record.integer("integer") == 2 && record.number("number") == 0.5);
    CHECK(record.text("text") == "a" && record.bytes("bytes") == payload);
    CHECK(record.has("text") && !record.without({"text"}).has("text"));
    const Record empty;
    CHECK(empty.flag("a", true) && empty.integer("a", 1) == 1 && empty.number("a", 2) == 2);
    CHECK(empty.text("a", "b") == "b");
    CHECK_REFUSED("text", record.number("text"));

    Counters counters{1, 2, 3, 4, 5};
    CHECK((counters += Counters{1, 1, 1, 1, 1}).dropped == 6);
}

TEST(lora_and_spc)
{
    const lora::Format format{8, 125e3, lora::CodingRate::cr4_6};
    format.check();
    lora::check_rate(format, rate_hz);
    CHECK(format.chips() == 256 && !format.uses_ldro() && !format.is_short_sf_form());
    CHECK_NEAR(2.048e-3, format.symbol_s(), 1e-12);
    CHECK_NEAR(7812.5, lora::exact_bandwidth_hz(7.8e3), 1e-9);
    CHECK(test::refusal_of([] { lora::check_sfs({7, 7}); }) != "accepted");

    const Waveform waveform = lora::modulate(format, lora::encode(format, payload), rate_hz);
    CHECK_NEAR(lora::airtime_s(format, 3), static_cast<double>(waveform.size()) / rate_hz, 1e-4);
    const Waveform::Render render = [&](std::int64_t first, std::size_t count, Sample* out) {
        waveform.render(first, count, out);
    };
    CHECK(Waveform(waveform.size(), render).samples() == lora::transmit(format, payload, rate_hz));

    lora::ReceiverConfig config{rate_hz, 868e6, {{868e6, 125e3, {8}}}};
    config.framing.check();
    config.demodulator.check();
    CHECK(config.framing.format(8, 125e3).sf == 8);
    lora::Receiver(config).economise(true);
    const Frame frame = only_frame<lora::Receiver>(config, waveform.samples());
    CHECK(modem_of(frame) == "lora" && record_of(frame).integer("sf") == 8);
    CHECK(std::get<0>(frame.details).symbols == lora::encode(format, payload));

    const std::shared_ptr<const lora::OuterCode> code = spc::outer_code(spc::Form::sum);
    config.framing.outer_code = code;
    const std::vector<int> symbols = spc::encode(spc::Form::sum, format, payload);
    const std::vector<Frame> frames =
        lora::receive(config, lora::modulate(format, symbols, rate_hz).samples());
    CHECK(frames.size() == 1 && std::get<LoraDetails>(frames[0].details).spc == "sum");
    CHECK(spc::airtime_s(spc::Form::sum, format, 3) > lora::airtime_s(format, 3));
    CHECK(spc::chip_payload(format, payload).size() > payload.size());
}

TEST(lr_fhss_frames)
{
    const lr_fhss::Format format = lr_fhss::data_rate("EU868 DR9");
    format.check();
    lr_fhss::check_rate(format, rate_hz);
    CHECK(format.hop_sequences() == 384 && format.max_payload_bytes() > 100);
    CHECK(lr_fhss::exact_width_hz(137e3) == format.bw_hz);
    const std::vector<lr_fhss::Hop> hops = lr_fhss::encode(format, payload);
    const Samples samples = lr_fhss::transmit(format, payload, rate_hz);
    CHECK(lr_fhss::modulate(hops, rate_hz).samples() == samples);
    CHECK_NEAR(lr_fhss::airtime_s(format, 3), static_cast<double>(samples.size()) / rate_hz, 0.01);
    const lr_fhss::ReceiverConfig config{rate_hz};
    lr_fhss::Receiver(config).economise(true);
    const Frame frame = only_frame<lr_fhss::Receiver>(config, samples);
    CHECK(modem_of(frame) == "lr-fhss" && std::get<1>(frame.details).format.headers == 2);
}

TEST(sfusion_frames)
{
    const sfusion::Format format{7, 2};
    format.check();
    CHECK(format.repeats() == 4 && format.preamble() == 8 && format.radio().implicit_header);
    CHECK(format.max_payload_bytes() > 3 && sfusion::chip_payload(format, payload).size() > 12);
    const Samples samples = sfusion::modulate(format, payload, rate_hz).samples();
    CHECK_NEAR(sfusion::airtime_s(format, 3), static_cast<double>(samples.size()) / rate_hz, 1e-4);
    const Frame frame = only_frame<sfusion::Receiver>(
        sfusion::ReceiverConfig{rate_hz, 0, {{0, 125e3, {7}}}}, samples);
    CHECK(modem_of(frame) == "sfusion" && std::get<2>(frame.details).format.fusion == 2);
}

/// Makes a block, and checks that it has these message ports.
template <typename Block, typename... Arguments>
void check_block(const std::vector<std::string>& ports, const Arguments&... arguments)
{
    const typename Block::sptr block = Block::make(arguments...);
    const gr::basic_block_sptr base = block;
    for (const std::string& port : ports)
        CPPUNIT_ASSERT_MESSAGE(base->name() + ": " + port,
                               base->has_msg_port(pmt::intern(port)) ||
                                   base->message_port_is_hier(pmt::intern(port)));
}

TEST(blocks_are_made_as_before)
{
    const BurstConfig burst{rate_hz, 0.5, 0.01, true};
    const lora::ReceiverConfig chirps{rate_hz};
    check_block<lora_receiver>({"frames"}, chirps);
    check_block<lora_transmitter>({"in"}, lora::Format{}, burst);
    check_block<lora_preamble_detector>({"bursts"}, chirps);
    check_block<lora_demodulator>({"in", "out"}, lora::Framing{}, lora::DemodulatorConfig{});
    check_block<lora_decoder>({"in", "out"}, lora_decoder::Config{});
    check_block<lora_encoder>({"in", "out"}, lora::Format{});
    check_block<lora_modulator>({"in"}, burst);

    lora::Framing framing;
    framing.outer_code = spc::outer_code(spc::Form::xor_sum, spc::Decoder::erasure);
    check_block<spc_encoder>({"in", "out"}, spc::Form::xor_sum);
    check_block<spc_decoder>({"in", "out"}, framing);

    const lr_fhss::ReceiverConfig hops{rate_hz};
    check_block<lr_fhss_receiver>({"frames"}, hops);
    check_block<lr_fhss_transmitter>({"in"}, lr_fhss::EncoderConfig{}, burst);
    check_block<lr_fhss_header_acquirer>({"bursts"}, hops);
    check_block<lr_fhss_payload_demodulator>({"in", "out"}, lr_fhss::Demodulation::slope);
    check_block<lr_fhss_viterbi_decoder>({"in", "out"}, lr_fhss_viterbi_decoder::Config{true});
    check_block<lr_fhss_encoder>({"in", "out"}, lr_fhss::EncoderConfig{});
    check_block<lr_fhss_modulator>({"in"}, burst);

    check_block<sfusion_receiver>({"frames", "soft"}, sfusion::ReceiverConfig{rate_hz});
    check_block<sfusion_transmitter>({"in"}, sfusion::Format{}, burst);
    check_block<sfusion_combiner>({"in", "out"}, sfusion_combiner::Config{});

    // None of these is started, so nothing is sent or written.
    const std::string folder = std::filesystem::temp_directory_path();
    check_block<frame_printer>({"in"}, frame_printer::Config{"-", true});
    check_block<pcap_writer>({"in"}, pcap_writer::Config{"/dev/null", -40});
    check_block<mqtt_publisher>({"in"}, MqttConfig{"127.0.0.1:1", "topic"});
    check_block<frame_recorder>({"in"}, frame_recorder::Config{folder, rate_hz, 868e6});
    check_block<packet_forwarder>({"in", "downlinks"}, ForwarderConfig{"127.0.0.1:1"});
}

} // namespace
