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

const Modem* modem_of_receiver(const Settings& settings)
{
    const std::string name = settings.text("receiver").value_or("own");
    std::vector<std::string> names{"own"};
    for (const Modem& modem : modems())
        for (const std::string& published : modem.published)
            if (names.emplace_back(published) == lower_case(name))
                return &modem;
    if (lower_case(name) != "own")
        throw unknown_name("receiver", name, names);
    return nullptr;
}

std::string modem_names()
{
    std::string text;
    for (const Modem& modem : modems())
        text += (text.empty() ? "" : ", ") + modem.name;
    return text;
}

} // namespace gr::chirphop
