// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// LoRaWAN's ciphers, message integrity codes (MIC) and key derivations: sections 4.3.3, 4.4 and 6.2
// of the specifications 1.0.4 and 1.1. Identifiers are bytes in the order that they have on the
// air.

#include "protocols/bytes.h"

namespace gr::chirphop::protocols::lorawan {

constexpr std::size_t key_bytes = 16;
constexpr std::size_t mic_bytes = 4;

/// In version 1.0, the three network keys are all NwkSKey.
struct SessionKeys {
    Bytes f_nwk_s_int;
    Bytes s_nwk_s_int;
    Bytes nwk_s_enc;
    Bytes app_s;
    bool is_1_1 = false;
};

/// What makes the key stream and the MIC of one data frame unique.
struct FrameId {
    bool is_downlink;
    Bytes dev_addr;
    std::uint32_t fcnt;
};

/// These two encrypt and decrypt. FOpts are encrypted only in version 1.1.
Bytes crypt_payload(const Bytes& key, const FrameId& frame, const Bytes& payload);
Bytes crypt_fopts(const Bytes& key, const FrameId& frame, bool has_app_port, const Bytes& fopts);

/// The fields of a data frame's MIC that are not on the air. They are 0 in version 1.0.
struct MicContext {
    std::uint16_t conf_fcnt = 0;
    std::uint8_t tx_dr = 0;
    std::uint8_t tx_ch = 0;
};

/// `message` is the frame without its MIC.
Bytes data_mic(const Bytes& key, const FrameId& frame, const Bytes& message,
               const MicContext& context = {});
Bytes join_mic(const Bytes& key, const Bytes& message);

/// What the keys of a join depend on, from the request's side.
struct JoinRequest {
    Bytes join_eui;
    Bytes dev_nonce;          ///< or a rejoin's RJcount
    std::uint8_t type = 0xFF; ///< or a rejoin's type
};

/// For an accept with OptNeg, from a server of version 1.1.
Bytes join_accept_mic(const Bytes& js_int_key, const JoinRequest& request, const Bytes& message);

Bytes js_enc_key(const Bytes& nwk_key, const Bytes& dev_eui);
Bytes js_int_key(const Bytes& nwk_key, const Bytes& dev_eui);

SessionKeys session_keys_1_0(const Bytes& root_key, const Bytes& join_nonce, const Bytes& net_id,
                             const Bytes& dev_nonce);
SessionKeys session_keys_1_1(const Bytes& nwk_key, const Bytes& app_key, const Bytes& join_nonce,
                             const JoinRequest& request);

} // namespace gr::chirphop::protocols::lorawan
