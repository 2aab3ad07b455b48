// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/harnesses.h"

#include <gnuradio/chirphop/channel_plan.h>
#include <gnuradio/chirphop/protocol_reader.h>
#include <gnuradio/chirphop/recording.h>
#include <gnuradio/chirphop/spc/code.h>

#include "hosts/ax25.h"
#include "hosts/kiss_modem.h"
#include "hosts/meshtastic/client_interface.h"
#include "lora/stages.h"
#include "outputs/copy_message.h"
#include "outputs/frame_text.h"
#include "outputs/pcap.h"
#include "recordings/metadata.h"
#include "recordings/sigmf_archive.h"
#include "servers/basics/messages.h"
#include "servers/beacon.h"
#include "servers/downlink_queue.h"
#include "servers/semtech.h"
#include "text/file.h"
#include "text/location.h"
#include "text/text.h"
#include "text/utf8.h"
#include "web/archive.h"

#include <filesystem>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <sstream>
#include <sys/mman.h>
#include <unistd.h>

namespace gr::chirphop::test {
namespace {

/// A file that is only in memory.
class TemporaryFile
{
public:
    explicit TemporaryFile(const std::string& contents) : descriptor_(memfd_create("fuzz", 0))
    {
        File(path(), File::Mode::write).write(contents);
    }
    TemporaryFile(const TemporaryFile&) = delete;
    TemporaryFile& operator=(const TemporaryFile&) = delete;
    ~TemporaryFile() { close(descriptor_); }

