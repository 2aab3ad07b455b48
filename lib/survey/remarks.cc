// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/remarks.h"

#include <fmt/core.h>

namespace gr::chirphop {

std::vector<std::string> remarks_on(const Counters& counters, std::optional<double> suggested_ppm)
{
    std::vector<std::string> remarks;
    if (counters.unreadable > 0)
        remarks.push_back(fmt::format(
            "{} header(s) had a coding rate of the long interleaver, which cannot be read",
            counters.unreadable));
    if (counters.unreliable + counters.cut_off > 0)
        remarks.push_back(fmt::format("of the bad frames, {} failed the CRC, {} were too likely to "
                                      "be wrong, and {} were cut off",
                                      counters.bad - counters.unreliable - counters.cut_off,
                                      counters.unreliable, counters.cut_off));
    if (suggested_ppm)
        remarks.push_back(fmt::format(
            "most carriers lie to one side: if the radio's crystal is the cause, give --ppm {:.0f}",
            *suggested_ppm));
    return remarks;
}

} // namespace gr::chirphop
