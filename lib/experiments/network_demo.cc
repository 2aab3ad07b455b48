// SPDX-License-Identifier: GPL-3.0-or-later

// Made-up traffic of LoRaWAN, Meshtastic and MeshCore, under made-up keys.

#include "experiments/demo.h"

#include "base/require.h"
#include "protocols/crypto.h"
#include "protocols/lorawan/packet.h"
#include "protocols/lorawan/reader.h"
#include "protocols/lorawan/security.h"
#include "protocols/meshcore.h"
#include "protocols/meshtastic/channel.h"
#include "protocols/meshtastic/protobuf.h"
#include "protocols/meshtastic/reader.h"
#include "text/text.h"

namespace gr::chirphop::sim {
namespace {

using namespace protocols;

struct LorawanNode {
    Bytes dev_addr;
    lorawan::SessionKeys keys;

    Bytes uplink(std::uint32_t fcnt, const std::string& reading, const Bytes& fopts = {}) const
    {
        constexpr std::uint8_t unconfirmed_up = 0x40;
        constexpr std::uint8_t fport = 1;
        const lorawan::FrameId id{false, dev_addr, fcnt};
        const Bytes message = joined({{unconfirmed_up},
                                      dev_addr,
                                      little_endian(fopts.size(), 1),
                                      little_endian(fcnt, 2),
                                      fopts,
                                      {fport},
                                      lorawan::crypt_payload(keys.app_s, id, bytes_of(reading))});
        return joined({message, lorawan::data_mic(keys.f_nwk_s_int, id, message)});
    }
};

/// One device joins. Another has a session already, and one of its frames is missing.
void add_lorawan(Demo& demo)
{
    const Bytes app_key(lorawan::key_bytes, 0x11);
    const Bytes dev_eui = little_endian(0x0200000000000001, 8);
    const Bytes dev_nonce = little_endian(1, 2);
    const Bytes join_nonce = little_endian(1, 3);
    const Bytes net_id(3);
    const LorawanNode joiner{little_endian(0x00A10001, 4),
                             lorawan::session_keys_1_0(app_key, join_nonce, net_id, dev_nonce)};
    const Bytes nwk_s_key(lorawan::key_bytes, 0x22);
    const LorawanNode meter{little_endian(0x00A10002, 4),
                            {nwk_s_key, nwk_s_key, nwk_s_key, Bytes(lorawan::key_bytes, 0x33)}};
    demo.keys = fmt::format("# The made-up keys of chirphop demo.\nlorawan-device = {} "
                            "{}\nlorawan-session = {} {} {}\n",
                            lorawan::identifier(dev_eui), to_hex(app_key),
                            lorawan::identifier(meter.dev_addr), to_hex(nwk_s_key),
                            to_hex(meter.keys.app_s));

    const Bytes request = joined({{0x00}, Bytes(8), dev_eui, dev_nonce});
    const Bytes accept = joined({join_nonce, net_id, joiner.dev_addr, {0, 1}});
    const Bytes accept_mic = lorawan::join_mic(app_key, joined({{0x20}, accept}));
    const auto send = [&](double time_s, double freq_hz, int sf, double snr_db,
                          const Bytes& packet) {
        lora::Format format{sf};
        format.sync_word = lorawan::sync_word;
        format.invert_iq = lorawan::type_of(packet) == lorawan::Type::join_accept;
        format.crc = !format.invert_iq;
        demo.frames.push_back({time_s, freq_hz, snr_db, format, packet});
    };
    const Bytes link_check_req{0x02};
    send(0.10, 868.1e6, 8, 12, joined({request, lorawan::join_mic(app_key, request)}));
    send(0.45, 868.5e6, 10, 2, meter.uplink(70041, "water 1520 l"));
    send(1.25, 868.1e6, 8, 16,
         joined({{0x20}, crypto::aes_decrypt(app_key, joined({accept, accept_mic}))}));
    send(1.90, 868.3e6, 8, 11, joiner.uplink(0, "21.5 C"));
    send(2.40, 868.5e6, 10, -3, meter.uplink(70043, "water 1534 l"));
    send(3.30, 868.1e6, 8, 13, joiner.uplink(1, "21.7 C", link_check_req));
}

using meshtastic::message_of;

/// Two nodes on the public channel of the preset MediumFast.
void add_meshtastic(Demo& demo)
{
    const meshtastic::Channel channel{"MediumFast", meshtastic::default_key()};
    const auto send = [&](double time_s, double snr_db, std::uint32_t from, int port,
                          const std::string& payload) {
        const auto packet_id = static_cast<std::uint32_t>(0x5EED0000 + demo.frames.size());
        const std::string body = message_of([&](protozero::pbf_writer& data) {
            data.add_uint32(1, port);
            data.add_bytes(2, payload);
        });
        lora::Format format{9, 250e3};
        format.sync_word = meshtastic::sync_word;
        format.preamble = 16;
        demo.frames.push_back({time_s, 869.525e6, snr_db, format,
                               channel.sealed({meshtastic::broadcast, from, packet_id}, body)});
    };
    constexpr std::uint32_t hut = 0x0A0B0C0D;
    constexpr std::uint32_t walker = 0x1A2B3C4D;
    send(0.25, 9, hut, 4, message_of([](protozero::pbf_writer& user) {
             user.add_string(2, "Mountain hut");
             user.add_string(3, "HUT");
         }));
    send(0.95, 4, walker, 1, "Hello, mesh! Is the pass open?");
    send(1.65, 10, hut, 1, "Yes, and the soup is hot");
    send(2.35, 1, walker, 3, message_of([](protozero::pbf_writer& position) {
             position.add_sfixed32(1, 465590000);
             position.add_sfixed32(2, 85610000);
             position.add_int32(3, 2106);
         }));
    send(3.05, 8, hut, 67, message_of([](protozero::pbf_writer& telemetry) {
             protozero::pbf_writer environment(telemetry, 3);
             environment.add_float(1, -4.5F);
             environment.add_float(2, 71);
         }));
}

/// Two people on the public channel. A repeater passes the first text on.
void add_meshcore(Demo& demo)
{
    const auto send = [&](double time_s, double snr_db, const Bytes& path,
                          const std::string& text) {
        constexpr std::uint32_t sent_unix_s = 1767225600;
        lora::Format format{8, 62.5e3};
        format.preamble = 32;
        demo.frames.push_back(
            {time_s, 869.618e6, snr_db, format, meshcore::public_text(path, sent_unix_s, text)});
    };
    send(0.52, 6, {}, "Tent: Snow from 2000 m");
    send(1.22, 14, {0x5A}, "Tent: Snow from 2000 m");
    send(2.62, 10, {}, "Valley: Thanks, take care");
}

} // namespace

Demo network_demo(const std::string& protocol)
{
    const std::vector<std::string> names{"lorawan", "meshtastic", "meshcore", "auto"};
    if (std::count(names.begin(), names.end(), protocol) == 0)
        throw unknown_name("demo protocol", protocol, names);
    Demo demo{2e6, 868.8e6, 4, {}, "", 868.53e6};
    if (protocol == "lorawan" || protocol == "auto")
        add_lorawan(demo);
    if (protocol == "meshtastic" || protocol == "auto")
        add_meshtastic(demo);
    if (protocol == "meshcore" || protocol == "auto")
        add_meshcore(demo);
    return demo;
}

} // namespace gr::chirphop::sim
