// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/live_settings.h"

#include "base/require.h"
#include "blocks/pdu.h"

namespace gr::chirphop::blocks {
namespace {

/// No list of channels or spreading factors is longer.
constexpr std::size_t max_list_length = 1024;

pmt::pmt_t command_port() { return pmt::intern("command"); }

template <typename Number>
std::vector<double> widened(const std::vector<Number>& numbers)
{
    return {numbers.begin(), numbers.end()};
}

std::vector<double> list_in(const std::string& keyword, const pmt::pmt_t& list)
{
    require(pmt::is_vector(list) || pmt::is_tuple(list) || pmt::is_uniform_vector(list),
            "{} must be a number, a flag, a symbol, or a vector of numbers", keyword);
    require(pmt::length(list) <= max_list_length, "{} has more than {} values", keyword,
            max_list_length);
    if (pmt::is_f64vector(list))
        return pmt::f64vector_elements(list);
    if (pmt::is_f32vector(list))
        return widened(pmt::f32vector_elements(list));
    if (pmt::is_s32vector(list))
        return widened(pmt::s32vector_elements(list));
    if (pmt::is_u8vector(list))
        return widened(pmt::u8vector_elements(list));
    require(!pmt::is_uniform_vector(list), "{} must be a vector of u8, s32, f32 or f64", keyword);
    const pmt::pmt_t items = pmt::to_tuple(list);
    std::vector<double> numbers;
    for (std::size_t index = 0; index < pmt::length(items); ++index) {
        const std::optional<double> number = number_in(pmt::tuple_ref(items, index));
        require(number.has_value(), "the list for {} must hold only numbers", keyword);
        numbers.push_back(*number);
    }
    return numbers;
}

KeywordSettings::Value value_in(const std::string& keyword, const pmt::pmt_t& value)
{
    if (pmt::is_null(value))
        return {};
    if (pmt::is_bool(value))
        return pmt::to_bool(value);
    if (pmt::is_symbol(value))
        return pmt::symbol_to_string(value);
    if (const std::optional<double> number = number_in(value))
        return *number;
    return list_in(keyword, value);
}

bool is_entry(const pmt::pmt_t& item)
{
    return pmt::is_pair(item) && pmt::is_symbol(pmt::car(item));
}

void obey(steerable_block& block, const gr::logger_ptr& logger, const pmt::pmt_t& command)
{
    try {
        block.set(keywords_in(command));
    } catch (const std::exception& error) {
        logger->error("ignored a command: {}", error.what());
    }
}

} // namespace

KeywordSettings keywords_in(const pmt::pmt_t& command)
{
    KeywordSettings keywords;
    pmt::pmt_t entries = is_entry(command) ? pmt::list1(command) : command;
    for (; pmt::is_pair(entries) && is_entry(pmt::car(entries)); entries = pmt::cdr(entries)) {
        const std::string keyword = pmt::symbol_to_string(pmt::caar(entries));
        keywords.set(keyword, value_in(keyword, pmt::cdar(entries)));
    }
    require(pmt::is_null(entries),
            "a command is a dictionary of keywords, or a pair of a keyword and its value");
    return keywords;
}

void take_commands(steerable_block& block, const gr::logger_ptr& logger)
{
    block.message_port_register_in(command_port());
    block.set_msg_handler(command_port(), [&block, logger](const pmt::pmt_t& command) {
        obey(block, logger, command);
    });
}

void obey_waiting_commands(steerable_block& block, const gr::logger_ptr& logger)
{
    while (const pmt::pmt_t command = block.delete_head_nowait(command_port()))
        obey(block, logger, command);
}

} // namespace gr::chirphop::blocks
