// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/doppler_removal.h"

#include "text/text.h"

namespace gr::chirphop {

double doppler_carrier_hz(const Listening& listening)
{
    for (const ModemConfig& modem : listening.modems)
        if (!modem.channels.empty() && listening.center_hz != 0)
            return modem.channels.front().freq_hz;
    return listening.center_hz;
}

std::unique_ptr<DopplerRemover> doppler_remover_for(const Listening& listening,
                                                    const BlockGrid& grid)
{
    if (!listening.air.doppler)
        return nullptr;
    doppler_summary(listening, 0); // refuses what it cannot serve
    return std::make_unique<DopplerRemover>(listening.air.doppler, grid, listening.antennas,
                                            listening.center_hz, doppler_carrier_hz(listening));
}

std::string doppler_summary(const Listening& listening, double duration_s)
{
    const Timestamp start = listening.air.start_time.value_or(Timestamp(unix_time_now()));
    return listening.air.doppler->summary(start.seconds(), duration_s,
                                          doppler_carrier_hz(listening));
}

} // namespace gr::chirphop
