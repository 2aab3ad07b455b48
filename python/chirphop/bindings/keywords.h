// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/burst_config.h>
#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/record.h>

#include <gnuradio/block.h>
#include <gnuradio/hier_block2.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>
#include <utility>

namespace gr::chirphop::bindings {

namespace py = pybind11;

/// Fills configuration structs from keyword arguments. Enums are given by name, None leaves the
/// default, and a single value does for a list.
class Keywords : public Settings
{
public:
    explicit Keywords(const py::kwargs& given) : given_(given) {}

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

    bool has(const std::string& keyword) const override;
    std::optional<bool> flag(const std::string& keyword) const override
    {
        return get<bool>(keyword);
    }
    std::optional<int> integer(const std::string& keyword) const override
    {
        return get<int>(keyword);
    }
    std::optional<std::uint32_t> word32(const std::string& keyword) const override
    {
        return get<std::uint32_t>(keyword);
    }
    std::optional<double> number(const std::string& keyword) const override
    {
        return get<double>(keyword);
    }
    std::optional<double> hertz(const std::string& keyword) const override
    {
        return number(keyword);
    }
    std::optional<std::string> text(const std::string& keyword) const override;
    std::optional<std::pair<int, int>> ratio(const std::string& keyword) const override
    {
        return get<std::pair<int, int>>(keyword);
    }
    std::vector<int> integer_list(const std::string& keyword) const override
    {
        return get<std::vector<int>>(keyword).value_or(std::vector<int>{});
    }
    std::vector<double> hertz_list(const std::string& keyword) const override
    {
        return get<std::vector<double>>(keyword).value_or(std::vector<double>{});
    }
    [[noreturn]] void missing(const std::string& keyword, const std::string& by) const override;
    void note_unused(const std::vector<std::string>& keywords,
                     const std::string& reason) const override;

    /// Refuses the keywords that nothing has taken.
    void finish() const;

private:
    template <typename Value>
    std::optional<Value> get(const std::string& keyword) const
    {
        Value value{};
        return take(keyword.c_str(), value) ? std::optional(value) : std::nullopt;
    }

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
    mutable std::vector<std::string> known_; ///< those that have been asked for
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

/// Adds a receiver's input and threads, and repeats its channels at each frequency.
template <typename Config>
Config with_input(Keywords& keywords, Config config)
{

    keywords.need("rate_hz", config.rate_hz);
    keywords.take("center_hz", config.center_hz);
    keywords.take("threads", config.threads);
    config.air = air_from(keywords);
    std::vector<double> freqs_hz;
    keywords.take("freq_hz", freqs_hz);
    if (freqs_hz.empty())
        freqs_hz.push_back(config.center_hz);
    for (auto channel : std::exchange(config.channels, {}))
        for (const double freq_hz : freqs_hz) {
            channel.freq_hz = freq_hz;
            config.channels.push_back(channel);
        }
    return config;
}

/// The same for a receiver that gives frames.
template <typename Config>
Config with_input_and_output(Keywords& keywords, Config config)
{
    keywords.take("show_bad", config.show_bad);
    config = with_input(keywords, config);
    keywords.take("ppm", config.air.ppm);
    return config;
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

Bytes bytes_of(const py::bytes& bytes);

/// A search of the whole input, by one modem or by all.
Listening search_of(Keywords& keywords, const std::optional<std::string>& modem);

void bind_band(py::module_& module);
void bind_arrays(py::module_& module);
void bind_sfusion(py::module_& module);
void bind_lora(py::module_& module);
void bind_lr_fhss(py::module_& module);
void bind_fsk(py::module_& module);
void bind_outputs(py::module_& module);

} // namespace gr::chirphop::bindings
