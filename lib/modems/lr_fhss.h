// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/modem.h>

namespace gr::chirphop::lr_fhss {

/// This modem's entry in the list.
Modem modem();

} // namespace gr::chirphop::lr_fhss
