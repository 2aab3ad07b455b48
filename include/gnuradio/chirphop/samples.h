// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <complex>
#include <cstdint>
#include <vector>

namespace gr::chirphop {

/// One IQ sample; the same type as GNU Radio's gr_complex. Full scale is magnitude 1.
using Sample = std::complex<float>;
using Samples = std::vector<Sample>;
using Bytes = std::vector<std::uint8_t>;

} // namespace gr::chirphop
