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
      filled_(grid.margin()), conditioned_(grid.margin()), next_sample_(first_sample)
{
    // One thread transforms each block at once, while it is in the cache.
    const std::size_t together = pool.size() == 1 ? 1 : batch_blocks(grid);
    for (Antenna& antenna : antennas_) {
        antenna.blocks.resize(together + 1);
        antenna.blocks.front().resize(grid.size);
    }
}

void FrontEnd::push(const std::vector<const Sample*>& antennas, std::size_t count)
{
    require(!is_finished_, "this receiver has finished: make a new one for more samples");
    require(antennas.size() == antennas_.size(), "this receiver takes {} input(s), not {}",
            antennas_.size(), antennas.size());
    std::vector<const Sample*> next = antennas;
    while (count > 0) {
        const std::size_t taken = std::min<std::size_t>(count, grid_.size - filled_);
        if (static_cast<int>(taken) == grid_.size - conditioned_) {
            complete_block(&next);
        } else {
            for (std::size_t index = 0; index < next.size(); ++index)
                std::copy_n(next[index], taken, &antennas_[index].blocks[complete_][filled_]);
            filled_ += static_cast<int>(taken);
            if (filled_ == grid_.size)
                complete_block();
        }
        for (const Sample*& samples : next)
            samples += taken;
        count -= taken;
    }
    deliver();
}

void FrontEnd::finish()
{
    if (std::exchange(is_finished_, true))
        return;
    // The second block brings out what lay in the first one's margin.
    for (int round = 0; round < 2; ++round) {
        for (Antenna& antenna : antennas_) {
            dsp::Buffer& block = antenna.blocks[complete_];
            std::fill(block.begin() + filled_, block.end(), Sample{});
        }
        complete_block();
    }
    deliver();
}

void FrontEnd::complete_block(const std::vector<const Sample*>* fresh)
{
    const int overlap = 2 * grid_.margin();
    for (std::size_t index = 0; index < antennas_.size(); ++index) {
        Antenna& antenna = antennas_[index];
        dsp::Buffer& block = antenna.blocks[complete_];
        Sample* own = &block[conditioned_];
        antenna.conditioner.process(own, fresh != nullptr ? (*fresh)[index] : own,
                                    grid_.size - conditioned_);
        antenna.gains.push_back(antenna.conditioner.gain());
        dsp::Buffer& next = antenna.blocks[complete_ + 1];
        next.resize(grid_.size);
        std::copy(block.end() - overlap, block.end(), next.begin());
    }
    filled_ = conditioned_ = overlap;
    ++complete_;
    if (complete_ + 1 == antennas_.front().blocks.size())
        transform();
    if (spectra_.size() >= batch_blocks(grid_))
        deliver();
}

void FrontEnd::transform()
{
    if (complete_ == 0)
        return;
    const std::size_t first = spectra_.size();
    spare_.resize(std::max(spare_.size(), complete_));
    for (std::size_t index = 0; index < complete_; ++index) {
        BlockSpectrum& block = spectra_.emplace_back(std::move(spare_.back()));
        spare_.pop_back();
        block.first_sample = std::exchange(next_sample_, next_sample_ + grid_.step());
        block.gains.clear();
        for (const Antenna& antenna : antennas_)
            block.gains.push_back(antenna.gains[index]);
        block.antennas.resize(antennas_.size());
    }
    const auto antennas = static_cast<int>(antennas_.size());
    pool_.for_each(static_cast<int>(complete_) * antennas, [&](int turn) {
        dsp::Buffer& spectrum = spectra_[first + turn / antennas].antennas[turn % antennas];
        spectrum.resize(grid_.size);
        fft_(antennas_[turn % antennas].blocks[turn / antennas], spectrum);
    });
    for (Antenna& antenna : antennas_) {
        std::swap(antenna.blocks.front(), antenna.blocks[complete_]);
        antenna.gains.clear();
    }
    complete_ = 0;
}

void FrontEnd::deliver()
{
    transform();
    if (spectra_.empty())
        return;
    sink_(spectra_);
    std::move(spectra_.begin(), spectra_.end(), std::back_inserter(spare_));
    spectra_.clear();
}

} // namespace gr::chirphop
