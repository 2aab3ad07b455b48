// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/settings.h>

#include "base/require.h"

namespace gr::chirphop::fsk {
namespace {

/// The bit rate and the deviation, which is half the bit rate unless it is given.
Format with_keying(Format format, const Settings& settings)
{
    const double bit_rate = settings.hertz("bit_rate").value_or(format.bit_rate);
    require(bit_rate == std::round(bit_rate) && std::abs(bit_rate) < 1e9,
            "a bit rate of {} cannot be used: give a whole number, such as 50000", bit_rate);
    format.bit_rate = static_cast<int>(bit_rate);
    format.deviation_hz =
        settings.hertz("deviation_hz")
            .value_or(settings.has("bit_rate") ? bit_rate / 2 : format.deviation_hz);
    return format;
}

} // namespace

Format amended(Format format, const Settings& settings)
{
    format = with_keying(format, settings);
    format.bt = settings.number("bt").value_or(format.bt);
    format.preamble = settings.integer("preamble").value_or(format.preamble);
    format.crc = settings.flag("crc").value_or(format.crc);
    format.check();
    return format;
}

ReceiverConfig amended(ReceiverConfig config, const Settings& settings, bool is_alone)
{
    config.format = with_keying(config.format, settings);
    if (is_alone)
        config.format.crc = settings.flag("crc").value_or(config.format.crc);
    config.format.check();
    return config;
}

Format format_from(const Settings& settings) { return amended(Format{}, settings); }

ReceiverConfig receiver_from(const Settings& settings, bool is_alone)
{
    return amended(ReceiverConfig{}, settings, is_alone);
}

} // namespace gr::chirphop::fsk
