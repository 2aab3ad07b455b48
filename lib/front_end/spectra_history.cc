// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/spectra_history.h"

namespace gr::chirphop {
namespace {

using dsp::Pack;

/// Visits the packs of a spectrum in which the subband has bins.
template <typename Visit>
void for_each_pack(const BlockGrid& grid, const Subband& subband, Visit visit)
{
    const double centre = subband.offset_hz / grid.rate_hz * grid.size;
    const double half_width = std::min<double>(grid.width_of(subband), grid.size) / 2;
    for (int bin = dsp::nearest(centre - half_width); bin <= centre + half_width;) {
        const int place = dsp::wrap(bin, grid.size);
        visit(place / Pack::size);
        bin += std::min(Pack::size - place % Pack::size, grid.size - place);
    }
}

} // namespace

void PackedBlock::restore(const BlockGrid& grid, const Subband& subband, int antenna,
                          dsp::Buffer& spectrum) const
{
    spectrum.resize(grid.size);
    for_each_pack(grid, subband, [&](int pack) {
        const int bin = pack * Pack::size;
        int offset = 0;
        auto run = runs->begin();
        for (; bin >= run->first + run->count; ++run)
            offset += run->count;
        std::array<Sample, Pack::size> bins;
        antennas[antenna].read(offset + bin - run->first, bins.data(), Pack::size);
        std::copy_n(bins.begin(), std::min(Pack::size, grid.size - bin), &spectrum[bin]);
    });
}

void BlockPacker::add(const BlockGrid& grid, const Subband& subband)
{
    const std::lock_guard lock(mutex_);
    is_kept_.resize(dsp::ceil_div(grid.size, Pack::size));
    for_each_pack(grid, subband, [this](int pack) { is_kept_[pack] = true; });
    PackedBlock::Runs runs;
    for (int pack = 0; pack < static_cast<int>(is_kept_.size()); ++pack) {
        if (!is_kept_[pack])
            continue;
        if (pack == 0 || !is_kept_[pack - 1])
            runs.push_back({pack * Pack::size, 0});
        runs.back().count += Pack::size;
    }
    runs_ = std::make_shared<const PackedBlock::Runs>(std::move(runs));
}

std::shared_ptr<const PackedBlock> BlockPacker::pack(const BlockSpectrum& block)
{
    auto packed = std::make_shared<PackedBlock>();
    {
        const std::lock_guard lock(mutex_);
        while (!blocks_.empty() && blocks_.begin()->second.expired())
            blocks_.erase(blocks_.begin());
        if (auto known = blocks_[block.first_sample].lock(); known && known->runs == runs_)
            return known;
        packed->runs = runs_;
    }

    // Without the lock, so that a thread of low priority holds up no other.
    packed->gains = block.gains;
    int size = 0;
    for (const PackedBlock::Run& run : *packed->runs)
        size += run.count;
    for (const dsp::Buffer& spectrum : block.antennas) {
        dsp::PackedSamples& bins = packed->antennas.emplace_back(size);
        int offset = 0;
        for (const PackedBlock::Run& run : *packed->runs) {
            bins.write(offset, &spectrum[run.first],
                       std::min(run.count, static_cast<int>(spectrum.size()) - run.first));
            offset += run.count;
        }
    }
    const std::lock_guard lock(mutex_);
    blocks_[block.first_sample] = packed;
    return packed;
}

} // namespace gr::chirphop
