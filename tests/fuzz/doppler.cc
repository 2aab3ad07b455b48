// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/harnesses.h"

#include "doppler/elements.h"
#include "doppler/rigctl.h"
#include "doppler/shift_table.h"
#include "text/text.h"

#include <cmath>

namespace gr::chirphop::test {
namespace {

template <typename Read>
void unless_refused(Read read)
{
    try {
        read();
    } catch (const std::invalid_argument&) {
        return;
    }
}

void check_shift(double shift_hz)
{
    if (!std::isfinite(shift_hz))
        throw std::logic_error("a Doppler shift is no number");
}

} // namespace

void read_doppler(const std::string& input)
{
    if (const std::optional<Timestamp> time = parse_time(input))
        utc_text(time->seconds());
    unless_refused([&] {
        const ShiftTable table = parse_shift_table(input);
        check_shift(shift_in(table, (table.front().unix_time_s + table.back().unix_time_s) / 2));
    });
    for (const char* satellite : {"", "25544"})
        unless_refused([&] { find_elements(input, satellite); });

    VirtualRig rig;
    RigctlSession session(rig, [](const std::string& /*answer*/) {});
    std::string sent = input;
    unless_refused([&] { session.take(sent); });
    check_shift(rig.shift_hz(unix_time_now(), 437e6));
}

} // namespace gr::chirphop::test
