// SPDX-License-Identifier: GPL-3.0-or-later

// A header's symbols depend on the length, the coding rate and the CRC, and some of them look like
// more of the preamble. So every header goes through the whole receiver.

#include "scene.h"
#include "test.h"

#include <fmt/core.h>

namespace gr::chirphop::lora {
namespace {

void check_every_length(const Format& format)
{
    constexpr int gap_symbols = 12;
    test::Scene scene(2 * format.bw_hz, format.sf);
    double time_s = 0;
    for (int length = 0; length <= max_payload_bytes; ++length) {
        time_s += (gap_symbols + scene.random.uniform()) * format.symbol_s();
        scene.add(format, {time_s, 10, scene.random.uniform(-20e3, 20e3)}, length);
        time_s += airtime_s(format, length);
    }
    std::vector<Bytes> received;
    for (const Frame& frame : receive(scene.config(format), scene.noisy()))
        received.push_back(frame.payload);
    const auto [sent, got] =
        std::mismatch(scene.sent.begin(), scene.sent.end(), received.begin(), received.end());
    CPPUNIT_ASSERT_MESSAGE(fmt::format("SF{}, CR {}, CRC {}: {} bytes", format.sf,
                                       name_of(format.cr), format.crc, sent - scene.sent.begin()),
                           sent == scene.sent.end() && got == received.end());
}

TEST(every_length_coding_rate_and_crc_from_sf5_to_sf8)
{
    for (int sf = 5; sf <= 8; ++sf)
        for (int rate = 0; rate < 4; ++rate)
            for (const bool crc : {true, false})
                check_every_length({sf, 125e3, static_cast<CodingRate>(rate), false, crc});
}

} // namespace
} // namespace gr::chirphop::lora
