// SPDX-License-Identifier: GPL-3.0-or-later

// The packet format is that of MeshCore's documents of August 2026.

#include "protocols/meshcore.h"

#include "base/require.h"
#include "protocols/crypto.h"
#include "text/base64.h"
#include "text/text.h"
#include "text/utf8.h"

#include <algorithm>
#include <array>

namespace gr::chirphop::protocols::meshcore {
namespace {

/// Most private LoRa links have this sync word too, but a preamble of 8 chirps. MeshCore has 16
/// or 32.
constexpr int sync_word = 0x12;
constexpr int min_preamble = 12;

constexpr std::size_t max_path_bytes = 64;
constexpr std::size_t max_payload_bytes = 184;
constexpr std::size_t public_key_bytes = 32;
constexpr std::size_t signature_bytes = 64;
constexpr std::size_t mac_bytes = 2;
/// The cipher takes the first half of such a channel key, and the MAC all of it.
constexpr std::size_t long_key_bytes = 32;

enum Type : int {
    request,
    response,
    direct_text,
    ack,
    advert,
    group_text,
    group_data,
    anonymous_request,
    path,
    trace
};

constexpr std::array<const char*, 16> type_names{
    "request", "response",   "direct-text", "ack",
    "advert",  "group-text", "group-data",  "anonymous-request",
    "path",    "trace",      "multipart",   "control",
    nullptr,   nullptr,      nullptr,       "raw"};

struct Channel {
    std::string name;
    Bytes key;
    std::uint8_t hash = crypto::sha256(key).front();
};

Channel public_channel() { return {"Public", parse_hex("8b3387e9c5cdea6ac9e5edbaa115cd72")}; }

Channel hashtag_channel(const std::string& name)
{
    return {name, resized(crypto::sha256(bytes_of(name)), crypto::block_bytes)};
}

Channel channel_in(const KeyValue& line)
{
    // Without quotes, a hashtag has been taken for a comment.
    const std::string value =
        line.value.empty() ? line.comment.substr(0, line.comment.find_first_of(" \t")) : line.value;
    if (value.size() > 1 && value.front() == '#')
        return hashtag_channel(value);
    const std::size_t gap = value.find_last_of(" \t");
    const std::string word = value.substr(gap + 1);
    const std::string name =
        gap == std::string::npos ? "line " + std::to_string(line.line) : value.substr(0, gap);
    const Bytes base64 =
        word.size() > 1 && word.back() == '=' ? parse_base64(word).value_or(Bytes{}) : Bytes{};
    if (base64.size() == crypto::block_bytes || base64.size() == long_key_bytes)
        return {name, base64};
    const std::size_t bytes =
        word.size() < 2 * long_key_bytes ? crypto::block_bytes : long_key_bytes;
    return {name, hex_field(word, bytes, "unless it is a #hashtag, a MeshCore key")};
}

/// Up to the first zero, which starts the padding.
std::string text_in(const Bytes& bytes)
{
    return utf8_from({bytes.begin(), std::find(bytes.begin(), bytes.end(), 0)});
}

std::vector<Record::Value> hashes_in(ByteReader& reader, std::size_t hash_bytes)
{
    std::vector<Record::Value> hashes;
    while (reader.left() > 0)
        hashes.emplace_back(to_hex(reader.bytes(hash_bytes)));
    return hashes;
}

std::vector<Record::Value> snrs_in(const Bytes& quarters_db)
{
    std::vector<Record::Value> snrs_db;
    for (const std::uint8_t quarters : quarters_db)
        snrs_db.emplace_back(static_cast<std::int8_t>(quarters) / 4.0);
    return snrs_db;
}

Type read_header(ByteReader& reader, Record& content)
{
    const std::int64_t header = reader.number(1);
    const char* type = type_names.at(bits(header, 2, 4));
    expect(bits(header, 6, 2) == 0, "its version is unknown");
    expect(type != nullptr, "its type is unknown");
    content.set("type", std::string(type));
    const std::int64_t route = bits(header, 0, 2);
    content.set("route", std::string(route < 2 ? "flood" : "direct"));
    if (route == 0 || route == 3)
        content.set("transport_codes", reader.bytes(4));

    const std::int64_t path_byte = reader.number(1);
    const std::size_t hops = bits(path_byte, 0, 6);
    const std::size_t hash_bytes = 1 + bits(path_byte, 6, 2);
    expect(hash_bytes <= 3 && hops * hash_bytes <= max_path_bytes, "its path is too long");
    const auto kind = static_cast<Type>(bits(header, 2, 4));
    content.set("hops", static_cast<std::int64_t>(hops));
    ByteReader steps(reader.bytes(hops * hash_bytes));
    if (kind == trace)
        content.set_nested("path_snr_db", {snrs_in(steps.rest())});
    else
        content.set_nested("path", {hashes_in(steps, hash_bytes)});
    expect(reader.left() <= max_payload_bytes, "its payload is too long");
    return kind;
}

/// A trace names its path beforehand, and each repeater on it adds its SNR to the header.
void read_trace(ByteReader& reader, Record& content)
{
    content.set("tag", reader.number(4));
    reader.bytes(4); // a code for the repeaters
    const std::size_t hash_bytes = std::size_t{1} << bits(reader.number(1), 0, 2);
    content.set_nested("path", {hashes_in(reader, hash_bytes)});
}

void describe_node(ByteReader& reader, Record& content)
{
    constexpr std::array roles{"none", "chat", "repeater", "room", "sensor"};
    const std::int64_t flags = reader.number(1);
    const std::size_t role = bits(flags, 0, 4);
    content.set("role", role < roles.size() ? roles[role] : std::to_string(role));
    if (bit(flags, 4))
        for (const char* key : {"latitude", "longitude"})
            content.set(key, static_cast<std::int32_t>(reader.number(4)) / 1e6);
    for (const int reserved : {5, 6})
        reader.bytes(bit(flags, reserved) ? 2 : 0);
    if (bit(flags, 7))
        content.set("name", text_in(reader.rest()));
}

/// What a forged advert says is left out.
void read_advert(ByteReader& reader, Record& content)
{
    const Bytes public_key = reader.bytes(public_key_bytes);
    const Bytes time = reader.bytes(4);
    const Bytes signature = reader.bytes(signature_bytes);
    const Bytes about = reader.rest();
    content.set("node", to_hex(resized(public_key, 4)));
    content.set("public_key", public_key);
    const bool is_signed =
        crypto::is_ed25519_signature(signature, public_key, joined({public_key, time, about}));
    set_integrity(content, is_signed);
    if (!is_signed)
        return;
    content.set("time", ByteReader(time).number(4));
    if (ByteReader fields(about); fields.left() > 0)
        describe_node(fields, content);
}

struct Sealed {
    Bytes mac;
    Bytes ciphertext;

