// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/crc.h"

#include <boost/crc.hpp>

namespace gr::chirphop::fsk {
namespace {

/// In the order of CrcType. CCITT's and IBM's are from Semtech's LR1121 user manual, 8.5.5.
constexpr std::array<CrcCode, Names<CrcType>::list.size()> crc_types{{{2, 0x1021, 0x1D0F, true},
                                                                      {2, 0x8005, 0xFFFF, false},
                                                                      {1, 0x1021, 0x1D0F, false},
                                                                      {2, 0x1021, 0x1D0F, false},
                                                                      {1, 0x1021, 0x1D0F, true},
                                                                      {2, 0x1021, 0x1D0F, true}}};

template <std::size_t bits>
unsigned checksum(const CrcCode& code, const Bytes& data)
{
    boost::crc_basic<bits> crc(code.polynomial, code.seed, code.is_inverted ? (1U << bits) - 1 : 0);
    crc.process_bytes(data.data(), data.size());
    return crc.checksum();
}

} // namespace

Bytes CrcCode::of(const Bytes& data) const
{
    if (bytes == 0)
        return {};
    if (bytes == 1)
        return {static_cast<std::uint8_t>(checksum<8>(*this, data))};
    const unsigned sum = checksum<16>(*this, data);
    return {static_cast<std::uint8_t>(sum >> 8), static_cast<std::uint8_t>(sum)};
}

CrcCode crc_code_of(const Format& format)
{
    const CrcCode& type = crc_types.at(static_cast<std::size_t>(format.crc_type));
    const unsigned mask = (1U << 8 * type.bytes) - 1;
    return {format.crc ? type.bytes : 0, format.crc_polynomial.value_or(type.polynomial) & mask,
            format.crc_seed.value_or(type.seed) & mask, type.is_inverted};
}

} // namespace gr::chirphop::fsk
