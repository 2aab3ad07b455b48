// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/lorawan/reader.h"

#include "base/require.h"
#include "protocols/lorawan/device.h"
#include "protocols/lorawan/mac_commands.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace gr::chirphop::protocols::lorawan {
namespace {

constexpr int sync_word_2g4 = 0x21;

constexpr std::array type_names{"join-request",     "join-accept",  "unconfirmed-up",
                                "unconfirmed-down", "confirmed-up", "confirmed-down",
                                "rejoin-request",   "proprietary"};

std::uint32_t counter_in(const std::string& word)
{
    std::uint32_t counter = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), counter);
    require(error == std::errc{} && end == word.data() + word.size(),
            "only a frame counter may follow the keys, as a decimal number");
    return counter;
}

Session session_in(const Words& words)
{
    require(
        words.size() >= 3 && words.size() <= 6,
        "write lorawan-session = DEVADDR NWKSKEY APPSKEY, or for version 1.1 DEVADDR FNWKSINTKEY "
        "SNWKSINTKEY NWKSENCKEY APPSKEY");
    const Bytes dev_addr = reversed(hex_field(words[0], 4, "the DevAddr"));
    const auto key = [&](std::size_t index) {
        return hex_field(words[index], key_bytes, "each key");
    };
    return {dev_addr,
            words.size() >= 5 ? SessionKeys{key(1), key(2), key(3), key(4), true}
                              : SessionKeys{key(1), key(1), key(1), key(2)},
            words.size() % 2 == 0 ? counter_in(words.back()) : 0};
}

Device device_in(const Words& words)
{
    require(words.size() == 2 || words.size() == 3,
            "write lorawan-device = DEVEUI APPKEY, or for version 1.1 DEVEUI APPKEY NWKKEY");
    return {reversed(hex_field(words[0], 8, "the DevEUI")),
            hex_field(words[1], key_bytes, "the AppKey"),
            hex_field(words.back(), key_bytes, "the NwkKey")};
}

void describe_header(const DataFrame& frame, Record& content)
{
    content.set("dev_addr", identifier(frame.dev_addr));
    if (const std::optional<std::int64_t> net_id = net_id_of(frame.dev_addr))
        content.set("net_id", identifier(little_endian(*net_id, 3)));
    content.set("fcnt", std::int64_t{frame.fcnt});
    if (frame.fport)
        content.set("fport", *frame.fport);
    content.set("adr", bit(frame.fctrl, 7));
    if (!frame.is_downlink)
        content.set("adr_ack_req", bit(frame.fctrl, 6));
    content.set("ack", frame.is_ack());
    content.set(frame.is_downlink ? "fpending" : "class_b", bit(frame.fctrl, 4));
    content.set("fopts", frame.fopts);
    content.set("mic", frame.mic);
}

/// Without a key it is unknown whether FOpts are encrypted. Such bytes seldom parse to their end.
void describe_clear_fopts(const DataFrame& frame, Record& content)
{
    std::vector<Record> commands = mac_commands_in(frame.fopts, frame.is_downlink);
    if (!commands.empty() && commands.back().text("name") != "unknown")
        content.set_nested("mac_commands", {std::move(commands)});
}

void describe_decrypted(const DataFrame& frame, const SessionKeys& keys, std::uint32_t fcnt,
                        Record& content)
{
    const FrameId id{frame.is_downlink, frame.dev_addr, fcnt};
    content.set("fcnt", std::int64_t{fcnt});
    Bytes commands = keys.is_1_1
                         ? crypt_fopts(keys.nwk_s_enc, id, frame.has_app_port(), frame.fopts)
                         : frame.fopts;
    content.set("fopts", commands);
    const Bytes data =
        crypt_payload(frame.has_app_port() ? keys.app_s : keys.nwk_s_enc, id, frame.frm_payload);
    if (!frame.has_app_port())
        commands = joined({commands, data});
    std::vector<Record> found = mac_commands_in(commands, frame.is_downlink);
    const bool may_hold_key = std::any_of(found.begin(), found.end(),
                                          [](const Record& each) { return !each.has("data"); });
    if (frame.fport && (frame.has_app_port() || !may_hold_key))
        content.set("data", data);
    if (!found.empty())
        content.set_nested("mac_commands", {std::move(found)});
}

void describe_accept(const Bytes& accept, Record& content)
{
    ByteReader reader(accept);
    content.set("join_nonce", reader.number(3));
    content.set("net_id", identifier(reader.bytes(3)));
    content.set("dev_addr", identifier(reader.bytes(4)));
    const std::int64_t settings = reader.number(1);
    content.set("opt_neg", bit(settings, 7));
    content.set("rx1_offset", bits(settings, 4, 3));
    content.set("rx2_data_rate", bits(settings, 0, 4));
    content.set("rx_delay_s", std::max<std::int64_t>(1, bits(reader.number(1), 0, 4)));
    if (reader.left() == 0)
        return;
    // The CFList's last byte says whether it lists frequencies, in steps of 100 Hz, or masks.
    if (accept.back() != 0)
        return content.set("channel_mask", reader.bytes(reader.left() - 1));
    std::vector<Record::Value> channels_hz;
    while (reader.left() > 1)
        if (const std::int64_t steps = reader.number(3); steps > 0)
            channels_hz.emplace_back(100 * steps);
    content.set_nested("channels_hz", {std::move(channels_hz)});
}

