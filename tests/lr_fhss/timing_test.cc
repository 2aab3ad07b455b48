// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/gmsk.h"
#include "test.h"

namespace gr::chirphop::lr_fhss {
namespace {

// A receiver's time_s + duration_s, from which a server counts the receive windows, is there too.
TEST(the_waveform_ends_with_its_last_bit)
{
    constexpr double rate_hz = 250e3;
    const Format format = data_rate("dr9");
    const Bytes payload(8, 0x5A);
    const Waveform waveform = modulate(encode(format, payload), rate_hz);
    CHECK_NEAR(lead_in / bit_rate + airtime_s(format, payload.size()),
               static_cast<double>(waveform.size()) / rate_hz, 1 / rate_hz);
}

} // namespace
} // namespace gr::chirphop::lr_fhss
