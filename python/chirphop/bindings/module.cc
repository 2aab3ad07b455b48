// SPDX-License-Identifier: GPL-3.0-or-later

#include "keywords.h"

namespace gr::chirphop::bindings {
namespace {

py::object object_of(const Bytes& bytes)
{
    return py::bytes(reinterpret_cast<const char*>(bytes.data()), bytes.size());
}

template <typename Value>
py::object object_of(const Value& value)
{
    return py::cast(value);
}

} // namespace

void Keywords::finish() const
{
    for (const auto& item : given_) {
        const std::string name = py::str(item.first);
        if (std::find(known_.begin(), known_.end(), name) != known_.end())
            continue;
        std::string message = "unknown keyword argument " + name + ": choose from";
        for (const std::string& known : known_)
            message += " " + known;
        throw py::type_error(message);
    }
}

BurstConfig burst_config(Keywords& keywords)
{
    BurstConfig config;
    keywords.need("rate_hz", config.rate_hz);
    keywords.take("amplitude", config.amplitude);
    keywords.take("gap_s", config.gap_s);
    keywords.take("continuous", config.continuous);
    return config;
}

SampleArray array_of(const Samples& samples)
{
    return SampleArray(static_cast<py::ssize_t>(samples.size()), samples.data());
}

std::vector<const Sample*> rows_of(const SampleArray& samples)
{
    if (samples.ndim() == 1)
        return {samples.data()};
    if (samples.ndim() != 2 || samples.shape(0) == 0)
        throw std::invalid_argument("the samples must be one array, or one row for each input");
    std::vector<const Sample*> rows(samples.shape(0));
    for (std::size_t row = 0; row < rows.size(); ++row)
        rows[row] = samples.data() + row * samples.shape(1);
    return rows;
}

Bytes bytes_of(const py::bytes& bytes)
{
    const std::string text = bytes;
    return {text.begin(), text.end()};
}

py::list records_of(const std::vector<Frame>& frames)
{
    py::list records;
    for (const Frame& frame : frames) {
        py::dict record;
        for (const auto& [key, value] : record_of(frame))
            record[key.c_str()] =
                std::visit([](const auto& each) { return object_of(each); }, value);
        records.append(record);
    }
    return records;
}

PYBIND11_MODULE(_native, module)
{
    py::module_::import("gnuradio.gr"); // for the blocks' base classes
    bind_lora(module);
    bind_lr_fhss(module);
    bind_sfusion(module);
    bind_outputs(module);
}

} // namespace gr::chirphop::bindings
