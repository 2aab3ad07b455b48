// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/recording.h>

namespace gr::chirphop {

/// Receives a recording until its first good frame. If there is none, it searches the recording's
/// start for other channels, formats and rates, which takes up to some seconds for each try, and
/// returns hints on why. The hints name the command's options. Empty if a frame has decoded.
CHIRPHOP_API std::vector<std::string> diagnose(const std::string& path, const Metadata& given,
                                               ListeningRequest request);

} // namespace gr::chirphop
