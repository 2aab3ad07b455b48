// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/burst_config.h>
#include <gnuradio/chirphop/frame.h>
#include <gnuradio/chirphop/inputs.h>
#include <gnuradio/chirphop/lora/config.h>

#include <gnuradio/block.h>
#include <gnuradio/hier_block2.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>

namespace gr::chirphop::bindings {

namespace py = pybind11;

/// Fills configuration structs from keyword arguments. Enums are given by name, None leaves the
/// default, and a single value does for a list.
class Keywords
{
public:
    explicit Keywords(const py::kwargs& given) : given_(given) {}

    /// Returns whether the keyword was given.
    template <typename Value>
    bool take(const char* name, Value& value)
    {
        known_.emplace_back(name);
        if (!given_.contains(name) || given_[name].is_none())
            return false;
        try {
            convert(given_[name], value);
        } catch (const py::cast_error&) {
            throw py::type_error(std::string(name) + " cannot be " +
                                 std::string(py::repr(given_[name])));
        }
        return true;
    }

    template <typename Value>
    void need(const char* name, Value& value)
    {
        if (!take(name, value))
            throw py::type_error(std::string("the keyword argument ") + name + " is required");
    }

    /// Refuses the keywords that nothing has taken.
    void finish() const;

private:
    template <typename Value>
    static void convert(const py::handle& from, Value& value)
    {
        if constexpr (std::is_enum_v<Value>)
            value = from_name<Value>(py::str(from));
        else
            value = from.cast<Value>();
    }

    template <typename Value>
    static void convert(const py::handle& from, std::vector<Value>& values)
    {
        values.clear();
        if (!py::isinstance<py::iterable>(from))
            return values.push_back(from.cast<Value>());
        for (const py::handle item : from)
            values.push_back(item.cast<Value>());
    }

    py::kwargs given_;
    std::vector<std::string> known_;
};

/// Runs `read` on the keywords, and refuses those that it leaves.
template <typename Read>
auto from_keywords(const py::kwargs& given, Read read)
{
    Keywords keywords(given);
    auto result = read(keywords);
    keywords.finish();
    return result;
}

BurstConfig burst_config(Keywords& keywords);

/// A receiver's input and threads, and a channel like `channel` at each frequency.
template <typename Config, typename Channel>
void take_channels(Keywords& keywords, Config& config, Channel channel)
{
    keywords.need("rate_hz", config.rate_hz);
    keywords.take("center_hz", config.center_hz);
    keywords.take("threads", config.threads);
    std::vector<double> freqs_hz;
    keywords.take("freq_hz", freqs_hz);
    config.channels.clear();
    for (const double freq_hz : freqs_hz.empty() ? std::vector{config.center_hz} : freqs_hz) {
        channel.freq_hz = freq_hz;
        config.channels.push_back(channel);
    }
}

/// A block whose constructor takes keywords. `read` gives a tuple of the arguments of its make().
template <typename Block, typename Read>
void bind_block(py::module_& module, const char* name, const char* doc, Read read)
{
    using Base =
        std::conditional_t<std::is_base_of_v<gr::block, Block>, gr::block, gr::hier_block2>;
    py::class_<Block, Base, gr::basic_block, std::shared_ptr<Block>>(module, name, doc)
        .def(py::init([read](const py::kwargs& given) {
            return std::apply(Block::make, from_keywords(given, read));
        }));
}

using SampleArray = py::array_t<Sample, py::array::c_style | py::array::forcecast>;

SampleArray array_of(const Samples& samples);

/// One input, or one in each row.
std::vector<const Sample*> rows_of(const SampleArray& samples);

Bytes bytes_of(const py::bytes& bytes);

/// Frame records, as dictionaries.
py::list records_of(const std::vector<Frame>& frames);

/// A plain receiver with push() and finish(), which lets other Python threads run meanwhile.
template <typename Receiver, typename Read>
void bind_receiver(py::module_& module, const char* name, Read read)
{
    struct Guarded {
        Receiver receiver;
        std::mutex mutex;

        py::list run(const std::function<std::vector<Frame>()>& work)
        {
            std::vector<Frame> frames;
            {
                const py::gil_scoped_release released;
                const std::lock_guard lock(mutex);
                frames = work();
            }
            return records_of(frames);
        }
    };
    py::class_<Guarded>(module, name)
        .def(py::init([read](const py::kwargs& given) {
            return new Guarded{Receiver(from_keywords(given, read)), {}};
        }))
        .def("push",
             [](Guarded& self, const SampleArray& samples) {
                 const std::vector<const Sample*> rows = rows_of(samples);
                 return self.run([&] {
                     return push_inputs(self.receiver, rows, samples.shape(samples.ndim() - 1));
                 });
             })
        .def("finish",
             [](Guarded& self) { return self.run([&] { return self.receiver.finish(); }); });
}

double lora_bandwidth(Keywords& keywords);
lora::Channel lora_channel(Keywords& keywords);

void bind_sfusion(py::module_& module);
void bind_lora(py::module_& module);
void bind_lr_fhss(py::module_& module);
void bind_outputs(py::module_& module);

} // namespace gr::chirphop::bindings
