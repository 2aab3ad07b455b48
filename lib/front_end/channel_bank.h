// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "core/require.h"
#include "front_end/channelizer.h"

#include <map>
#include <utility>

namespace gr::chirphop::dsp {

/// One worker for each channel of one or more inputs. A `Worker` has push(std::vector<Samples>&),
/// which takes a block from every input, and finish(); both return a vector of results.
///
/// Results come in the order of the blocks that complete them, and then of the channels, so they
/// depend neither on the threads nor on how the input is split.
template <typename Worker>
class ChannelBank
{
public:
    using Results = decltype(std::declval<Worker>().finish());

    ChannelBank(double rate_hz, const std::vector<Channelizer::Channel>& channels, int inputs,
                int threads)
        : lanes_(channels.size())
    {
        for (int input = 0; input < inputs; ++input)
            channelizers_.emplace_back(
                rate_hz, channels, threads,
                [this, input, inputs](int channel, std::int64_t block, Samples& samples) {
                    take(channel, block, samples, input, inputs);
                });
    }

    /// Fill it with one for each channel before the first push().
    std::deque<Worker> workers;

    Results push(const std::vector<const Sample*>& inputs, std::size_t count)
    {
        require(!is_finished_, "this receiver has finished: make a new one for more samples");
        require(inputs.size() == channelizers_.size(), "this receiver takes {} input(s), not {}",
                channelizers_.size(), inputs.size());
        // An input's blocks wait for the last input's, so none may run far ahead.
        constexpr std::size_t most = 1 << 20;
        for (std::size_t done = 0; done < count; done += most)
            for (std::size_t input = 0; input < inputs.size(); ++input)
                channelizers_[input].push(inputs[input] + done, std::min(most, count - done));
        return collect();
    }

    Results finish()
    {
        if (std::exchange(is_finished_, true))
            return {};
        for (Channelizer& channelizer : channelizers_)
            channelizer.finish();
        for (std::size_t channel = 0; channel < lanes_.size(); ++channel)
            keep(channel, INT64_MAX, workers[channel].finish());
        return collect();
    }

private:
    struct Lane {
        std::deque<std::vector<Samples>> waiting; ///< blocks that some inputs have delivered
        std::int64_t first_waiting = 0;
        std::vector<Samples> spare;
        std::vector<std::pair<std::int64_t, Results>> done;
    };

    void take(int channel, std::int64_t block, Samples& samples, int input, int inputs)
    {
        Lane& lane = lanes_[channel];
        if (input == 0)
            lane.waiting.emplace_back(std::move(lane.spare)).resize(inputs);
        std::swap(lane.waiting[block - lane.first_waiting][input], samples);
        if (input + 1 < inputs)
            return;
        keep(channel, block, workers[channel].push(lane.waiting.front()));
        lane.spare = std::move(lane.waiting.front());
        lane.waiting.pop_front();
        ++lane.first_waiting;
    }

    void keep(std::size_t channel, std::int64_t block, Results results)
    {
        if (!results.empty())
            lanes_[channel].done.emplace_back(block, std::move(results));
    }

    Results collect()
    {
        std::multimap<std::int64_t, Results> by_block;
        for (Lane& lane : lanes_)
            for (auto& done : std::exchange(lane.done, {}))
                by_block.insert(std::move(done));
        Results all;
        for (auto& [block, results] : by_block)
            std::move(results.begin(), results.end(), std::back_inserter(all));
        if constexpr (std::is_same_v<Results, std::vector<Frame>>)
            for (Frame& frame : all) // back to the input's scale
                frame.power_dbfs -= 20 * std::log10(channelizers_.front().gain());
        return all;
    }

    std::vector<Lane> lanes_;
    std::deque<Channelizer> channelizers_;
    bool is_finished_ = false;
};

} // namespace gr::chirphop::dsp
