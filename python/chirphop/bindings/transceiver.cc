// SPDX-License-Identifier: GPL-3.0-or-later

// The transceiver, as a block and for arrays. station.py wraps the latter.

#include "results.h"

#include <gnuradio/chirphop/transceiver_block.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>

namespace gr::chirphop::bindings {
namespace {

using Stream = py::array_t<Sample, py::array::c_style | py::array::forcecast>;

template <typename Results>
py::list dicts_for(const Results& results)
{
    std::vector<Record> records;
    records.reserve(results.size());
    for (const auto& each : results)
        records.push_back(record_of(each));
    return dicts_of(records);
}

} // namespace

void bind_transceiver(py::module_& module)
{
    py::class_<transceiver, gr::hier_block2, gr::basic_block, std::shared_ptr<transceiver>>(
        module, "transceiver",
        "Samples in and out; payloads `in`; `frames`, `sent` and `busy` out.")
        .def(
            py::init([](const py::kwargs& given) { return transceiver::make(settings_of(given)); }))
        .def(
            "send",
            [](transceiver& self, const py::bytes& payload) {
                return self.send(bytes_of(payload));
            },
            "Queues a payload of bytes. False means that the queue is full.");

    py::class_<StreamTransceiver>(module, "Transceiver")
        .def(py::init([](const py::kwargs& given) {
            return std::make_unique<StreamTransceiver>(
                from_keywords(given, transceiver_config_from));
        }))
        .def("offer", [](StreamTransceiver& self,
                         const py::bytes& payload) { return self.offer(bytes_of(payload)); })
        .def("take_results", [](StreamTransceiver& self) { return dicts_for(self.take_results()); })
        .def("receive",
             [](StreamTransceiver& self, const Stream& samples) {
                 return dicts_for(self.receive(samples.data(), samples.size()));
             })
        .def("transmit",
             [](StreamTransceiver& self, std::size_t count) {
                 Stream samples(static_cast<py::ssize_t>(count));
                 self.transmit(samples.mutable_data(), count);
                 return samples;
             })
        .def("is_busy", &StreamTransceiver::is_busy);
}

} // namespace gr::chirphop::bindings
