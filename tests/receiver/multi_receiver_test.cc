// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/station.h>
#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "blocks/pdu.h"
#include "outputs/frame_text.h"
#include "receiver/channel_receiver.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop {
namespace {

using test::Scene;

/// The smallest modem: a frame is a plain carrier, and says nothing.
class CarrierReceiver : public ChannelReceiver
{
public:
    static constexpr double rate_hz = 62.5e3;

    std::vector<Frame> push(std::vector<Samples>& antennas) override
    {
        std::vector<Frame> frames;
        for (const Sample sample : antennas.front()) {
            if (std::norm(sample) > 4 && counters_.frames == 0) {
                Frame& frame = frames.emplace_back(Frame{{}, Crc::none});
                frame.time_s = static_cast<double>(samples_) / rate_hz;
                frame.own_keys = {{"modem", std::string("carrier")}};
                ++counters_.frames;
            }
            ++samples_;
        }
        return frames;
    }
    std::vector<Frame> finish() override { return {}; }
    Counters counters() const override { return counters_; }

private:
    std::int64_t samples_ = 0;
    Counters counters_;
};

ModemConfig carrier_modem(double freq_hz)
{
    return {
        "carrier", {{freq_hz, 10e3}}, {}, [](const ModemConfig& modem, const Listening& listening) {
            const Subband subband{modem.channels.front().freq_hz - listening.center_hz,
                                  CarrierReceiver::rate_hz};
            return std::vector<ChannelRequest>{{subband, std::make_unique<CarrierReceiver>}};
        }};
}

std::optional<Record> first_byte_protocol(const Record& frame)
{
    Record content{{"first", std::int64_t{frame.bytes("payload").front()}}};
    content.set_nested("path", {std::vector<Record::Value>{std::int64_t{1}, std::string("b")}});
    content.set_nested("commands", {std::vector{Record{{"name", std::string("ping")}}}});
    return content;
}

TEST(a_new_modem_runs_beside_the_others_on_one_front_end)
{
    Scene scene(1e6);
    const Bytes payload = scene.add({}, {0.02, 0, -200e3});
    scene.add(Samples(20000, 1), 1e6, {0.12, 12, 300e3});
    lora::ReceiverConfig config;
    config.channels = {{-200e3}};
    const Listening listening{1e6, 0, 1, {lora::modem_config(config), carrier_modem(300e3)}};
    const std::vector<Frame> frames =
        test::receive_in_pieces(MultiReceiver(listening), scene.noisy(), 5000);
    CHECK_EQUAL(2, frames.size());
    CHECK(frames[0].payload == payload);
    CHECK_EQUAL("carrier", record_of(frames[1]).text("modem"));
    CHECK(!record_of(frames[1]).has("sf"));
    CHECK_NEAR(0.12, frames[1].time_s, 1e-4);
}

TEST(a_plan_gives_the_same_frames_in_the_same_order_for_any_chunking)
{
    Scene scene(2e6);
    lora::Format format;
    format.sync_word = 0x34;
    for (int index = 0; index < 6; ++index)
        scene.add(format, {0.13 * index, 3, 100e3 * (2 * index - 5)});
    scene.sent.push_back({1, 2, 3});
    scene.add(lr_fhss::transmit(lr_fhss::data_rate("9"), scene.sent.back(), 2e6), 137e3,
              {0.01, -10, 700e3});
    const Samples samples = scene.noisy();
    Listening listening =
        listening_from(TextSettings{{"plan", "EU868"}, {"modem", "lora,lr-fhss"}}, 2e6, 867.8e6);
    const std::vector<Frame> frames =
        test::receive_in_pieces(MultiReceiver(listening), samples, 1 << 21);
    CHECK(test::payloads_of(frames) == test::sorted(scene.sent));
    listening.threads = 3;
    CHECK_EQUAL(test::text_of(frames),
                test::text_of(test::receive_in_pieces(MultiReceiver(listening), samples, 3001)));
}

TEST(every_modem_of_the_list_hears_its_own_transmitter)
{
    const TextSettings settings{{"rate-hz", "250k"}, {"sf", "8"}};
    for (const Modem& modem : modems()) {
        const Transmitter transmitter = modem.transmitter(settings);
        Scene scene(250e3);
        scene.add(transmitter.modulate({7, 8}, 250e3).samples(), transmitter.bw_hz, {});
        const std::vector<Frame> frames = test::receive_in_pieces(
            MultiReceiver(listening_from(modem, settings)), scene.noisy(), 50000);
        CHECK((test::payloads_of(frames) == std::vector<Bytes>{{7, 8}}));
        CHECK_EQUAL(modem.name, record_of(frames[0]).text("modem"));
        CHECK_EQUAL(modem.name, frames[0].modem());
        CHECK((frames[0].details_if<LoraDetails>() != nullptr) == (modem.name == "lora"));
        CHECK_NEAR(1, frames[0].duration_s / transmitter.airtime_s(2), 0.02);
    }
}

TEST(own_keys_extend_the_record_of_any_modem)
{
    Frame frame{{9}, Crc::ok};
    frame.own_keys = {{"more", true}};
    CHECK(record_of(frame).flag("more") && record_of(frame).integer("sf") == 7);
}

TEST(a_protocols_nested_keys_reach_json_and_survive_a_pdu)
{
    Frame frame{{9}, Crc::ok};
    const Protocol silent = [](const Record&) { return std::nullopt; };
    const Record record = record_of(frame, {silent, first_byte_protocol});
    const std::string line = json_line(record);
    CHECK_EQUAL(R"("content":{"first":9,"path":[1,"b"],"commands":[{"name":"ping"}]}})",
                line.substr(line.find("\"content")));
    CHECK_EQUAL(line, json_line(blocks::frame_in(blocks::frame_pdu(record))));
    CHECK_EQUAL(json_line(record_of(frame)), json_line(record.without({"content"})));
    frame.crc = Crc::bad;
    CHECK(!record_of(frame, {first_byte_protocol}).has("content"));
}

/// A server that keeps its uplinks.
struct KeepingServer : gateway::Server {
    std::vector<Record>& uplinks;

