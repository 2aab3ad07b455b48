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
    using Found = typename ChannelBank<Worker>::Found;
    using Results = std::vector<typename ChannelBank<Worker>::Result>;

    /// Each subband gets the worker that make_worker(its index) returns.
    template <typename MakeWorker>
    Pipeline(double rate_hz, int threads, const std::vector<Subband>& subbands,
             MakeWorker make_worker)
        : grid_(BlockGrid::fitting(rate_hz, subbands)), pool_(threads), bank_(grid_),
          front_end_(grid_, subbands.front().antennas, pool_,
                     [this](const Spectra& spectra) { bank_.process(spectra, pool_); })
    {
        for (std::size_t index = 0; index < subbands.size(); ++index)
            bank_.open(subbands[index], make_worker(index));
    }

    Results push(const std::vector<const Sample*>& antennas, std::size_t count)
    {
        return results_of(push_found(antennas, count));
    }
    Results finish() { return results_of(finish_found()); }

    /// The same, with each result's channel and block.
    std::vector<Found> push_found(const std::vector<const Sample*>& antennas, std::size_t count)
    {
        front_end_.push(antennas, count);
        return bank_.take();
    }

    std::vector<Found> finish_found()
    {
        front_end_.finish();
        bank_.finish(pool_);
        return bank_.take();
    }

    std::int64_t next_sample() const { return bank_.next_sample(); }

private:
    static Results results_of(std::vector<Found> all)
    {
        Results results;
        results.reserve(all.size());
        for (Found& found : all)
            results.push_back(std::move(found.result));
        return results;
    }

    BlockGrid grid_;
    dsp::ThreadPool pool_;
    ChannelBank<Worker> bank_;
    FrontEnd front_end_;
};

} // namespace gr::chirphop
