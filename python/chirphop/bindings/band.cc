// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/band_receiver.h>

namespace gr::chirphop::bindings {

Listening search_of(Keywords& keywords, const std::optional<std::string>& modem)
{
    double rate_hz = 0;
    keywords.need("rate_hz", rate_hz);
    return search_from(modem ? std::vector{*modem} : std::vector<std::string>{}, keywords, rate_hz,
                       keywords.hertz("center_hz").value_or(0),
                       keywords.integer("antennas").value_or(1));
}

void bind_band(py::module_& module)
{
    bind_block<band_receiver>(
        module, "band_receiver", "Samples in, and out of `frames` every frame at any centre.",
        [](Keywords& keywords) { return std::tuple(search_of(keywords, keywords.text("modem"))); });
}

} // namespace gr::chirphop::bindings
