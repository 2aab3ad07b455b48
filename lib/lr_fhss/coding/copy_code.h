// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lr_fhss/coding/convolutional.h"
#include "receiver/copy_code.h"

namespace gr::chirphop::lr_fhss {

/// A copy's symbols are the payload's coded bits, before puncturing. Its hops do not matter.
std::shared_ptr<const CopyCode> copy_code();

SoftCopy soft_copy_of(const SoftBits& coded);

} // namespace gr::chirphop::lr_fhss
