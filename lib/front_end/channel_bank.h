// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/thread_pool.h"
#include "front_end/downconverter.h"

#include <algorithm>
#include <memory>
#include <utility>

namespace gr::chirphop {

/// The channels that are open on a front end's spectra, each with its worker. A `Worker` has
/// push(std::vector<Samples>&), which takes a block from each antenna, and finish(); both return a
/// vector of results. Channels may be opened and closed between any two calls.
template <typename Worker>
class ChannelBank
{
public:
    using Result = typename decltype(std::declval<Worker>().finish())::value_type;

    /// A result, with what places it in the input.
    struct Found {
        Result result;
        int channel;         ///< as open() returned it
        std::int64_t origin; ///< the input sample at which that channel's samples start
        std::int64_t sample; ///< the first one of the block that completed it
        double gain;         ///< of that block
    };

    explicit ChannelBank(const BlockGrid& grid) : grid_(grid) {}

    /// The channel starts with the next block. Returns its number, which counts up from 0.
    int open(const Subband& subband, std::unique_ptr<Worker> worker)
    {
        channels_.push_back({opened_, std::move(worker),
                             std::vector(subband.antennas, Downconverter(grid_, subband)),
                             std::vector<Samples>(subband.antennas)});
        return opened_++;
    }

    /// Ends a channel's input, and leaves its last results for take(). Returns its worker.
    std::unique_ptr<Worker> close(int number)
    {
        const auto channel =
            std::find_if(channels_.begin(), channels_.end(),
                         [=](const Channel& each) { return each.number == number; });
        if (channel == channels_.end())
            return nullptr;
        channel->keep(channel->worker->finish(), next_sample_, gain_);
        gather(*channel);
        std::unique_ptr<Worker> worker = std::move(channel->worker);
        channels_.erase(channel);
        return worker;
    }

    /// Closes every channel, and returns their workers.
    std::vector<std::unique_ptr<Worker>> close_all()
    {
        std::vector<std::unique_ptr<Worker>> workers;
        while (!channels_.empty())
            workers.push_back(close(channels_.front().number));
        return workers;
    }

    /// Gives the blocks to every worker. Different channels run on different threads.
    void process(const Spectra& spectra, dsp::ThreadPool& pool)
    {
        pool.for_each(static_cast<int>(channels_.size()), [&](int index) {
            for (const BlockSpectrum& block : spectra)
                channels_[index].process(block);
        });
        for (Channel& channel : channels_)
            gather(channel);
        next_sample_ = spectra.back().first_sample + grid_.step();
        gain_ = spectra.back().gain;
    }

    /// The results since the last call, in the order of the blocks that completed them and then of
    /// the channels. So they depend neither on the threads nor on how the input was split.
    std::vector<Found> take()
    {
        std::stable_sort(found_.begin(), found_.end(),
                         [](const Found& a, const Found& b) { return a.sample < b.sample; });
        return std::exchange(found_, {});
    }

    template <typename Visit>
    void for_each_worker(Visit visit) const
    {
        for (const Channel& channel : channels_)
            visit(*channel.worker);
    }

private:
    struct Channel {
        int number;
        std::unique_ptr<Worker> worker;
        std::vector<Downconverter> downconverters;
        std::vector<Samples> samples;
        std::optional<std::int64_t> origin{};
        std::vector<Found> found{};

        void process(const BlockSpectrum& block)
        {
            origin = origin.value_or(block.first_sample);
            for (std::size_t antenna = 0; antenna < samples.size(); ++antenna)
                downconverters[antenna].extract(block.antennas[antenna], samples[antenna]);
            keep(worker->push(samples), block.first_sample, block.gain);
        }

        void keep(std::vector<Result> results, std::int64_t sample, double gain)
        {
            for (Result& result : results)
                found.push_back({std::move(result), number, origin.value_or(0), sample, gain});
        }
    };

    void gather(Channel& channel)
    {
        std::move(channel.found.begin(), channel.found.end(), std::back_inserter(found_));
        channel.found.clear();
    }

    BlockGrid grid_;
    std::vector<Channel> channels_;
    int opened_ = 0;
    std::int64_t next_sample_ = 0;
    double gain_ = 1;
    std::vector<Found> found_;
};

} // namespace gr::chirphop
