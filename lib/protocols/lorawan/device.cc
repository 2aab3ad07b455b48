// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/lorawan/device.h"

#include "protocols/crypto.h"

#include <algorithm>
#include <utility>

namespace gr::chirphop::protocols::lorawan {
namespace {

constexpr std::size_t kept_sessions = 2;
/// The rejoin whose MIC is under the join server's key. The others are under their session's.
constexpr std::uint8_t rejoin_to_join_server = 1;

bool is_rejoin(const JoinRequest& request) { return request.type != JoinRequest{}.type; }

/// The top bit of DLSettings says that the server has version 1.1.
bool has_opt_neg(const Bytes& accept) { return bit(accept.at(10), 7); }

} // namespace

Device::Device(Bytes dev_eui, Bytes app_key, Bytes nwk_key)
    : dev_eui_(std::move(dev_eui)), app_key_(std::move(app_key)), nwk_key_(std::move(nwk_key))
{
}

std::optional<bool> Device::take_request(const Signed& packet, JoinRequest request)
{
    std::vector<Bytes> keys;
    if (!is_rejoin(request))
        keys.push_back(nwk_key_);
    else if (request.type == rejoin_to_join_server)
        keys.push_back(js_int_key(nwk_key_, dev_eui_));
    else
        for (const Session& session : sessions_)
            keys.push_back(session.keys().s_nwk_s_int);
    if (keys.empty())
        return std::nullopt;
    if (std::none_of(keys.begin(), keys.end(),
                     [&](const Bytes& key) { return join_mic(key, packet.message) == packet.mic; }))
        return false;
    if (request.join_eui.empty() && request_)
        request.join_eui = request_->join_eui;
    request_ = std::move(request);
    is_answered_ = false;
    return true;
}

std::optional<Bytes> Device::open_accept(const Bytes& packet, const Bytes& key) const
{
    // The server decrypts it, so that a device needs only AES's forward direction.
    const Signed plain(
        joined({{packet.front()}, crypto::aes_encrypt(key, {packet.begin() + 1, packet.end()})}));
    const Bytes accept(plain.message.begin() + 1, plain.message.end());
    if (has_opt_neg(accept) && !request_)
        return std::nullopt;
    const Bytes mic =
        has_opt_neg(accept) && request_
            ? join_accept_mic(js_int_key(nwk_key_, dev_eui_), *request_, plain.message)
            : join_mic(nwk_key_, plain.message);
    return mic == plain.mic ? std::optional(accept) : std::nullopt;
}

std::optional<Bytes> Device::take_accept(const Bytes& packet)
{
    const bool is_rejoining = request_ && is_rejoin(*request_);
    std::optional<Bytes> accept =
        open_accept(packet, is_rejoining ? js_enc_key(nwk_key_, dev_eui_) : nwk_key_);
    if (accept)
        start_session(*accept);
    return accept;
}

void Device::start_session(const Bytes& accept)
{
    if (!request_ || std::exchange(is_answered_, true))
        return;
    ByteReader reader(accept);
    const Bytes join_nonce = reader.bytes(3);
    const Bytes net_id = reader.bytes(3);
    const Bytes dev_addr = reader.bytes(4);
    const SessionKeys keys =
        has_opt_neg(accept) ? session_keys_1_1(nwk_key_, app_key_, join_nonce, *request_)
                            : session_keys_1_0(nwk_key_, join_nonce, net_id, request_->dev_nonce);
    sessions_.emplace_front(dev_addr, keys);
    if (sessions_.size() > kept_sessions)
        sessions_.pop_back();
}

} // namespace gr::chirphop::protocols::lorawan
