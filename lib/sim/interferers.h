// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sim/channel.h"

namespace gr::chirphop::sim {

/// Throws std::invalid_argument unless the interferers fit into this sample rate.
void check_interferers(const std::vector<Interferer>& interferers, double rate_hz);

/// Adds the interferers to each antenna's recording, whose noise has unit power and whose wanted
/// channel of `bw_hz` lies at its centre.
void disturb(std::vector<Samples>& antennas, double rate_hz, double bw_hz,
             const std::vector<Interferer>& interferers, Random& random);

/// The same traffic for a stream, on one antenna.
class EndlessInterferer
{
public:
    EndlessInterferer(const Interferer& what, double rate_hz, double bw_hz, const Random& random)
        : what_(what), rate_hz_(rate_hz), bw_hz_(bw_hz), random_(random)
    {
    }

    bool is_gain() const { return what_.kind == Interferer::Kind::gain_steps; }

    /// Acts on the next samples, whose noise has this power within the wanted channel.
    void disturb(Samples& samples, double noise);

private:
    void draw_next();

    Interferer what_;
    double rate_hz_;
    double bw_hz_;
    Random random_;
    std::int64_t wait_ = 0; ///< samples before `sent_` starts, or before the gain steps
    Samples sent_;
    std::size_t used_ = 0;
    float gain_ = 1;
};

} // namespace gr::chirphop::sim
