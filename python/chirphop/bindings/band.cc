// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

#include <gnuradio/chirphop/band_receiver.h>

namespace gr::chirphop::bindings {
namespace {

void bind_counters(py::module_& module)
{
    py::class_<Counters>(module, "Counters", "What a receiver block has heard.")
        .def_readonly("preambles", &Counters::preambles, "Preambles, or LR-FHSS headers")
        .def_readonly("frames", &Counters::frames, "Good frames")
        .def_readonly("bad", &Counters::bad, "Frames with a valid header whose payload failed")
        .def_readonly("filtered", &Counters::filtered, "Frames with another sync word")
        .def_readonly("dropped", &Counters::dropped,
                      "Signals given up because too many came at once")
        .def_readonly("unreadable", &Counters::unreadable, "Headers with an unknown coding rate")
        .def_readonly("unreliable", &Counters::unreliable,
                      "Bad frames that were too likely to be wrong")
        .def_readonly("cut_off", &Counters::cut_off, "Bad frames that the input's end cut off")
        .def("__repr__", [](const Counters& counters) {
            return py::str("Counters(preambles={}, frames={}, bad={}, filtered={}, dropped={}, "
                           "unreadable={}, unreliable={}, cut_off={})")
                .format(counters.preambles, counters.frames, counters.bad, counters.filtered,
                        counters.dropped, counters.unreadable, counters.unreliable,
                        counters.cut_off);
        });
}

} // namespace

void bind_band(py::module_& module)
{
    bind_counters(module);
    bind_steerable<band_receiver, Listening>(
        module, "band_receiver",
        "Samples in, and out of `frames` every frame of a plan, or at any centre.", "rate_hz");
}

} // namespace gr::chirphop::bindings
