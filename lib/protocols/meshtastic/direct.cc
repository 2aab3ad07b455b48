// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/meshtastic/direct.h"

#include "base/require.h"
#include "protocols/crypto.h"
#include "text/base64.h"

#include <algorithm>

namespace gr::chirphop::protocols::meshtastic {
namespace {

/// Each direct message is tried with all of them.
constexpr std::size_t max_private_keys = 32;
constexpr std::size_t max_announced_keys = 10000;
constexpr std::size_t tag_bytes = 8;
constexpr std::size_t salt_bytes = 4;

/// The body is the ciphertext, its tag, and a random part of the nonce.
std::optional<Bytes> opened_with(const Bytes& private_key, const Bytes& public_key,
                                 const Packet& packet)
{
    const std::optional<Bytes> secret = crypto::x25519_secret(private_key, public_key);
    if (!secret || packet.body.size() <= tag_bytes + salt_bytes)
        return std::nullopt;
    ByteReader reader(packet.body);
    const Bytes ciphertext = reader.bytes(reader.left() - tag_bytes - salt_bytes);
    const Bytes tag = reader.bytes(tag_bytes);
    const Bytes nonce =
        joined({little_endian(packet.id, 4), reader.rest(), little_endian(packet.from, 5)});
    return crypto::aes_ccm_decrypt(crypto::sha256(*secret), nonce, ciphertext, tag);
}

} // namespace

void DirectKeys::add_private_key(const std::string& text)
{
    const Bytes key = parse_base64(text).value_or(Bytes{});
    require(key.size() == crypto::x25519_bytes,
            "a Meshtastic node's private key has 32 bytes, in Base64 as the app shows it");
    require(private_keys_.size() < max_private_keys, "there may be at most {} private keys",
            max_private_keys);
    private_keys_.push_back(key);
}

void DirectKeys::learn_public_key(std::uint32_t node, const Bytes& key)
{
    if (private_keys_.empty() || key.size() != crypto::x25519_bytes)
        return;
    announced_.erase(std::remove_if(announced_.begin(), announced_.end(),
                                    [&](const auto& each) { return each.first == node; }),
                     announced_.end());
    announced_.emplace_back(node, key);
    if (announced_.size() > max_announced_keys)
        announced_.pop_front();
}

std::optional<Bytes> DirectKeys::open(const Packet& packet) const
{
    for (const auto& [node, public_key] : announced_)
        if (node == packet.from || node == packet.to)
            for (const Bytes& private_key : private_keys_)
                if (std::optional<Bytes> plain = opened_with(private_key, public_key, packet))
                    return plain;
    return std::nullopt;
}

} // namespace gr::chirphop::protocols::meshtastic