class LorawanReader : public Reader
{
public:
    void add_key(const KeyValue& line) override
    {
        if (line.key == "lorawan-session")
            sessions_.push_back(session_in(words_of(line.value)));
        else
            devices_.push_back(device_in(words_of(line.value)));
    }

    bool read(const Bytes& payload, Record& content) override
    {
        const Type type = type_of(payload);
        content.set("type", std::string(type_names.at(static_cast<std::size_t>(type))));
        if (type == Type::join_request || type == Type::rejoin_request)
            read_request(Signed(payload), type == Type::rejoin_request, content);
        else if (type == Type::join_accept)
            read_accept(payload, content);
        else if (type != Type::proprietary)
            read_data(DataFrame(payload), content);
        return content.text("integrity") == "ok";
    }

private:
    void read_request(const Signed& packet, bool is_rejoin, Record& content)
    {
        ByteReader reader(packet.message);
        reader.bytes(1);
        JoinRequest request;
        if (is_rejoin) {
            request.type = static_cast<std::uint8_t>(reader.number(1));
            expect(request.type <= 2, "its type of rejoin is unknown");
            content.set("rejoin_type", std::int64_t{request.type});
        }
        if (is_rejoin && request.type != 1)
            content.set("net_id", identifier(reader.bytes(3)));
        else
            content.set("join_eui", identifier(request.join_eui = reader.bytes(8)));
        const Bytes dev_eui = reader.bytes(8);
        request.dev_nonce = reader.bytes(2);
        expect(reader.left() == 0, "it is too long for a request to join");
        content.set("dev_eui", identifier(dev_eui));
        content.set(is_rejoin ? "rj_count" : "dev_nonce", ByteReader(request.dev_nonce).number(2));
        content.set("mic", packet.mic);

        for (Device& device : devices_)
            if (device.dev_eui() == dev_eui && content.text("integrity") != "ok")
                if (const std::optional<bool> holds = device.take_request(packet, request))
                    set_integrity(content, *holds);
        if (content.text("integrity") == "ok")
            last_to_ask_ = dev_eui;
    }

    /// Nothing on the outside of an accept says whose it is, so one that no key opens is not bad.
    /// Devices may share a key, so each is shown it, and the one that asked last is named.
    void read_accept(const Bytes& packet, Record& content)
    {
        expect(packet.size() == 17 || packet.size() == 33, "a join accept has 17 or 33 bytes");
        for (Device& device : devices_)
            if (const std::optional<Bytes> accept = device.take_accept(packet)) {
                set_integrity(content, true);
                if (!content.has("dev_eui") || device.dev_eui() == last_to_ask_)
                    content.set("dev_eui", identifier(device.dev_eui()));
                describe_accept(*accept, content);
            }
    }

    void read_data(const DataFrame& frame, Record& content)
    {
        describe_header(frame, content);
        const auto opens = [&](Session& session) {
            if (session.dev_addr() != frame.dev_addr)
                return false;
            const std::optional<std::uint32_t> fcnt = session.verify(frame);
            if (fcnt || session.can_refute(frame))
                set_integrity(content, fcnt.has_value());
            if (fcnt)
                describe_decrypted(frame, session.keys(), *fcnt, content);
            return fcnt.has_value();
        };
        // Several devices may have one address.
        for (Device& device : devices_)
            for (Session& session : device.sessions())
                if (opens(session))
                    return content.set("dev_eui", identifier(device.dev_eui()));
        for (Session& session : sessions_)
            if (opens(session))
                return;
        describe_clear_fopts(frame, content);
    }

    // Only the keys file adds to these, so no traffic can make them grow.
    std::vector<Session> sessions_;
    std::vector<Device> devices_;
    Bytes last_to_ask_;
};

Air air_of(const Record& frame)
{
    const int word = frame.integer("sync_word", 0);
    if (word == sync_word)
        return Air::own;
    const std::string modem = frame.text("modem", "lora");
    const bool is_usual = modem == "lora" ? word == sync_word_2g4 : modem != "sfusion";
    return is_usual ? Air::shared : Air::other;
}

std::optional<Sender> sender_of(const Record& content)
{
    const std::string type = content.text("type");
    if (type == "join-request" || type == "rejoin-request")
        return Sender{content.text("dev_eui")};
    if (type != "unconfirmed-up" && type != "confirmed-up")
        return std::nullopt;
    // A device whose join was followed stays the node that has asked to join.
    const std::string dev_addr = content.text("dev_addr");
    return Sender{content.text("dev_eui", dev_addr), content.has("dev_eui") ? dev_addr : "",
                  static_cast<std::int64_t>(content.number("fcnt"))};
}

} // namespace

Entry entry()
{
    return {"lorawan",
            {"lorawan-session", "lorawan-device"},
            []() -> std::unique_ptr<Reader> { return std::make_unique<LorawanReader>(); },
            air_of,
            sender_of,
            {"net_id", "adr", "fopts", "mic", "join_nonce", "rx1_offset", "rx2_data_rate",
             "rx_delay_s", "channels_hz", "channel_mask"}};
}

} // namespace gr::chirphop::protocols::lorawan
