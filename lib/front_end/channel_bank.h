// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "dsp/thread_pool.h"
#include "front_end/cleaner.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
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
    };

    explicit ChannelBank(const BlockGrid& grid) : grid_(grid) {}

    /// Is shown a channel's blocks before they are cleaned, on the channel's thread.
    using Observer = std::function<void(const RawBlock&)>;

    /// The channel starts with the next block, or with the `backlog` of blocks before it, which
    /// must last until that one has been processed. Returns its number, which counts up from 0.
    int open(const Subband& subband, std::unique_ptr<Worker> worker, Observer observer = {},
             std::vector<const Spectra*> backlog = {})
    {
        channels_.push_back({opened_, subband, std::move(worker), ChannelTap(grid_, subband),
                             Cleaner(subband), std::move(observer), std::move(backlog)});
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
        channel->finish(next_sample_);
        closed_ += channel->cleaner.interference();
        gather(*channel);
        std::unique_ptr<Worker> worker = std::move(channel->worker);
        channels_.erase(channel);
        return worker;
    }

    /// Ends every channel's input, and leaves their last results for take().
    void finish(dsp::ThreadPool& pool)
    {
        pool.for_each(static_cast<int>(channels_.size()),
                      [this](int index) { channels_[index].finish(next_sample_); });
        for (Channel& channel : channels_)
            gather(channel);
    }

    /// What `question` gets of an open channel's worker, which it is given with the channel's
    /// origin.
    template <typename Question>
    std::optional<Found> ask(int number, Question question)
    {
        for (Channel& channel : channels_)
            if (channel.number == number && channel.origin)
                if (std::optional<Result> result = question(*channel.worker, *channel.origin))
                    return channel.placed(std::move(*result), next_sample_);
        return std::nullopt;
    }

    /// Gives the blocks to every worker. Different channels run on different threads.
    void process(const Spectra& spectra, dsp::ThreadPool& pool)
    {
        const double fading = std::exp(-static_cast<double>(spectra.size()) * grid_.step() /
                                       grid_.rate_hz / load_memory_s);
        // Channels that overlap follow each other, and find their bins in the cache.
        order_.clear();
        for (Channel& channel : channels_)
            order_.push_back(&channel);
        std::sort(order_.begin(), order_.end(), [](const Channel* a, const Channel* b) {
            return a->subband.offset_hz - a->subband.rate_hz / 2 <
                   b->subband.offset_hz - b->subband.rate_hz / 2;
        });
        pool.for_each(static_cast<int>(order_.size()), [&](int index) {
            Channel& channel = *order_[index];
            const auto start = std::chrono::steady_clock::now();
            for (const Spectra* earlier : std::exchange(channel.backlog, {}))
                for (const BlockSpectrum& block : *earlier)
                    channel.process(block, spectra.front().first_sample);
            for (const BlockSpectrum& block : spectra)
                channel.process(block, block.first_sample,
                                &block == &spectra.back() ? nullptr : &block + 1);
            const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
            channel.load_s = fading * channel.load_s + took.count();
        });
        for (Channel& channel : channels_)
            gather(channel);
        next_sample_ = spectra.back().first_sample + grid_.step();
    }

    /// The results since the last call, in the order of the blocks that completed them and then of
    /// the channels. So they depend neither on the threads nor on how the input was split.
    std::vector<Found> take()
    {
        std::stable_sort(found_.begin(), found_.end(),
                         [](const Found& a, const Found& b) { return a.sample < b.sample; });
        return std::exchange(found_, {});
    }

    /// The input sample that follows the blocks so far.
    std::int64_t next_sample() const { return next_sample_; }

    /// The input sample up to which an open channel's worker has had its samples. The removal of
    /// interference keeps it some blocks behind.
    std::int64_t heard_until(int number) const
    {
        for (const Channel& channel : channels_)
            if (channel.number == number && channel.origin)
                return *channel.origin + std::llround(static_cast<double>(channel.pushed) *
                                                      grid_.rate_hz / channel.subband.rate_hz);
        return next_sample_;
    }

    /// Of all channels so far. Its frequencies are offsets from the input's centre.
    Interference interference() const
    {
        Interference sum = closed_;
        for (const Channel& channel : channels_)
            sum += channel.cleaner.interference();
        return sum;
    }

    /// The same for each open channel alone: `visit` gets its subband and its Interference.
    template <typename Visit>
    void for_each_interference(Visit visit) const
    {
        for (const Channel& channel : channels_)
            visit(channel.subband, channel.cleaner.interference());
    }

    template <typename Visit>
    void for_each_worker(Visit visit) const
    {
        for (const Channel& channel : channels_)
            visit(*channel.worker);
    }

    /// The same, and `visit` also gets the channel's subband.
    template <typename Visit>
    void for_each_subband(Visit visit) const
    {
        for (const Channel& channel : channels_)
            visit(*channel.worker, channel.subband);
    }

    /// The same, and `visit` also gets the time that the channel has taken lately, as a share of
    /// the busiest one's.
    template <typename Visit>
    void for_each_load(Visit visit) const
    {
        double max_load_s = 0;
        for (const Channel& channel : channels_)
            max_load_s = std::max(max_load_s, channel.load_s);
        for (const Channel& channel : channels_)
            visit(*channel.worker, max_load_s > 0 ? channel.load_s / max_load_s : 1);
    }

private:
    /// A channel's load is forgotten with this time constant, in seconds of input.
    static constexpr double load_memory_s = 1;

    struct Channel {
        int number;
        Subband subband;
        std::unique_ptr<Worker> worker;
        ChannelTap tap;
        Cleaner cleaner;
        Observer observer;
        std::vector<const Spectra*> backlog;
        std::optional<std::int64_t> origin{};
        std::vector<Found> found{};
        std::int64_t pushed = 0; ///< samples, to the worker
        double load_s = 0;

        /// Its results count as completed at `sample`.
        void process(const BlockSpectrum& block, std::int64_t sample,
                     const BlockSpectrum* next = nullptr)
        {
            origin = origin.value_or(block.first_sample);
            RawBlock& raw = tap.process(block, next);
            if (observer)
                observer(raw);
            std::vector<Samples>& cleaned = cleaner.process(raw);
            tap.expect(next);
            push(cleaned, sample);
        }

        void finish(std::int64_t sample)
        {
            push(cleaner.flush(), sample);
            keep(worker->finish(), sample);
        }

        void push(std::vector<Samples>& antennas, std::int64_t sample)
        {
            pushed += static_cast<std::int64_t>(antennas.front().size());
            if (!antennas.front().empty())
                keep(worker->push(antennas), sample);
        }

        void keep(std::vector<Result> results, std::int64_t sample)
        {
            for (Result& result : results)
                found.push_back(placed(std::move(result), sample));
        }

        Found placed(Result result, std::int64_t sample)
        {
            if constexpr (std::is_same_v<Result, Frame>)
                cleaner.undo_gains(result);
            return {std::move(result), number, origin.value_or(0), sample};
        }
    };

    void gather(Channel& channel)
    {
        std::move(channel.found.begin(), channel.found.end(), std::back_inserter(found_));
        channel.found.clear();
    }

    BlockGrid grid_;
    std::vector<Channel> channels_;
    std::vector<Channel*> order_;
    int opened_ = 0;
    std::int64_t next_sample_ = 0;
    Interference closed_;
    std::vector<Found> found_;
};

} // namespace gr::chirphop
