// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/fsk/format.h>
#include <gnuradio/chirphop/modem.h>

namespace gr::chirphop::fsk {

/// This modem's entry in the list.
Modem modem();

/// For a format that does not come from a user's settings, such as a downlink's.
Transmitter transmitter_for(const Format& format);

} // namespace gr::chirphop::fsk
