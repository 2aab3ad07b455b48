// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/meshtastic/reader.h"

#include "protocols/meshtastic/channel.h"
#include "protocols/meshtastic/direct.h"
#include "protocols/meshtastic/links.h"
#include "protocols/meshtastic/ports.h"
#include "protocols/meshtastic/protobuf.h"

#include <fmt/core.h>

namespace gr::chirphop::protocols::meshtastic {
namespace {

constexpr int max_port = 511;
/// Field 1 as a varint. Nodes write their fields in order, so every message starts with it.
constexpr std::uint8_t port_tag = 0x08;

/// The message Data, which wraps each payload.
const Schema envelope{{1, {"port", Kind::varint}},        {2, {"payload", Kind::bytes}},
                      {3, {"want_response", Kind::flag}}, {4, {"destination", Kind::node}},
                      {5, {"source", Kind::node}},        {6, {"request_id", Kind::fixed32}},
                      {7, {"reply_id", Kind::fixed32}},   {8, {"emoji", Kind::fixed32}},
                      {9, {"bitfield", Kind::varint}},    {10, {"signature", Kind::bytes}}};

/// A channel's cipher has no check, so only the form of the result shows a right key. Random bytes
/// pass for a text less than once in 2^32 times: two tags, the port and the length must all fit.
std::optional<Record> envelope_in(const Bytes& plain)
{
    if (plain.empty() || plain.front() != port_tag)
        return std::nullopt;
    try {
        Record fields = read_message(plain, envelope);
        const double port = fields.number("port");
        const bool is_whole = port != text_port || fields.has("payload");
        return port >= 1 && port <= max_port && is_whole ? std::optional(std::move(fields))
                                                         : std::nullopt;
    } catch (const Malformed&) {
        return std::nullopt;
    }
}

void describe_header(const Packet& packet, Record& content)
{
    content.update({{"from", node_id(packet.from)},
                    {"to", packet.to == broadcast ? "all" : node_id(packet.to)},
                    {"packet_id", std::int64_t{packet.id}},
                    {"hop_limit", std::int64_t{packet.hop_limit}},
                    {"hop_start", std::int64_t{packet.hop_start}},
                    {"want_ack", packet.want_ack},
                    {"via_mqtt", packet.via_mqtt},
                    {"channel_hash", std::int64_t{packet.channel_hash}},
                    {"next_hop", std::int64_t{packet.next_hop}},
                    {"relay", std::int64_t{packet.relay}}});
}

class MeshtasticReader : public Reader
{
public:
    void add_key(const KeyValue& line) override
    {
        if (line.key == "meshtastic-private")
            return direct_keys_.add_private_key(line.value);
        const std::vector<Channel> added = channels_in(line);
        channels_.insert(channels_.end() - public_channels, added.begin(), added.end());
    }

    bool read(const Bytes& payload, Record& content) override
    {
        const Packet packet = Packet::parse(payload);
        describe_header(packet, content);
        expect(!packet.body.empty(), "nothing follows its header");
        content.set("type", std::string(packet.is_direct() ? "direct" : "encrypted"));
        const std::optional<Bytes> plain =
            packet.is_direct() ? direct_keys_.open(packet) : std::nullopt;
        if (const std::optional<Record> fields = envelope_in(plain.value_or(Bytes{}))) {
            set_integrity(content, true);
            describe_data(packet, *fields, content);
            return true;
        }

        for (const Channel& channel : channels_) {
            // People keep the public keys on channels of any name.
            const std::optional<std::string> name = channel.name_for(packet.channel_hash);
            const bool is_public = &channels_.back() - &channel < public_channels;
            if (!name && !is_public)
                continue;
            const std::optional<Record> fields =
                envelope_in(channel.crypt(packet.from, packet.id, packet.body));
            if (!fields || (!name && !fields->has("payload")))
                continue;
            if (name)
                content.set("channel", *name);
            describe_data(packet, *fields, content);
            return name && fields->has("payload");
        }
        return false;
    }

private:
    void describe_data(const Packet& packet, const Record& fields, Record& content)
    {
        content.update(fields.without({"payload", "bitfield", "signature"}));
        if (fields.has("bitfield"))
            content.set("ok_to_mqtt", bit(static_cast<std::int64_t>(fields.number("bitfield")), 0));
        describe_payload(fields.integer("port"),
                         fields.has("payload") ? fields.bytes("payload") : Bytes{}, content);
        if (content.has("public_key"))
            direct_keys_.learn_public_key(packet.from, content.bytes("public_key"));
    }

    DirectKeys direct_keys_;
    /// The last ones: with the default key, and with none.
    static constexpr std::ptrdiff_t public_channels = 2;
    std::vector<Channel> channels_{{"", default_key()}, {"", {}}};
};

Air air_of(const Record& frame)
{
    return frame.integer("sync_word", 0) == sync_word ? Air::shared : Air::other;
}

/// Where no key fits, only the header can show it. Random bytes pass about once in 300 times.
bool fits(const Record& content)
{
    if (content.has("port") || content.text("to") == "all")
        return true;
    const int hops = content.integer("hop_start") - content.integer("hop_limit");
    const std::string relay = fmt::format("{:02x}", content.integer("relay"));
    const std::string from = content.text("from");
    const bool is_own_relay =
        from.substr(from.size() - 2) == relay || relay == "00"; // older firmware
    return (hops == 0 && is_own_relay) || (hops >= 0 && content.text("type") == "direct");
}

/// Packet IDs are partly random, and a node also spends them on its own phone, so they count
/// nothing.
std::optional<Sender> sender_of(const Record& content)
{
    const bool is_relayed =
        content.integer("hop_limit") < content.integer("hop_start") || content.flag("via_mqtt");
    return Sender{content.text("from"), content.text("long_name", ""), std::nullopt, is_relayed};
}

std::optional<Message> message_in(const Record& content)
{
    if (!content.has("text"))
        return std::nullopt;
    const std::string to = content.text("to");
    const int hops = content.integer("hop_start") - content.integer("hop_limit");
    return Message{
        content.text("channel", content.text("integrity") == "ok" ? "direct" : "unnamed"),
        to == "all" ? "" : to, content.text("text"), fmt::format("{}", content.number("packet_id")),
        hops >= 0 && content.integer("hop_start") > 0 ? std::optional(hops) : std::nullopt};
}

} // namespace

Entry entry()
{
    return {"meshtastic",
            {"meshtastic", "meshtastic-private"},
            []() -> std::unique_ptr<Reader> { return std::make_unique<MeshtasticReader>(); },
            air_of,
            sender_of,
            {"packet_id", "hop_limit", "hop_start", "want_ack",       "channel_hash",
             "next_hop",  "relay",     "port",      "want_response",  "data",
             "time",      "fix_time",  "user_id",   "public_key",     "pdop",
             "hdop",      "vdop",      "sequence",  "precision_bits", "ok_to_mqtt"},
            fits,
            message_in,
            links_in};
}

} // namespace gr::chirphop::protocols::meshtastic
