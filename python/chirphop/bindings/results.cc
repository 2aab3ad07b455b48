// SPDX-License-Identifier: GPL-3.0-or-later

#include "results.h"

#include <gnuradio/chirphop/record_visitor.h>

namespace gr::chirphop::bindings {
namespace {

struct DictBuilder {
    using Node = py::object;

    static py::object value(const Bytes& bytes)
    {
        return py::bytes(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    }
    template <typename Value>
    static py::object value(const Value& other)
    {
        return py::cast(other);
    }

    static py::object object(const std::vector<std::pair<std::string, py::object>>& fields)
    {
        return py::dict(py::cast(fields));
    }
    static py::object list(const std::vector<py::object>& items) { return py::cast(items); }
};

} // namespace

py::object dict_of(const Record& record) { return RecordVisitor<DictBuilder>::convert(record); }

py::list dicts_of(const std::vector<Record>& records)
{
    py::list dicts;
    for (const Record& record : records)
        dicts.append(dict_of(record));
    return dicts;
}

void stop_if_interrupted()
{
    const py::gil_scoped_acquire acquired;
    if (PyErr_CheckSignals() != 0)
        throw py::error_already_set();
}

Listening audible_listening(const Keywords& keywords)
{
    return audible_part(listening_from_keywords(keywords), keywords);
}

Listening audible_part(Listening listening, const Keywords& keywords)
{
    if (keywords.has("plan"))
        if (const std::string note = leave_out_uncovered(listening); !note.empty())
            log_line("warning", note);
    return listening;
}

} // namespace gr::chirphop::bindings
