// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/recording.h>

namespace gr::chirphop {

/// Receives a recording until its first frame that can be trusted. If there is none, it measures
/// the recording's start and tries other options on it, for up to 8 s of processor time, and
/// returns hints on why. The hints name the command's options. Empty if a frame has decoded.
CHIRPHOP_API std::vector<std::string> diagnose(const std::string& path, const Metadata& given,
                                               ListeningRequest request);

} // namespace gr::chirphop
