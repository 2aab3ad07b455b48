// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/fsk/blocks.h>
#include <gnuradio/chirphop/fsk/settings.h>

namespace gr::chirphop::bindings {

void bind_fsk(py::module_& module)
{
    bind_block<fsk_receiver>(module, "fsk_receiver", "Each antenna's samples in, `frames` out.",
                             [](Keywords& keywords) {
                                 fsk::ReceiverConfig config = fsk::receiver_from(keywords);
                                 keywords.take("antennas", config.antennas);
                                 return std::tuple(with_input_and_output(keywords, config));
                             });
    bind_block<fsk_transmitter>(
        module, "fsk_transmitter", "PDUs of bytes `in`, tagged bursts out.",
        [](Keywords& keywords) {
            return std::tuple{fsk::format_from(keywords), burst_config(keywords)};
        });
}

} // namespace gr::chirphop::bindings
