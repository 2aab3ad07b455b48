// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The recordings that `chirphop demo` writes.

#include <gnuradio/chirphop/lora/format.h>
#include <gnuradio/chirphop/samples.h>

#include <optional>

namespace gr::chirphop::sim {

struct DemoFrame {
    double time_s;
    double freq_hz;
    double snr_db;
    lora::Format format;
    Bytes payload;
};

struct Demo {
    double rate_hz;
    double center_hz;
    double seconds;
    std::vector<DemoFrame> frames;
    std::string keys{};                 ///< the text of a keys file that opens them
    std::optional<double> carrier_hz{}; ///< of an interferer

    /// With noise, and a crystal error for each frame.
    Samples samples(int seed) const;
};

/// Plain texts on three channels and six spreading factors.
Demo plain_demo();

/// The traffic of `lorawan`, `meshtastic` or `meshcore`, or with `auto` of all. Throws
/// std::invalid_argument.
Demo network_demo(const std::string& protocol);

} // namespace gr::chirphop::sim
