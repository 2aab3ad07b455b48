// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <stdexcept>
#include <type_traits>

namespace gr::chirphop {

template <typename Receiver, typename = void>
inline constexpr bool takes_several_inputs = false;

template <typename Receiver>
inline constexpr bool takes_several_inputs<
    Receiver,
    std::void_t<decltype(std::declval<Receiver&>().push(std::vector<const Sample*>{}, 0))>> = true;

/// Calls any receiver's push(), whether that takes one input or several.
template <typename Receiver>
auto push_inputs(Receiver& receiver, const std::vector<const Sample*>& inputs, std::size_t count)
{
    if constexpr (takes_several_inputs<Receiver>) {
        return receiver.push(inputs, count);
    } else {
        if (inputs.size() != 1)
            throw std::invalid_argument("this receiver takes one input");
        return receiver.push(inputs.front(), count);
    }
}

} // namespace gr::chirphop
