// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

namespace gr::chirphop::bindings {

namespace {

/// Nothing unless `value` is a number of Python's or of NumPy's.
std::optional<double> number_of(const py::handle& value)
{
    py::detail::make_caster<double> caster;
    return caster.load(value, true) ? std::optional<double>(caster) : std::nullopt;
}

std::optional<std::vector<double>> list_of(const py::handle& items)
{
    std::vector<double> numbers;
    for (const py::handle item : items) {
        const std::optional<double> number = number_of(item);
        if (!number)
            return std::nullopt;
        numbers.push_back(*number);
    }
    return numbers;
}

KeywordSettings::Value value_of(const py::handle& value)
{
    if (value.is_none())
        return {};
    if (py::detail::make_caster<bool> flag; flag.load(value, false))
        return static_cast<bool>(flag);
    if (py::isinstance<py::str>(value) || py::isinstance<py::bytes>(value))
        return std::string(py::str(value));
    if (py::isinstance<py::iterable>(value)) {
        if (std::optional<std::vector<double>> list = list_of(value))
            return std::move(*list);
    } else if (py::detail::make_caster<std::int64_t> integer; integer.load(value, false)) {
        return static_cast<std::int64_t>(integer);
    } else if (const std::optional<double> number = number_of(value)) {
        return *number;
    }
    return std::string(py::str(value));
}

bool is_list_of_texts(const py::handle& value)
{
    return (py::isinstance<py::list>(value) || py::isinstance<py::tuple>(value)) &&
           py::len(value) > 0 &&
           std::all_of(value.begin(), value.end(),
                       [](const py::handle& item) { return py::isinstance<py::str>(item); });
}

} // namespace

KeywordSettings settings_of(const py::dict& given)
{
    KeywordSettings settings;
    for (const auto& [keyword, value] : given)
        if (is_list_of_texts(value))
            settings.set_texts(py::str(keyword), value.cast<std::vector<std::string>>());
        else
            settings.set(py::str(keyword), value_of(value));
    return settings;
}

void log_line(const char* level, const std::string& line)
{
    // A line may hold a file's name, which need not be UTF-8.
    py::module_::import("logging")
        .attr("getLogger")("gnuradio.chirphop")
        .attr(level)(py::bytes(line).attr("decode")("utf-8", "replace"));
}

void bind_keyword_error()
{
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const KeywordError& error) {
            PyErr_SetString(PyExc_TypeError, error.what());
        }
    });
}

Bytes bytes_of(const py::bytes& bytes)
{
    const std::string text = bytes;
    return {text.begin(), text.end()};
}

} // namespace gr::chirphop::bindings
