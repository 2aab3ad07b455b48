// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "receiver/copy_code.h"

namespace gr::chirphop::lora {

/// For frames with a CRC, the usual interleaver and no outer code.
std::shared_ptr<const CopyCode> copy_code();

} // namespace gr::chirphop::lora
