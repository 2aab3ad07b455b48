// SPDX-License-Identifier: GPL-3.0-or-later

// simulation.py wraps this.

#include "results.h"

#include <gnuradio/chirphop/bench.h>
#include <gnuradio/chirphop/channel_block.h>
#include <gnuradio/chirphop/experiment.h>

namespace gr::chirphop::bindings {
namespace {

py::list simulate(const std::vector<double>& snrs_db, const py::kwargs& given)
{
    const Experiment experiment = from_keywords(
        given, [&](const Keywords& keywords) { return experiment_from(keywords, snrs_db); });
    std::vector<Record> rows;
    {
        const py::gil_scoped_release released;
        rows = experiment([](double /*share*/) { stop_if_interrupted(); });
    }
    return dicts_of(rows);
}

py::array_t<Sample> array_of(const Samples& samples)
{
    return py::array_t<Sample>(static_cast<py::ssize_t>(samples.size()), samples.data());
}

py::object truth_of(const sim::Trial& trial)
{
    const sim::Arrival& first = trial.arrivals.front();
    py::object truth = dict_of({{"rate_hz", trial.rate_hz},
                                {"center_hz", trial.center_hz},
                                {"snr_db", trial.snr_db},
                                {"payload", trial.payload},
                                {"start_s", first.start_s},
                                {"duration_s", trial.duration_s},
                                {"cfo_hz", first.cfo_hz},
                                {"clock_ppm", 1e6 * first.clock},
                                {"drift_hz_s", first.drift_hz_s}});
    truth["symbols"] = trial.symbols;
    return truth;
}

/// A demodulator's result: a value for each symbol, or a row of LLRs.
lora::SoftFrame
soft_frame_of(const lora::Burst& burst,
              const py::array_t<float, py::array::c_style | py::array::forcecast>& symbols)
{
    const int chips = 1 << burst.about.integer("sf");
    const bool is_hard = symbols.ndim() == 1;
    if (!is_hard && (symbols.ndim() != 2 || symbols.shape(1) != chips))
        throw py::value_error("a demodulator must give a value for each symbol, or a row of " +
                              std::to_string(chips) + " LLRs");
    lora::SoftFrame soft{burst.about, {}};
    for (py::ssize_t index = 0; index < symbols.shape(0); ++index) {
        const float* row = symbols.data(index);
        if (!is_hard)
            soft.symbols.emplace_back(row, row + chips);
        else if (*row >= 0 && *row < static_cast<float>(chips))
            soft.symbols.emplace_back(chips, lora::least_soft_value)[static_cast<int>(*row)] =
                lora::greatest_soft_value;
        else
            throw py::value_error("a symbol's value must be 0 to " + std::to_string(chips - 1));
    }
    return soft;
}

void bind_stages(py::module_& module)
{
    py::class_<lora::Burst>(module, "Burst")
        .def("keys", [](const lora::Burst& burst) { return dict_of(burst.about); })
        .def("samples", [](const lora::Burst& burst) { return array_of(burst.samples); })
        .def("with_symbols", soft_frame_of);
    py::class_<lora::SoftFrame>(module, "SoftFrame")
        .def("keys", [](const lora::SoftFrame& soft) { return dict_of(soft.about); })
        .def_readonly("symbols", &lora::SoftFrame::symbols);
    py::class_<Frame>(module, "DecodedFrame").def_readonly("time_s", &Frame::time_s);
    py::class_<sim::LoraStages>(module, "LoraStages")
        .def("detect",
             [](const sim::LoraStages& own, const sim::Trial& trial) { return own.detect(trial); })
        .def("synchronise", [](const sim::LoraStages& own, const sim::Trial& trial, double start_s,
                               double cfo_hz) { return own.synchronise(trial, start_s, cfo_hz); })
        .def("demodulate", [](const sim::LoraStages& own,
                              const lora::Burst& burst) { return own.demodulate(burst); })
        .def("decode", [](const sim::LoraStages& own, const lora::SoftFrame& soft) {
            return own.decode(soft);
        });
}

void bind_bench(py::module_& module)
{
    py::class_<sim::Trial>(module, "Trial")
        .def("truth", truth_of)
        .def("antennas", [](const sim::Trial& trial) {
            py::list rows;
            for (const Samples& samples : trial.antennas)
                rows.append(array_of(samples));
            return rows;
        });
    py::class_<sim::Bench>(module, "Bench")
        .def(py::init([](const std::vector<double>& snrs_db, const py::kwargs& given) {
            return from_keywords(
                given, [&](const Keywords& keywords) { return sim::Bench(keywords, snrs_db); });
        }))
        .def_property_readonly("snrs_db", [](const sim::Bench& own) { return own.sweep().snrs_db; })
        .def_property_readonly("frames", [](const sim::Bench& own) { return own.sweep().frames; })
        .def_property_readonly("errors", [](const sim::Bench& own) { return own.sweep().errors; })
        .def("draw", &sim::Bench::draw)
        .def("stages", &sim::Bench::stages);
    py::class_<sim::Score>(module, "Score")
        .def(py::init())
        .def("add_payloads",
             py::overload_cast<const Bytes&, const std::vector<Bytes>&, const std::vector<Bytes>&>(
                 &sim::Score::add))
        .def("add_frames",
             py::overload_cast<const sim::Bench&, const sim::Trial&, const std::vector<Frame>&>(
                 &sim::Score::add))
        .def("lost", &sim::Score::lost)
        .def("row", [](const sim::Score& score) { return dict_of(score.row()); });
}

} // namespace

void bind_simulation(py::module_& module)
{
    module.def("simulate", simulate);
    module.def("modem_of_receiver", [](const std::string& name) {
        const Modem* modem = modem_of_receiver(KeywordSettings{{"receiver", name}});
        return modem != nullptr ? std::optional(modem->name) : std::nullopt;
    });
    bind_stages(module);
    bind_bench(module);
    bind_steerable<channel, sim::ChannelConfig>(
        module, "channel", "Samples in, and out as a receiver gets them.", "rate_hz");
}

} // namespace gr::chirphop::bindings
