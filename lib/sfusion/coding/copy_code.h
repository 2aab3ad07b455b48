// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>

#include "receiver/copy_code.h"

namespace gr::chirphop::sfusion {

/// A copy's symbols are those of all its repeats together.
std::shared_ptr<const CopyCode> copy_code(lora::Decoding decoding);

} // namespace gr::chirphop::sfusion
