// SPDX-License-Identifier: GPL-3.0-or-later

#include "results.h"

namespace gr::chirphop::bindings {

PYBIND11_MODULE(_native, module)
{
    py::module_::import("gnuradio.gr"); // for the blocks' base classes
    bind_keyword_error();
    module.attr("version") = CHIRPHOP_VERSION;
    bind_arrays(module);
    bind_recordings(module);
    bind_simulation(module);
    bind_gateway(module);
    bind_transceiver(module);
    bind_band(module);
    bind_lora(module);
    bind_lr_fhss(module);
    bind_sfusion(module);
    bind_fsk(module);
    bind_outputs(module);
}

} // namespace gr::chirphop::bindings
