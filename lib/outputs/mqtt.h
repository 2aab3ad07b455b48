// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>
#include <gnuradio/chirphop/output_config.h>

namespace gr::chirphop {

/// Publishes each frame's JSON line with QoS 1. A job ends when the broker has taken the frame.
Output mqtt_output(const MqttConfig& config);

} // namespace gr::chirphop
