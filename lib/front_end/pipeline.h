// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "front_end/channel_bank.h"
#include "front_end/front_end.h"

namespace gr::chirphop {

/// A front end of its own with one kind of worker behind it, for the first stage of a receiver that
/// is taken apart.
template <typename Worker>
class Pipeline
{
public:
    using Results = std::vector<typename ChannelBank<Worker>::Result>;

    /// Each of `config.channels` gets its subband, and a Worker(config, channel).
    template <typename Config>
    Pipeline(const Config& config, const std::vector<Subband>& subbands)
        : grid_(BlockGrid::fitting(config.rate_hz, subbands)), pool_(config.threads), bank_(grid_),
          front_end_(grid_, subbands.front().antennas, pool_,
                     [this](const Spectra& spectra) { bank_.process(spectra, pool_); })
    {
        for (std::size_t index = 0; index < subbands.size(); ++index)
            bank_.open(subbands[index], std::make_unique<Worker>(config, config.channels[index]));
    }

    Results push(const std::vector<const Sample*>& antennas, std::size_t count)
    {
        front_end_.push(antennas, count);
        return take();
    }

    Results finish()
    {
        front_end_.finish();
        bank_.close_all();
        return take();
    }

private:
    Results take()
    {
        Results results;
        for (auto& found : bank_.take())
            results.push_back(std::move(found.result));
        return results;
    }

    BlockGrid grid_;
    dsp::ThreadPool pool_;
    ChannelBank<Worker> bank_;
    FrontEnd front_end_;
};

} // namespace gr::chirphop
