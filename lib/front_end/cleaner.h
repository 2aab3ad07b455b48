// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "front_end/channel_tap.h"
#include "front_end/interference/filter.h"
#include "front_end/interference/nuller.h"

#include <map>

namespace gr::chirphop {

/// Takes the interference out of a channel's antennas, and keeps them in step.
class Cleaner
{
public:
    explicit Cleaner(const Subband& subband);

    /// The samples that have been finished, which the caller may change; as many for each antenna.
    /// They come in portions of a few blocks, so there are often none.
    std::vector<Samples>& process(RawBlock& block);

    /// The rest.
    std::vector<Samples>& flush();

    /// Refers a frame's powers to the input's scale. Its time counts from the first block's start.
    void undo_gains(Frame& frame) const;

    Interference interference() const;

private:
    void filter(const std::vector<Samples>& antennas,
                const std::vector<interference::BlockView>& views);
    std::vector<Samples>& take_finished(double min_count);

    /// The times at which a gain has changed lately, with its new value.
    class GainLog
    {
    public:
        void note(double time_s, double gain);
        double at(double time_s) const;

    private:
        std::map<double, double> changes_{{0, 1}};
    };

    double rate_hz_;
    std::vector<interference::Filter> filters_;
    std::optional<interference::Nuller> nuller_;
    std::vector<Samples> samples_, none_;
    std::int64_t given_ = 0;
    std::int64_t taken_ = 0;
    std::vector<GainLog> conditioner_gains_, filter_gains_; ///< for each antenna
};

} // namespace gr::chirphop
