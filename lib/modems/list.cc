// SPDX-License-Identifier: GPL-3.0-or-later

// The list of modems: the one place outside their folders that names them all.

#include <gnuradio/chirphop/modem.h>

#include "modems/fsk.h"
#include "modems/lora.h"
#include "modems/lr_fhss.h"
#include "modems/sfusion.h"

namespace gr::chirphop {

const std::vector<Modem>& modems()
{
    // LoRa comes first because its answers are due a second later.
    // Never destroyed: a flowgraph's threads may still run while the program exits.
    static const auto& all =
        *new std::vector{lora::modem(), lr_fhss::modem(), sfusion::modem(), fsk::modem()};
    return all;
}

const Modem& modem_named(const std::string& name)
{
    std::vector<std::string> names;
    for (const Modem& modem : modems())
        if (names.emplace_back(modem.name) == lower_case(name))
            return modem;
    throw unknown_name("modem", name, names);
}

std::string modem_names()
{
    std::string text;
    for (const Modem& modem : modems())
        text += (text.empty() ? "" : ", ") + modem.name;
    return text;
}

} // namespace gr::chirphop
