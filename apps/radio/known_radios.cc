// SPDX-License-Identifier: GPL-3.0-or-later

#include "known_radios.h"

namespace gr::chirphop::radio {

RadioProfile profile_of(const std::string& driver)
{
    std::map<std::string, RadioProfile> known;

    // B200, B210 and the minis: the AD936x's limits, as UHD's b200_impl.cpp enforces them.
    known["B-Series Device"].max_clock_hz = 61.44e6;
    known["B-Series Device"].pairs_channels = true;

    // It offers 3.2 MS/s, but loses samples above this.
    known["RTLSDR"].max_rate_hz = 2.4e6;
    known["RTLSDR"].sets_own_filter = true;

    // Below 8 MS/s, its analog filter is too wide to stop aliases. An overall gain above 51 dB
    // would switch on the RF amplifier, which strong signals overload.
    known["HackRF"].min_rate_hz = 8e6;
    known["HackRF"].rx_gains = {{"AMP", 0}, {"LNA", 32}, {"VGA", 20}};
    known["HackRF"].sets_own_filter = true;

    // In steps of 0 to 15. An overall gain fills LNA and MIX first, and would leave VGA at 0.
    known["Airspy"].rx_gains = {{"LNA", 10}, {"MIX", 10}, {"VGA", 10}};
    known["Airspy"].sets_own_filter = true;

    // Its stages IFGR and RFGR are reductions, which SoapySDR would add up as gains. Its filters
    // jump from 1.536 MHz, which is too narrow for most plans, to 5 MHz, which needs this rate.
    known["SDRplay"].gain_reduction = "IFGR";
    known["SDRplay"].min_rate_hz = 5e6;

    return known[driver];
}

} // namespace gr::chirphop::radio
