// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "dsp/spatial.h"

namespace gr::chirphop::dsp {

/// A weighted sum of antennas, made when it is read.
class Beam final : public SampleSource
{
public:
    explicit Beam(const std::vector<History>& antennas)
        : antennas_(antennas), weights_(antennas.size()), copies_(antennas.size())
    {
    }

    void steer(const PerAntenna& weights) { weights_ = weights; }

    std::int64_t end() const override { return antennas_.front().end(); }

    const Sample* read(std::int64_t first, int count, Buffer& scratch) const override
    {
        AntennaRows rows;
        for (const History& antenna : antennas_)
            rows.push_back(antenna.read(first, count, copies_[rows.size()]));
        scratch.resize(std::max<std::size_t>(scratch.size(), count));
        combine(scratch.data(), weights_, rows, count);
        return scratch.data();
    }

private:
    const std::vector<History>& antennas_;
    PerAntenna weights_;
    mutable std::vector<Buffer> copies_;
};

} // namespace gr::chirphop::dsp