    explicit KeepingServer(std::vector<Record>& kept) : uplinks(kept) {}
    void send_uplink(const Record& frame) override { uplinks.push_back(frame); }
    void count_bad(std::int64_t /*count*/) override {}
    bool is_up() const override { return true; }
    std::string description() const override { return "a list"; }
};

struct IdleSource : gateway::Source {
    std::optional<gateway::Chunk> read() override { return std::nullopt; }
    Tuning tuning() const override { return {250e3, 0}; }
};

TEST(a_station_gives_any_server_its_frames_with_content_and_time_across_a_gap)
{
    Scene scene(250e3);
    const Bytes payload = scene.add({}, {0.05});
    std::vector<Record> uplinks;
    gateway::StationConfig config{listening_from(TextSettings{}, 250e3, 0)};
    config.listening.protocols = {first_byte_protocol};
    config.servers = {
        [&](const gateway::ServerContext&) { return std::make_unique<KeepingServer>(uplinks); }};
    const IdleSource source;
    gateway::Station station(config, source);
    for (const double time_s : {100.0, 100.25, 107.0})
        station.push({time_s, {scene.noisy()}});
    station.finish();

    CHECK_EQUAL(3, uplinks.size());
    CHECK_NEAR(100.3, uplinks[1].number("rx_time_s"), 3e-6);
    CHECK_NEAR(107.05, uplinks[2].number("rx_time_s"), 3e-6);
    CHECK_EQUAL(payload.front(),
                std::get<Record>(uplinks[2].find_nested("content")->content).integer("first"));
    CHECK_EQUAL(2, station.status().receiver.overflows);
}

struct TimingServer : KeepingServer {
    std::vector<Timestamp>& starts;

    TimingServer(std::vector<Record>& records, std::vector<Timestamp>& kept)
        : KeepingServer(records), starts(kept)
    {
    }
    void send_frame(const Frame& frame, const Record& /*record*/) override
    {
        starts.push_back(frame.rx_time.value_or(Timestamp{}));
    }
};

TEST(a_server_gets_the_same_time_to_a_nanosecond_whatever_the_radios_clock_reads)
{
    Scene scene(250e3);
    scene.add({}, {0.05});
    const Samples samples = scene.noisy();
    const std::array origins{Timestamp(0, 1e-7), Timestamp(1'800'000'000, 1e-7)};
    std::vector<Record> unused;
    std::vector<Timestamp> starts;
    for (const Timestamp& origin : origins) {
        gateway::StationConfig config{listening_from(TextSettings{}, 250e3, 0)};
        config.servers = {[&](const gateway::ServerContext&) {
            return std::make_unique<TimingServer>(unused, starts);
        }};
        const IdleSource source;
        gateway::Station station(config, source);
        station.push({origin.seconds(), {samples}, origin});
        station.finish();
    }
    CHECK_EQUAL(2, starts.size());
    CHECK_NEAR(0.05, starts[0] - origins[0], 3e-6);
    CHECK_NEAR(starts[0] - origins[0], starts[1] - origins[1], 1e-9);
}

} // namespace
} // namespace gr::chirphop
