// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/channel_tap.h"

namespace gr::chirphop {

ChannelTap::ChannelTap(const BlockGrid& grid, const Subband& subband)
    : downconverters_(subband.antennas, Downconverter(grid, subband))
{
    if (subband.wanted)
        monitors_.assign(subband.antennas, {grid, subband, *subband.wanted});
    raw_.antennas.resize(downconverters_.size());
    raw_.views.resize(monitors_.size());
}

RawBlock& ChannelTap::process(const BlockSpectrum& block, const BlockSpectrum* next)
{
    expect(next, 0);
    raw_.first_sample = block.first_sample;
    raw_.gains = block.gains;
    for (std::size_t antenna = 0; antenna < downconverters_.size(); ++antenna)
        downconverters_[antenna].extract(block.antennas[antenna], raw_.antennas[antenna]);
    expect(next, 1);
    for (std::size_t antenna = 0; antenna < monitors_.size(); ++antenna)
        raw_.views[antenna] = monitors_[antenna].look_at(block.antennas[antenna]);
    return raw_;
}

void ChannelTap::expect(const BlockSpectrum* next, int part) const
{
    for (std::size_t antenna = 0; next != nullptr && antenna < downconverters_.size(); ++antenna)
        downconverters_[antenna].expect(next->antennas[antenna], part);
}

} // namespace gr::chirphop
