// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/beacon.h"

#include "modems/lora.h"
#include "protocols/lorawan/reader.h"

#include <boost/crc.hpp>

namespace gr::chirphop::gateway {
namespace {

constexpr int beacon_preamble = 10;

void put_little_endian(Bytes& bytes, int place, std::int64_t value, int size)
{
    for (int index = 0; index < size; ++index)
        bytes[place + index] = static_cast<std::uint8_t>(value >> 8 * index);
}

/// Into the last two bytes of the part that it covers.
void put_crc(Bytes& bytes, int first, int end)
{
    put_little_endian(bytes, end - 2,
                      boost::crc<16, 0x1021, 0, 0, false, false>(&bytes[first], end - 2 - first),
                      2);
}

std::int64_t coordinate(double share)
{
    constexpr std::int64_t full_scale = 1 << 23;
    return std::min<std::int64_t>(std::llround(share * full_scale), full_scale - 1);
}

} // namespace

Bytes beacon_payload(const BeaconFormat& format, std::int64_t gps_s, const Location& location)
{
    Bytes bytes(format.length);
    put_little_endian(bytes, format.time_offset, gps_s, 4);
    put_crc(bytes, 0, format.gateway_offset);
    // A descriptor of 0 says that the first antenna's place follows.
    put_little_endian(bytes, format.gateway_offset + 1, coordinate(location.latitude_deg / 90), 3);
    put_little_endian(bytes, format.gateway_offset + 4, coordinate(location.longitude_deg / 180),
                      3);
    put_crc(bytes, format.gateway_offset, format.length);
    return bytes;
}

DownlinkRequest beacon_request(const BeaconFormat& format, std::int64_t gps_s,
                               const Location& location)
{
    lora::Format radio{format.sf, format.bw_hz};
    radio.implicit_header = true;
    radio.crc = false;
    radio.preamble = beacon_preamble;
    radio.sync_word = protocols::lorawan::sync_word;

    DownlinkRequest request{DownlinkRequest::When::gps_time};
    request.gps_time = Timestamp(gps_s, beacon_delay_s);
    request.freq_hz = format.freqs_hz[gps_s / beacon_period_s % format.freqs_hz.size()];
    request.transmitter = lora::transmitter_for(radio);
    request.payload = beacon_payload(format, gps_s, location);
    request.keeps_rules = true;
    return request;
}

} // namespace gr::chirphop::gateway
