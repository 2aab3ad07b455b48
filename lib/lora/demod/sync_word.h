// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/soft_symbol.h>

#include <array>
#include <optional>

namespace gr::chirphop::lora {

/// The two symbols that carry the sync word. Their values are multiples of `sync_stride`.
using SyncSymbols = std::array<SoftSymbol, 2>;
constexpr int sync_stride = 8;

/// The likeliest sync word; but `expected` if it is not much less likely.
int sync_word_in(const SyncSymbols& symbols, std::optional<int> expected);

} // namespace gr::chirphop::lora
