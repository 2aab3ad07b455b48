// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/coding/hopping.h"

#include "base/require.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// The Galois shift register that draws a frame's positions.
struct Generator {
    int bits;
    unsigned start;
    std::vector<unsigned> masks;
};

int positions_of(const Format& format)
{
    return width_channels[width_code(format.bw_hz)] / grid_step(format.grid);
}

Generator generator_for(int positions)
{
    if (positions < 64)
        return {6, positions >= 60 ? 56U : 6U, {33, 45, 48, 51, 54, 57}};
    if (positions < 128)
        return {7, 6, {65, 68, 71, 72}};
    return positions < 256 ? Generator{8, 6, {142, 149}} : Generator{9, 6, {264}};
}

std::vector<int> hop_positions(const Format& format, std::size_t count)
{
    const int positions = positions_of(format);
    std::vector<int> drawn(format.hopping ? 0 : count, format.hop_sequence_id % positions);
    const Generator generator = generator_for(positions);
    const unsigned scrambler = format.hop_sequence_id & ((1 << generator.bits) - 1);
    for (unsigned state = generator.start; drawn.size() < count;) {
        state =
            state >> 1 ^ (state & 1) * generator.masks[format.hop_sequence_id >> generator.bits];
        const auto candidate = static_cast<int>(state == scrambler ? scrambler : state ^ scrambler);
        if (candidate <= positions)
            drawn.push_back(candidate - 1);
    }
    return drawn;
}

} // namespace

int width_code(double bw_hz)
{
    for (std::size_t code = 0; code < width_channels.size(); ++code)
        if (std::abs(bw_hz - width_channels[code] * bit_rate) < 1e3)
            return static_cast<int>(code);
    throw std::invalid_argument(
        "LR-FHSS has no channel width of " + hertz(bw_hz) +
        ": choose from 39k, 86k, 137k, 184k, 336k, 387k, 723k, 773k, 1523k, 1574k");
}

int Format::hop_sequences() const
{
    const Generator generator = generator_for(positions_of(*this));
    return static_cast<int>(generator.masks.size()) << generator.bits;
}

std::vector<double> hop_offsets(const Format& format, int fragments)
{
    const int positions = positions_of(format);
    const int step = grid_step(format.grid);
    const int centring = positions % 2 == 0 ? step / 2 : step;
    std::vector<double> offsets;
    for (const int position : hop_positions(format, max_headers + fragments)) {
        const int signed_position = position < positions / 2 ? position : position - positions;
        // Headers with an odd countdown lie half a channel higher.
        const bool is_shifted = format.hopping && (offsets.empty() || offsets.size() == 2);
        offsets.push_back(-step * signed_position - centring - format.device_offset +
                          (is_shifted ? 0.5 : 0));
    }
    return offsets;
}

} // namespace gr::chirphop::lr_fhss
