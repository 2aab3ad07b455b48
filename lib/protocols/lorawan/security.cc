// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/lorawan/security.h"

#include "protocols/crypto.h"

namespace gr::chirphop::protocols::lorawan {
namespace {

/// The first byte of the block from which each key is derived.
enum KeyTag : std::uint8_t { f_nwk_s_int = 1, app_s, s_nwk_s_int, nwk_s_enc, js_enc, js_int };

Bytes derived(const Bytes& root_key, KeyTag tag, const Bytes& fields)
{
    return crypto::aes_encrypt(root_key, resized(joined({{tag}, fields}), crypto::block_bytes));
}

/// The blocks A and B: five bytes that differ, the frame's identity, a zero, and a last byte.
Bytes block(const Bytes& start, const FrameId& frame, std::size_t last)
{
    return joined({start,
                   little_endian(frame.is_downlink ? 1 : 0, 1),
                   frame.dev_addr,
                   little_endian(frame.fcnt, 4),
                   {0, static_cast<std::uint8_t>(last)}});
}

} // namespace

Bytes crypt_payload(const Bytes& key, const FrameId& frame, const Bytes& payload)
{
    return crypto::aes_ctr(key, block({1, 0, 0, 0, 0}, frame, 1), payload);
}

Bytes crypt_fopts(const Bytes& key, const FrameId& frame, bool has_app_port, const Bytes& fopts)
{
    const std::uint8_t counter_kind = frame.is_downlink && has_app_port ? 2 : 1;
    return crypto::aes_ctr(key, block({1, 0, 0, 0, counter_kind}, frame, 1), fopts);
}

Bytes data_mic(const Bytes& key, const FrameId& frame, const Bytes& message,
               const MicContext& context)
{
    const Bytes start =
        joined({{0x49}, little_endian(context.conf_fcnt, 2), {context.tx_dr, context.tx_ch}});
    return join_mic(key, joined({block(start, frame, message.size()), message}));
}

Bytes join_mic(const Bytes& key, const Bytes& message)
{
    return resized(crypto::aes_cmac(key, message), mic_bytes);
}

Bytes join_accept_mic(const Bytes& js_int_key, const JoinRequest& request, const Bytes& message)
{
    return join_mic(js_int_key,
                    joined({{request.type}, request.join_eui, request.dev_nonce, message}));
}

Bytes js_enc_key(const Bytes& nwk_key, const Bytes& dev_eui)
{
    return derived(nwk_key, js_enc, dev_eui);
}

Bytes js_int_key(const Bytes& nwk_key, const Bytes& dev_eui)
{
    return derived(nwk_key, js_int, dev_eui);
}

SessionKeys session_keys_1_0(const Bytes& root_key, const Bytes& join_nonce, const Bytes& net_id,
                             const Bytes& dev_nonce)
{
    const Bytes fields = joined({join_nonce, net_id, dev_nonce});
    const Bytes nwk_s_key = derived(root_key, f_nwk_s_int, fields);
    return {nwk_s_key, nwk_s_key, nwk_s_key, derived(root_key, app_s, fields)};
}

SessionKeys session_keys_1_1(const Bytes& nwk_key, const Bytes& app_key, const Bytes& join_nonce,
                             const JoinRequest& request)
{
    const Bytes fields = joined({join_nonce, request.join_eui, request.dev_nonce});
    return {derived(nwk_key, f_nwk_s_int, fields), derived(nwk_key, s_nwk_s_int, fields),
            derived(nwk_key, nwk_s_enc, fields), derived(app_key, app_s, fields), true};
}

} // namespace gr::chirphop::protocols::lorawan
