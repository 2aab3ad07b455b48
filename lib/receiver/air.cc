// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/air.h>

#include "settings/table.h"

namespace gr::chirphop {

void AirConfig::check() const
{
    table::check("air", *this);
    table::check("crystal", *this);
}

} // namespace gr::chirphop
