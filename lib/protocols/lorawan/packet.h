// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The fields of LoRaWAN's frames that can be read without a key.

#include "protocols/bytes.h"

#include <optional>

namespace gr::chirphop::protocols::lorawan {

/// In the order of the header's MType.
enum class Type {
    join_request,
    join_accept,
    unconfirmed_up,
    unconfirmed_down,
    confirmed_up,
    confirmed_down,
    rejoin_request,
    proprietary
};

/// These throw Malformed.
Type type_of(const Bytes& packet);

/// A frame as its MIC and all that comes before it.
struct Signed {
    Bytes message;
    Bytes mic;

    explicit Signed(const Bytes& packet);
};

struct DataFrame : Signed {
    bool is_downlink;
    bool is_confirmed;
    Bytes dev_addr;
    std::int64_t fctrl;
    std::uint16_t fcnt; ///< the counter's low half
    Bytes fopts;
    std::optional<std::int64_t> fport;
    Bytes frm_payload;

    explicit DataFrame(const Bytes& packet);

    bool is_ack() const { return bit(fctrl, 5); }
    bool has_app_port() const { return fport.value_or(0) > 0; }
};

/// The NetID of the network that gave out an address. Of the types 3 to 7, an address holds only
/// the lowest 11 to 17 bits of the number. Nothing if its prefix is of no type.
std::optional<std::int64_t> net_id_of(const Bytes& dev_addr);

/// An identifier as people write it: hex, most significant digit first.
std::string identifier(const Bytes& on_air);

} // namespace gr::chirphop::protocols::lorawan