    std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

private:
    int descriptor_;
};

/// A compressed input may stand for far more samples than are worth reading.
constexpr int max_reads = 1000;

void read_recording(const std::string& input)
{
    const TemporaryFile file(input);
    Recording recording(file.path(), {});
    Samples samples(300);
    for (int reads = 0; reads < max_reads && recording.read(samples.data(), samples.size()) > 0;)
        ++reads;
}

/// Compressed archives are known by their names, which a file in memory lacks.
void read_archive(const std::string& input)
{
    const SigmfArchive archive(
        std::make_shared<File>(TemporaryFile(input).path(), File::Mode::read));
    const Layout layout = layout_of_sigmf(archive.meta_text(), {});
    Dataset dataset = archive.open_dataset(layout.metadata.data_path);
    Bytes bytes(300);
    for (int reads = 0; reads < max_reads && dataset.read_some(bytes.data(), bytes.size()) > 0;)
        ++reads;
}

void read_detached_header(const std::string& input)
{
    layout_of_file_meta(File(TemporaryFile(input).path(), File::Mode::read),
                        File(TemporaryFile(std::string(1000, 0)).path(), File::Mode::read), {});
}

void read_metadata(const std::string& input)
{
    metadata_in_name(input);
    time_in_name(input);
    const Layout layout = layout_of_sigmf(read_text_file(TemporaryFile(input).path()), {});
    Dataset dataset([](std::uint8_t* /*out*/, std::size_t count) { return count; }, 10000);
    dataset.lay_out(layout.segments, layout.trailing_bytes);
    std::uint64_t total = 0;
    for (Bytes bytes(300); const std::size_t got = dataset.read_some(bytes.data(), bytes.size());)
        total += got;
    if (total != dataset.data_bytes())
        throw std::logic_error("the dataset has given another number of bytes than it holds");
}

void read_portapack(const std::string& input) { layout_of_portapack(as_utf8(input), {}); }

/// Plans and configuration files share their reader.
void read_plan(const std::string& input)
{
    parse_plan(read_text_file(TemporaryFile(input).path()));
}

void read_keys(const std::string& input) { protocol_named("auto", as_utf8(input)); }

Harness reading(const std::string& protocol)
{
    return [protocol](const std::string& input) { read_payload(protocol, input); };
}

/// What a client sends. The queue is emptied whenever it pushes back.
void serve_kiss(const std::string& input)
{
    static const TextSettings settings({{"plan", "MeshCore-EU"}});
    static const ListeningRequest listening(settings);
    const Report quiet = [](const std::string&) {};
    hosts::LocalRadio radio({listening, {}, {}, true, 14, 0, quiet});
    for (const hosts::KissData data : {hosts::KissData::payload, hosts::KissData::ax25}) {
        hosts::KissSession session(radio, data, quiet, quiet);
        for (std::string rest = input; !rest.empty(); radio.transceiver().abandon(true))
            session.take(rest);
    }
    const gateway::Transceiver::Channel channel = radio.transceiver().channel();
    if (!radio.band().holds(channel.freq_hz, channel.transmitter.bw_hz) || radio.power_dbm() > 14)
        throw std::logic_error("a client has moved the radio beyond its limits");
}

/// A client may break its connection, but never gets a key.
void serve_meshtastic(const std::string& input)
{
    static const TextSettings settings({{"plan", "Meshtastic-EU868"}});
    static const ListeningRequest listening(settings);
    hosts::LocalRadio radio({listening, {}, {}, true, 14, 0, [](const std::string&) {}});
    hosts::meshtastic::OwnNode node(1, "meshtastic = Own c2l4dGVlbiBieXRlIGtleQ==", radio);
    hosts::meshtastic::ClientSession session(node, [](const std::string& output) {
        if (output.find("sixteen byte key") != std::string::npos)
            throw std::logic_error("a client has got a key");
    });
    // The input is also a stranger's packet, whose sender the client may then ask for.
    Frame frame;
    frame.payload.assign(input.begin(), input.end());
    node.keep(node.hear(record_of(frame, {protocol_named("meshtastic")})).value_or(""));
    try {
        for (std::string rest = input; !rest.empty(); radio.transceiver().abandon(true))
            session.take(rest);
    } catch (const std::invalid_argument&) {
        radio.transceiver().abandon(true);
    }
}

/// As a stranger's payload for the history, and as a request of the page.
void ask_history(const std::string& input)
{
    web::Archive archive(std::nullopt);
    Frame frame;
    frame.payload.assign(input.begin(), input.end());
    for (const char* name : {"meshtastic", "meshcore", "aprs", "lorawan"})
        archive.add(record_of(frame, {protocol_named(name)}));
    for (const char* path : {"nodes?", "history/frames?", "history/messages?", "history/channels?",
                             "history/node?", "history/map?"})
        if (!nlohmann::json::accept(
                archive.answer(web::Query(fmt::format("/api/{}{}", path, input))).value_or("")))
            throw std::logic_error("the history has answered with no JSON");
}

/// As text from the air, and as a client's frame. What converts must convert back.
void convert_aprs(const std::string& input)
{
    const Bytes bytes(input.begin(), input.end());
    const std::optional<Bytes> text = hosts::lora_aprs_of(hosts::ax25_of(bytes).value_or(bytes));
    if (text && hosts::lora_aprs_of(hosts::ax25_of(*text).value_or(Bytes{})) != text)
        throw std::logic_error("a frame has changed on its way through AX.25");
}

void read_location(const std::string& input)
{
    location_in_gga(input);
    parse_location(input);
}

/// The file is a copy on a disk, since a repair may put others beside it.
void repair_capture(const std::string& input)
{
    const std::filesystem::path folder =
        std::filesystem::temp_directory_path() / ("chirphop-fuzz-" + std::to_string(getpid()));
    std::filesystem::create_directory(folder);
    const std::shared_ptr<void> remover(
        nullptr, [&](void* /*none*/) { std::filesystem::remove_all(folder); });
    File(folder / "a", File::Mode::write).write(input);
    repair_pcap(folder / "a");
    const std::uintmax_t size = std::filesystem::file_size(folder / "a");
    repair_pcap(folder / "a");
    if (std::filesystem::file_size(folder / "a") != size)
        throw std::logic_error("a capture that was repaired has needed it again");
}

/// A line with a router_config, and a line with a dnmsg or a dnsched.
void take_station_messages(const std::string& input)
{
    using namespace gateway;
    const std::size_t end = std::min(input.find('\n'), input.size());
    try {
        const basics::RouterConfig config(parse_message(input.substr(0, end)));
        DownlinkQueue queue({{0, 1e9}, 14});
        const GpsReference gps{Timestamp(10.0), 1000};
        if (config.beacon)
            queue.add_beacon(beacon_request(*config.beacon, 1024, {}), 10, gps);
        const nlohmann::json message = parse_message(input.substr(end));
        const std::vector<DownlinkRequest> schedule = basics::schedule_in(message, config, {1}, 10);
        for (const DownlinkRequest& request : schedule)
            queue.add(request, 10, gps);
        if (!schedule.empty())
            return;
        for (const basics::Window& window : basics::windows_in(message, config, {1}, 10)) {
            queue.add(window.request, 10, gps);
            window.confirmation(11);
        }
    } catch (const nlohmann::json::exception& error) {
        throw std::invalid_argument(error.what());
    }
}

void take_downlink(const std::string& input)
{
    gateway::DownlinkQueue queue({{0, 1e9}, 14});
    for (int copy = 0; copy < 2; ++copy)
        queue.add(gateway::parse_txpk(input, 0x34, 4294), 4294);
    queue.take_due(4294.2);
}

/// Three bytes of settings, then two for each symbol.
void decode_symbols(const std::string& input)
{
    const Bytes bytes(input.begin(), input.end());
    if (bytes.size() < 3)
        return;
    const int sf = 5 + bytes[0] % 5;
    lora::Framing framing;
    if (bytes[1] % 2 == 1)
        framing.implicit = {bytes[2], static_cast<lora::CodingRate>(bytes[1] / 2 % 4),
                            (bytes[1] & 8) != 0, (bytes[1] & 16) != 0};
    if (bytes[1] / 32 >= 4)
        framing.outer_code = spc::outer_code(static_cast<spc::Form>(bytes[1] / 32 % 2),
                                             static_cast<spc::Decoder>(bytes[1] / 64 % 2));
    framing.check();
    lora::SoftFrame soft{{{"sf", std::int64_t{sf}}}, {}};
    for (std::size_t index = 3; index + 1 < bytes.size(); index += 2) {
        lora::SoftSymbol& symbol = soft.symbols.emplace_back(1 << sf, -1.F);
        symbol[(bytes[index] | bytes[index + 1] << 8) % symbol.size()] =
            static_cast<float>(bytes[index + 1]) / 8;
    }
    if (const auto frame =
            lora::decode_soft_frame(soft, framing, static_cast<lora::Decoding>(bytes[0] / 64))) {
        std::string text = table_row(record_of(*frame)) + json_line(record_of(*frame));
        std::replace(text.begin(), text.end(), '\n', ' ');
        if (escaped(text) != text)
            throw std::logic_error("a payload has put a control code in the output");
    }
}

/// Each line is a gateway's message for the combiner.
void combine_messages(const std::string& input)
{
    Combiner combiner(all_copy_codes());
    std::istringstream lines(input);
    for (std::string line; std::getline(lines, line);) {
        const SharedCopy copy = parse_copy_message(line);
        if (const auto combined = combiner.add(copy.frame, copy.site))
            json_line(record_of(combined->frame));
    }
}

} // namespace

const std::map<std::string, Harness>& harnesses()
{
    static const std::map<std::string, Harness> all{{"recording", read_recording},
                                                    {"metadata", read_metadata},
                                                    {"plan", read_plan},
                                                    {"downlink", take_downlink},
                                                    {"symbols", decode_symbols},
                                                    {"pdu", post_to_block},
                                                    {"command", command_block},
                                                    {"archive", read_archive},
                                                    {"detached", read_detached_header},
                                                    {"portapack", read_portapack},
                                                    {"keys", read_keys},
                                                    {"location", read_location},
                                                    {"doppler", read_doppler},
                                                    {"kiss", serve_kiss},
                                                    {"ax25", convert_aprs},
                                                    {"client", serve_meshtastic},
                                                    {"history", ask_history},
                                                    {"capture", repair_capture},
                                                    {"copies", combine_messages},
                                                    {"station", take_station_messages},
                                                    {"lorawan", reading("lorawan")},
                                                    {"meshtastic", reading("meshtastic")},
                                                    {"meshcore", reading("meshcore")},
                                                    {"aprs", reading("aprs")}};
    return all;
}

} // namespace gr::chirphop::test
