// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/crypto.h"

#include <openssl/err.h>
#include <openssl/evp.h>

#include <memory>
#include <stdexcept>

namespace gr::chirphop::crypto {
namespace {

template <typename Object>
using Owned = std::unique_ptr<Object, void (*)(Object*)>;

void check(bool has_worked)
{
    if (!has_worked)
        throw std::runtime_error("OpenSSL has refused a cipher or a hash: check its configuration");
}

enum Direction { decrypt, encrypt };

Bytes run_cipher(const EVP_CIPHER* cipher, Direction direction, const Bytes& key,
                 const std::uint8_t* first_block, const Bytes& data)
{
    check(static_cast<int>(key.size()) == EVP_CIPHER_get_key_length(cipher));
    const Owned<EVP_CIPHER_CTX> context(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
    Bytes result(data.size() + block_bytes);
    int size = 0;
    check(EVP_CipherInit_ex(context.get(), cipher, nullptr, key.data(), first_block, direction) ==
              1 &&
          EVP_CIPHER_CTX_set_padding(context.get(), 0) == 1 &&
          EVP_CipherUpdate(context.get(), result.data(), &size, data.data(),
                           static_cast<int>(data.size())) == 1);
    result.resize(size);
    return result;
}

const EVP_CIPHER* ecb_for(const Bytes& key)
{
    return key.size() == block_bytes ? EVP_aes_128_ecb() : EVP_aes_256_ecb();
}

Bytes mac_of(const char* mac, const char* primitive, const Bytes& key, const Bytes& message)
{
    Bytes result(EVP_MAX_MD_SIZE);
    std::size_t size = 0;
    check(EVP_Q_mac(nullptr, mac, nullptr, primitive, nullptr, key.data(), key.size(),
                    message.data(), message.size(), result.data(), result.size(),
                    &size) != nullptr);
    result.resize(size);
    return result;
}

} // namespace

Bytes aes_encrypt(const Bytes& key, const Bytes& blocks)
{
    return run_cipher(ecb_for(key), encrypt, key, nullptr, blocks);
}

Bytes aes_decrypt(const Bytes& key, const Bytes& blocks)
{
    return run_cipher(ecb_for(key), decrypt, key, nullptr, blocks);
}

Bytes aes_ctr(const Bytes& key, const Bytes& first_block, const Bytes& data)
{
    check(first_block.size() == block_bytes);
    return run_cipher(key.size() == block_bytes ? EVP_aes_128_ctr() : EVP_aes_256_ctr(), encrypt,
                      key, first_block.data(), data);
}

std::optional<Bytes> aes_ccm_decrypt(const Bytes& key, const Bytes& nonce, const Bytes& ciphertext,
                                     Bytes tag)
{
    const Owned<EVP_CIPHER_CTX> context(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
    check(!ciphertext.empty() &&
          static_cast<int>(key.size()) == EVP_CIPHER_get_key_length(EVP_aes_256_ccm()) &&
          EVP_DecryptInit_ex(context.get(), EVP_aes_256_ccm(), nullptr, nullptr, nullptr) == 1 &&
          EVP_CIPHER_CTX_ctrl(context.get(), EVP_CTRL_AEAD_SET_IVLEN,
                              static_cast<int>(nonce.size()), nullptr) == 1 &&
          EVP_CIPHER_CTX_ctrl(context.get(), EVP_CTRL_AEAD_SET_TAG, static_cast<int>(tag.size()),
                              tag.data()) == 1 &&
          EVP_DecryptInit_ex(context.get(), nullptr, nullptr, key.data(), nonce.data()) == 1);
    Bytes plain(ciphertext.size());
    int size = 0;
    const bool holds = EVP_DecryptUpdate(context.get(), plain.data(), &size, ciphertext.data(),
                                         static_cast<int>(ciphertext.size())) == 1;
    ERR_clear_error();
    return holds ? std::optional(plain) : std::nullopt;
}

Bytes aes_cmac(const Bytes& key, const Bytes& message)
{
    return mac_of("CMAC", "AES-128-CBC", key, message);
}

Bytes hmac_sha256(const Bytes& key, const Bytes& message)
{
    return mac_of("HMAC", "SHA256", key, message);
}

Bytes sha256(const Bytes& message)
{
    Bytes digest(EVP_MD_get_size(EVP_sha256()));
    check(EVP_Digest(message.data(), message.size(), digest.data(), nullptr, EVP_sha256(),
                     nullptr) == 1);
    return digest;
}

std::optional<Bytes> x25519_secret(const Bytes& private_key, const Bytes& public_key)
{
    const Owned<EVP_PKEY> own(EVP_PKEY_new_raw_private_key(EVP_PKEY_X25519, nullptr,
                                                           private_key.data(), private_key.size()),
                              EVP_PKEY_free);
    const Owned<EVP_PKEY> peer(
        EVP_PKEY_new_raw_public_key(EVP_PKEY_X25519, nullptr, public_key.data(), public_key.size()),
        EVP_PKEY_free);
    const Owned<EVP_PKEY_CTX> context(EVP_PKEY_CTX_new(own.get(), nullptr), EVP_PKEY_CTX_free);
    Bytes secret(x25519_bytes);
    std::size_t size = secret.size();
    const bool is_agreed = peer && context && EVP_PKEY_derive_init(context.get()) == 1 &&
                           EVP_PKEY_derive_set_peer(context.get(), peer.get()) == 1 &&
                           EVP_PKEY_derive(context.get(), secret.data(), &size) == 1;
    ERR_clear_error();
    return is_agreed ? std::optional(secret) : std::nullopt;
}

bool is_ed25519_signature(const Bytes& signature, const Bytes& public_key, const Bytes& message)
{
    const Owned<EVP_PKEY> key(EVP_PKEY_new_raw_public_key(EVP_PKEY_ED25519, nullptr,
                                                          public_key.data(), public_key.size()),
                              EVP_PKEY_free);
    const Owned<EVP_MD_CTX> context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
    const bool is_valid =
        key && EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, key.get()) == 1 &&
        EVP_DigestVerify(context.get(), signature.data(), signature.size(), message.data(),
                         message.size()) == 1;
    ERR_clear_error();
    return is_valid;
}

} // namespace gr::chirphop::crypto
