// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/record.h>
#include <gnuradio/chirphop/steerable_block.h>

#include <gnuradio/hier_block2.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>
#include <utility>

namespace gr::chirphop::bindings {

namespace py = pybind11;

/// Keyword arguments as the library takes them. An iterable of numbers or of texts is a list, and
/// whatever is neither that nor a number counts as its text.
KeywordSettings settings_of(const py::dict& given);

/// Writes a line to Python's logger `gnuradio.chirphop`, at a level such as "info" or "warning".
void log_line(const char* level, const std::string& line);

/// Keyword arguments that can also fill a variable of any type. Enums are given by name, and None
/// leaves the default.
class Keywords : public KeywordSettings
{
public:
    explicit Keywords(const py::kwargs& given) : KeywordSettings(settings_of(given)), given_(given)
    {
        report_to([](const std::string& line) { log_line("warning", line); });
    }

    /// Returns whether the keyword was given.
    template <typename Value>
    bool take(const char* name, Value& value) const
    {
        if (!has(name))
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
    void need(const char* name, Value& value) const
    {
        if (!take(name, value))
            throw py::type_error(std::string("the keyword argument ") + name + " is required");
    }

private:
    template <typename Value>
    static void convert(const py::handle& from, Value& value)
    {
        if constexpr (std::is_enum_v<Value>)
            value = from_name<Value>(py::str(from));
        else
            value = from.cast<Value>();
    }

    py::kwargs given_;
};

/// Runs `read` on the keywords, and refuses those that it leaves.
template <typename Read>
auto from_keywords(const py::kwargs& given, Read read)
{
    Keywords keywords(given);
    auto result = read(keywords);
    keywords.refuse_unread();
    return result;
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

/// A steerable_block, made from keywords on top of the default configurations `Bases`. The keyword
/// `required` has no default.
template <typename Block, typename... Bases>
void bind_steerable(py::module_& module, const char* name, const char* doc,
                    const char* required = nullptr)
{
    py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>> block(module, name, doc);
    block.def(py::init([required](const py::kwargs& given) {
        const KeywordSettings keywords = settings_of(given);
        if (required != nullptr && !keywords.has(required))
            throw py::type_error(std::string("the keyword argument ") + required + " is required");
        return Block::make(Bases{}..., keywords);
    }));
    block.def(
        "set",
        [](Block& self, const py::kwargs& given) {
            const KeywordSettings changes = settings_of(given);
            const py::gil_scoped_release others_may_run;
            self.set(changes);
        },
        "Changes settings at once, even while the flowgraph runs. It takes the constructor's "
        "keywords, and None restores a default. A bad value raises an error and changes nothing.");
    if constexpr (std::is_base_of_v<receiver_block, Block>)
        block.def(
            "counters", [](const Block& self) { return self.counters(); },
            py::call_guard<py::gil_scoped_release>(),
            "What the block has heard since it was made.");
}

Bytes bytes_of(const py::bytes& bytes);

/// Makes a KeywordError a TypeError.
void bind_keyword_error();

void bind_band(py::module_& module);
void bind_arrays(py::module_& module);
void bind_sfusion(py::module_& module);
void bind_lora(py::module_& module);
void bind_lr_fhss(py::module_& module);
void bind_fsk(py::module_& module);
void bind_outputs(py::module_& module);

} // namespace gr::chirphop::bindings
