// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The ciphers and hashes that the protocols use. All are OpenSSL's.

#include <gnuradio/chirphop/samples.h>

#include <optional>

namespace gr::chirphop::crypto {

constexpr std::size_t block_bytes = 16;

/// AES on each block alone (ECB). The key has 16 or 32 bytes, and the data whole blocks.
Bytes aes_encrypt(const Bytes& key, const Bytes& blocks);
Bytes aes_decrypt(const Bytes& key, const Bytes& blocks);

/// AES in counter mode, which is its own inverse. The block counts up as a big-endian number.
Bytes aes_ctr(const Bytes& key, const Bytes& first_block, const Bytes& data);

/// AES-256 in CCM mode, without associated data. Nothing if the tag does not hold.
std::optional<Bytes> aes_ccm_decrypt(const Bytes& key, const Bytes& nonce, const Bytes& ciphertext,
                                     Bytes tag);

/// RFC 4493, with a key of 16 bytes.
Bytes aes_cmac(const Bytes& key, const Bytes& message);

Bytes sha256(const Bytes& message);
Bytes hmac_sha256(const Bytes& key, const Bytes& message);

constexpr std::size_t x25519_bytes = 32;

/// Nothing if the public key is none, or is weak.
std::optional<Bytes> x25519_secret(const Bytes& private_key, const Bytes& public_key);

bool is_ed25519_signature(const Bytes& signature, const Bytes& public_key, const Bytes& message);

} // namespace gr::chirphop::crypto
