// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

#include <list>

namespace gr::chirphop::hosts::meshtastic {

/// The nodes that a client is told of when it connects. Beyond a limit, the quietest is forgotten.
class NodeList
{
public:
    /// Takes a frame that decrypted_in() accepts.
    void add(const Record& frame);

    /// Each is the message NodeInfo.
    std::vector<std::string> node_infos() const;

private:
    struct Node {
        std::uint32_t number;
        Record user{};
        Record position{};
        double heard_unix_s = 0;
        double snr_db = 0;
        int hops = 0;
    };

    std::list<Node> nodes_; ///< the latest first
};

/// The message User, from the keys of a node's announcement. It has no key.
std::string user_message(std::uint32_t number, const Record& content);

} // namespace gr::chirphop::hosts::meshtastic
