// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/meshtastic/channel.h"

#include "base/require.h"
#include "protocols/crypto.h"
#include "protocols/meshtastic/presets.h"
#include "protocols/meshtastic/protobuf.h"
#include "text/base64.h"

#include <numeric>

namespace gr::chirphop::protocols::meshtastic {
namespace {

constexpr std::size_t long_key_bytes = 32;

/// A key of one byte stands for none, or for the default key with that last byte.
Bytes expanded(const Bytes& key)
{
    require(key.size() <= long_key_bytes, "a Meshtastic key has at most 32 bytes, in Base64");
    if (key.empty() || key == Bytes{0})
        return {};
    if (key.size() == 1)
        return joined({resized(default_key(), crypto::block_bytes - 1), key});
    return resized(key, key.size() <= crypto::block_bytes ? crypto::block_bytes : long_key_bytes);
}

/// What follows the URL's # is the message ChannelSet.
std::vector<Channel> channels_in_url(const std::string& url)
{
    static const Schema settings{{2, {"key", Kind::bytes}}, {3, {"name", Kind::text}}};
    static const Schema channel_set{{1, {"channels", Kind::messages, &settings}}};
    const std::string fragment = url.substr(url.find('#') + 1);
    Record set;
    try {
        set = read_message(parse_base64(fragment.substr(0, fragment.find('?'))).value_or(Bytes{}),
                           channel_set);
    } catch (const Malformed&) {
        // It is refused below.
    }
    const Record::Nested* listed = set.find_nested("channels");
    require(listed != nullptr, "the URL holds no channel: copy all of it from the app");
    std::vector<Channel> channels;
    for (const Record& each : std::get<std::vector<Record>>(listed->content)) {
        const Bytes key = each.has("key") ? each.bytes("key") : Bytes{};
        // A secondary channel without a key has that of the first.
        channels.push_back({each.text("name", ""), key.empty() && !channels.empty()
                                                       ? channels.front().key
                                                       : expanded(key)});
    }
    return channels;
}

} // namespace

Bytes default_key()
{
    return {0xd4, 0xf1, 0xbb, 0x3a, 0x20, 0x29, 0x07, 0x59,
            0xf0, 0xbc, 0xff, 0xab, 0xcf, 0x4e, 0x69, 0x01};
}

std::uint8_t channel_hash(const std::string& name, const Bytes& key)
{
    const Bytes all = joined({bytes_of(name), key});
    return std::accumulate(all.begin(), all.end(), std::uint8_t{0}, std::bit_xor<std::uint8_t>());
}

std::optional<std::string> Channel::name_for(std::uint8_t hash) const
{
    Words names{name.empty() ? "Custom" : name};
    if (name.empty())
        for (const Preset& preset : presets())
            names.insert(names.end() - 1, preset.name);
    for (const std::string& each : names)
        if (channel_hash(each, key) == hash)
            return each;
    return std::nullopt;
}

Bytes Channel::crypt(std::uint32_t from, std::uint32_t packet_id, const Bytes& body) const
{
    const Bytes nonce = joined({little_endian(packet_id, 8), little_endian(from, 8)});
    return key.empty() ? body : crypto::aes_ctr(key, nonce, body);
}

Bytes Channel::sealed(Packet packet, const std::string& data) const
{
    packet.channel_hash = channel_hash(name, key);
    packet.relay = static_cast<std::uint8_t>(packet.from);
    packet.body = crypt(packet.from, packet.id, bytes_of(data));
    return packet.bytes();
}

std::vector<Channel> channels_in(const KeyValue& line)
{
    const std::string& value = line.value;
    if (value.find("://") != std::string::npos)
        return channels_in_url(value);
    // A name may have spaces in it.
    const std::size_t gap = value.find_last_of(" \t");
    const std::string word = value.substr(gap + 1);
    const std::optional<Bytes> key = parse_base64(word);
    const bool is_key =
        key && (key->size() == 1 || word.back() == '=' || key->size() == crypto::block_bytes ||
                key->size() == long_key_bytes);
    require(is_key,
            "write meshtastic = NAME KEY, with the key in Base64 as the app shows it, or give "
            "the channel's URL");
    const std::string name =
        gap == std::string::npos ? "" : value.substr(0, value.find_last_not_of(" \t,;", gap) + 1);
    return {{name, expanded(key.value_or(Bytes{}))}};
}

} // namespace gr::chirphop::protocols::meshtastic
