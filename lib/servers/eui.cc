// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/eui.h"

#include "base/require.h"
#include "text/text.h"

#include <boost/asio/ip/host_name.hpp>
#include <boost/crc.hpp>

#include <algorithm>
#include <fstream>

namespace gr::chirphop::gateway {
namespace {

/// The same on every run on one machine, and marked as locally administered.
Bytes eui_of_machine()
{
    std::string identity;
    std::ifstream("/etc/machine-id") >> identity;
    identity += boost::asio::ip::host_name();
    boost::crc_optimal<64, 0x42F0E1EBA9EA3693> hash;
    hash.process_bytes(identity.data(), identity.size());
    Bytes eui{0x02};
    for (int shift = 0; shift < 56; shift += 8)
        eui.push_back(static_cast<std::uint8_t>(hash.checksum() >> shift));
    return eui;
}

} // namespace

Bytes eui_from(std::string text)
{
    if (text.empty())
        return eui_of_machine();
    std::replace(text.begin(), text.end(), '-', ':');
    const auto digits =
        std::count_if(text.begin(), text.end(), [](unsigned char c) { return std::isxdigit(c); });
    Bytes eui = digits >= 16 ? parse_hex(text) : Bytes{};
    require(eui.size() == 8, "an EUI has 16 hex digits, as in 0016c001ff10a235");
    return eui;
}

} // namespace gr::chirphop::gateway
