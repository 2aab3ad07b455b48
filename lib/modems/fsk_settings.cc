// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/settings.h>

#include "base/require.h"
#include "settings/table.h"

namespace gr::chirphop::fsk {
namespace {

/// A new bit rate also sets the deviation to half of it.
Format with_bit_rate(Format format, const Settings& settings)
{
    const double bit_rate = settings.hertz("bit_rate").value_or(format.bit_rate);
    require(bit_rate == std::round(bit_rate) && std::abs(bit_rate) < 1e9,
            "a bit rate of {} cannot be used: give a whole number, such as 50000", bit_rate);
    format.bit_rate = static_cast<int>(bit_rate);
    if (settings.has("bit_rate"))
        format.deviation_hz = bit_rate / 2;
    return format;
}

} // namespace

Format amended(Format format, const Settings& settings)
{
    format = with_bit_rate(format, settings);
    table::read("fsk format", settings, format);
    format.check();
    return format;
}

ReceiverConfig amended(ReceiverConfig config, const Settings& settings, bool is_alone)
{
    config.format = with_bit_rate(config.format, settings);
    table::read(is_alone ? "fsk listening" : "fsk keying", settings, config.format);
    config.format.check();
    return config;
}

Format format_from(const Settings& settings) { return amended(Format{}, settings); }

ReceiverConfig receiver_from(const Settings& settings, bool is_alone)
{
    return amended(ReceiverConfig{}, settings, is_alone);
}

} // namespace gr::chirphop::fsk
