// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/front_end.h"

#include "base/require.h"

#include <algorithm>
#include <utility>

namespace gr::chirphop {
namespace {

/// Blocks that are gathered before the channels run, at most. More wakes the threads less often,
/// and each channel fetches its state less often; fewer stay in the caches.
std::size_t batch_blocks(const BlockGrid& grid)
{
    constexpr double batch_s = 0.064;
    return static_cast<std::size_t>(
        std::ceil(std::clamp(batch_s * grid.rate_hz, 0x1p17, 0x1p20) / grid.step()));
}

} // namespace

FrontEnd::FrontEnd(const BlockGrid& grid, int antennas, dsp::ThreadPool& pool, Sink sink,
                   std::int64_t first_sample)
    : grid_(grid), fft_(grid.size), pool_(pool), sink_(std::move(sink)), antennas_(antennas),
      next_sample_(first_sample)
{
    for (Antenna& antenna : antennas_)
        antenna.held.resize(grid.margin());
}

void FrontEnd::push(const std::vector<const Sample*>& antennas, std::size_t count)
{
    require(!is_finished_, "this receiver has finished: make a new one for more samples");
    require(antennas.size() == antennas_.size(), "this receiver takes {} input(s), not {}",
            antennas_.size(), antennas.size());

    // A block that starts in the held samples is completed there. The others are read in place.
    const std::size_t held = antennas_.front().held.size();
    const std::size_t copied = std::min<std::size_t>(count, grid_.size);
    for (std::size_t index = 0; index < antennas.size(); ++index)
        antennas_[index].held.insert(antennas_[index].held.end(), antennas[index],
                                     antennas[index] + copied);
    std::size_t first = 0;
    for (; first + grid_.size <= held + count; first += grid_.step()) {
        for (std::size_t index = 0; index < antennas.size(); ++index)
            turns_.push_back(
                {first < held ? &antennas_[index].held[first] : antennas[index] + (first - held)});
        if (turns_.size() == batch_blocks(grid_) * antennas.size())
            deliver();
    }
    deliver();

    for (std::size_t index = 0; index < antennas.size(); ++index) {
        Samples& samples = antennas_[index].held;
        if (first < held) {
            samples.erase(samples.begin(), samples.begin() + static_cast<std::ptrdiff_t>(first));
            samples.insert(samples.end(), antennas[index] + copied, antennas[index] + count);
        } else {
            samples.assign(antennas[index] + (first - held), antennas[index] + count);
        }
    }
}

void FrontEnd::finish()
{
    if (is_finished_)
        return;
    // The second block brings out what lay in the first one's margin.
    const Samples zeros(grid_.size + grid_.step() - antennas_.front().held.size());
    push(std::vector(antennas_.size(), zeros.data()), zeros.size());
    is_finished_ = true;
}

void FrontEnd::deliver()
{
    if (turns_.empty())
        return;
    std::vector<Turn> turns = std::exchange(turns_, {});
    const std::size_t antennas = antennas_.size();
    const int overlap = 2 * grid_.margin();
    spare_.resize(std::max(spare_.size(), turns.size() / antennas));
    for (std::size_t turn = 0; turn < turns.size(); turn += antennas) {
        BlockSpectrum& block = spectra_.emplace_back(std::move(spare_.back()));
        spare_.pop_back();
        block.first_sample = std::exchange(next_sample_, next_sample_ + grid_.step());
        block.antennas.resize(antennas);
        block.gains.resize(antennas);
        for (std::size_t index = 0; index < antennas; ++index)
            block.gains[index] = antennas_[index].conditioner.choose_gain(
                turns[turn + index].samples + overlap, grid_.step());
    }

    pool_.for_each(static_cast<int>(turns.size()), [&](int turn) {
        // One for each thread, so that it stays in the cache.
        thread_local dsp::Buffer conditioned;
        conditioned.resize(std::max<std::size_t>(conditioned.size(), grid_.size));
        BlockSpectrum& block = spectra_[turn / antennas];
        turns[turn].means = Conditioner::copy(conditioned.data(), turns[turn].samples, grid_.size,
                                              overlap, block.gains[turn % antennas]);
        block.antennas[turn % antennas].resize(grid_.size);
        fft_(conditioned, block.antennas[turn % antennas]);
    });

    // A constant lies in bin 0 alone.
    for (std::size_t turn = 0; turn < turns.size(); ++turn) {
        BlockSpectrum& block = spectra_[turn / antennas];
        const std::size_t index = turn % antennas;
        block.antennas[index].front() -=
            static_cast<float>(grid_.size) *
            antennas_[index].conditioner.follow_offset(turns[turn].means, block.gains[index]);
    }

    sink_(spectra_);
    std::move(spectra_.begin(), spectra_.end(), std::back_inserter(spare_));
    spectra_.clear();
}

} // namespace gr::chirphop
