// SPDX-License-Identifier: GPL-3.0-or-later

// What the functions that need no flowgraph share: how they give results and notes to Python.

#pragma once

#include "keywords.h"

namespace gr::chirphop::bindings {

py::object dict_of(const Record& record);
py::list dicts_of(const std::vector<Record>& records);

/// For long work that has released the interpreter's lock: throws if Ctrl-C has been pressed.
void stop_if_interrupted();

/// What the keywords ask for, less those channels of a plan that lie outside the input.
Listening audible_listening(const Keywords& keywords);

/// The same for a Listening that the keywords have given.
Listening audible_part(Listening listening, const Keywords& keywords);

void bind_recordings(py::module_& module);
void bind_gateway(py::module_& module);
void bind_transceiver(py::module_& module);
void bind_simulation(py::module_& module);

} // namespace gr::chirphop::bindings