    explicit Sealed(ByteReader& reader) : mac(reader.bytes(mac_bytes)), ciphertext(reader.rest())
    {
        expect(!ciphertext.empty() && ciphertext.size() % crypto::block_bytes == 0,
               "its ciphertext is not whole blocks");
    }
};

void describe_group_text(const Bytes& plain, Record& content)
{
    ByteReader reader(plain);
    content.set("time", reader.number(4));
    reader.bytes(1);
    const std::string text = text_in(reader.rest());
    if (const std::size_t colon = text.find(": "); colon != std::string::npos)
        content.set("sender", text.substr(0, colon));
    content.set("text", text);
}

void describe_group_data(const Bytes& plain, Record& content)
{
    ByteReader reader(plain);
    content.set("data_type", reader.number(2));
    content.set("data", reader.bytes(reader.number(1)));
}

class MeshcoreReader : public Reader
{
public:
    void add_key(const KeyValue& line) override { channels_.push_back(channel_in(line)); }

    bool read(const Bytes& payload, Record& content) override
    {
        ByteReader reader(payload);
        const Type type = read_header(reader, content);
        if (type == advert) {
            read_advert(reader, content);
        } else if (type == group_text || type == group_data) {
            read_group(reader, type == group_text, content);
        } else if (type == trace) {
            read_trace(reader, content);
        } else if (type == ack) {
            content.set("checksum", reader.bytes(4));
        } else if (type <= path) {
            // Only the two nodes have the key of these.
            content.set("to", to_hex(reader.bytes(1)));
            content.set(
                "from",
                to_hex(resized(reader.bytes(type == anonymous_request ? public_key_bytes : 1), 1)));
            content.set("mac", Sealed(reader).mac);
        }
        return content.text("integrity") == "ok";
    }

private:
    void read_group(ByteReader& reader, bool is_text, Record& content) const
    {
        const std::int64_t hash = reader.number(1);
        content.set("channel_hash", hash);
        const Sealed sealed(reader);
        for (const Channel& channel : channels_) {
            if (channel.hash != hash)
                continue;
            const bool holds = resized(crypto::hmac_sha256(channel.key, sealed.ciphertext),
                                       mac_bytes) == sealed.mac;
            set_integrity(content, holds);
            if (!holds)
                continue;
            const Bytes plain =
                crypto::aes_decrypt(resized(channel.key, crypto::block_bytes), sealed.ciphertext);
            content.update({{"channel", channel.name}, {"data", plain}});
            if (is_text)
                describe_group_text(plain, content);
            else
                describe_group_data(plain, content);
            return;
        }
    }

    std::vector<Channel> channels_{public_channel()};
};

Air air_of(const Record& frame)
{
    return frame.integer("sync_word", 0) == sync_word &&
                   frame.integer("preamble", 0) >= min_preamble
               ? Air::shared
               : Air::other;
}

/// An advert proves its sender. A group text only claims a name.
std::optional<Sender> sender_of(const Record& content)
{
    const bool is_relayed = content.integer("hops") > 0;
    if (content.has("node"))
        return Sender{content.text("node"), content.text("name", ""), std::nullopt, is_relayed};
    if (content.has("sender"))
        return Sender{content.text("sender"), "", std::nullopt, is_relayed};
    return std::nullopt;
}

std::optional<Message> message_in(const Record& content)
{
    if (!content.has("text"))
        return std::nullopt;
    const std::size_t start = content.has("sender") ? content.text("sender").size() + 2 : 0;
    return Message{content.text("channel"), "", content.text("text").substr(start),
                   std::to_string(content.number("time")), content.integer("hops")};
}

} // namespace

Bytes public_text(const Bytes& repeaters, std::uint32_t unix_s, const std::string& text)
{
    constexpr int flood = 1;
    const Channel channel = public_channel();
    Bytes plain = joined({little_endian(unix_s, 4), {0}, bytes_of(text)});
    plain.resize((plain.size() / crypto::block_bytes + 1) * crypto::block_bytes);
    const Bytes ciphertext = crypto::aes_encrypt(channel.key, plain);
    return joined({{group_text << 2 | flood},
                   little_endian(repeaters.size(), 1),
                   repeaters,
                   {channel.hash},
                   resized(crypto::hmac_sha256(channel.key, ciphertext), mac_bytes),
                   ciphertext});
}

Entry entry()
{
    return {"meshcore",
            {"meshcore"},
            []() -> std::unique_ptr<Reader> { return std::make_unique<MeshcoreReader>(); },
            air_of,
            sender_of,
            {"transport_codes", "hops", "public_key", "time", "channel_hash", "sender", "mac"},
            nullptr,
            message_in};
}

} // namespace gr::chirphop::protocols::meshcore
