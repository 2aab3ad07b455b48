// SPDX-License-Identifier: GPL-3.0-or-later

#include "text/base64.h"

#include <boost/beast/core/detail/base64.hpp>

#include <algorithm>

namespace gr::chirphop {

namespace base64 = boost::beast::detail::base64;

std::string to_base64(const Bytes& bytes)
{
    std::string text(base64::encoded_size(bytes.size()), 0);
    base64::encode(text.data(), bytes.data(), bytes.size());
    return text;
}

std::optional<Bytes> parse_base64(std::string text)
{
    std::replace(text.begin(), text.end(), '-', '+');
    std::replace(text.begin(), text.end(), '_', '/');
    Bytes bytes(text.size() + 3);
    const auto [written, read] = base64::decode(bytes.data(), text.data(), text.size());
    if (text.find_first_not_of('=', read) != std::string::npos)
        return std::nullopt;
    bytes.resize(written);
    return bytes;
}

} // namespace gr::chirphop
