// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/lorawan/session.h"

#include <deque>

namespace gr::chirphop::protocols::lorawan {

/// A device whose root keys are known. It follows its joins to their sessions.
class Device
{
public:
    /// In version 1.0 both keys are its AppKey.
    Device(Bytes dev_eui, Bytes app_key, Bytes nwk_key);

    const Bytes& dev_eui() const { return dev_eui_; }

    /// Whether the MIC of this request holds, which then waits for its accept. Nothing if the key
    /// for it is unknown. A rejoin that has no JoinEUI takes the last one.
    std::optional<bool> take_request(const Signed& packet, JoinRequest request);

    /// The accept in plain, without its header and MIC, if it is for this device. It starts a
    /// session if the request was heard.
    std::optional<Bytes> take_accept(const Bytes& packet);

    /// The newest first. The one before is kept, since a device may miss its accept.
    std::deque<Session>& sessions() { return sessions_; }

private:
    std::optional<Bytes> open_accept(const Bytes& packet, const Bytes& key) const;
    void start_session(const Bytes& accept);

    Bytes dev_eui_;
    Bytes app_key_;
    Bytes nwk_key_;
    std::optional<JoinRequest> request_;
    bool is_answered_ = false;
    std::deque<Session> sessions_;
};

} // namespace gr::chirphop::protocols::lorawan
