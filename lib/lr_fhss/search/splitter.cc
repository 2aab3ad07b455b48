// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/search/splitter.h"

#include "dsp/maths.h"
#include "lr_fhss/band.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// A section's samples in one block. The margin must hold half its filter.
constexpr int section_size = 512;
/// The front end loses 0.1 dB at the input's edges if it gives this many times the input's rate.
constexpr double min_oversampling = 1.2;

double section_rate_hz() { return Band::rate_hz(Band::section_reach); }

BlockGrid grid_of(const ReceiverConfig& config)
{
    const double rate_hz = Splitter::subband_of(config).rate_hz;
    return {rate_hz, dsp::nearest(section_size * rate_hz / section_rate_hz())};
}

} // namespace

Splitter::Splitter(const ReceiverConfig& config)
    : grid_(grid_of(config)), fft_(grid_.size), blocks_(config.antennas, dsp::Buffer(grid_.size)),
      filled_(grid_.margin()), spectrum_(grid_.size)
{
    const int sections = Band::sections_for(config.rate_hz / 2 / bit_rate);
    for (int section = 0; section < sections; ++section)
        downconverters_.insert(
            downconverters_.end(), config.antennas,
            {grid_, {Band::centre_of(section, sections) * bit_rate, section_rate_hz()}});
    limiters_.resize(config.air.interference_removal ? sections : 0);
    rows_.resize(downconverters_.size());
}

Subband Splitter::subband_of(const ReceiverConfig& config)
{
    // The outermost sections reach beyond the input.
    const double needed =
        std::max(min_oversampling * config.rate_hz, config.rate_hz + 2 * section_rate_hz()) /
        section_rate_hz();
    // 4 to 8 times a power of two makes a fast FFT.
    const double step = std::exp2(std::floor(std::log2(needed)) - 2);
    return {0, std::ceil(needed / step - 1e-9) * step * section_rate_hz(), config.antennas};
}

void Splitter::push(const std::vector<Samples>& antennas, const Sink& sink)
{
    for (std::size_t done = 0; done < antennas.front().size();) {
        const auto taken =
            std::min<std::size_t>(antennas.front().size() - done, grid_.size - filled_);
        for (std::size_t antenna = 0; antenna < antennas.size(); ++antenna)
            std::copy_n(&antennas[antenna][done], taken, &blocks_[antenna][filled_]);
        done += taken;
        filled_ += static_cast<int>(taken);
        if (filled_ == grid_.size)
            split_block(sink);
    }
}

void Splitter::finish(const Sink& sink)
{
    // Two blocks complete the last one and bring out its margin, and the rest empty the limiters.
    for (int round = 0; round < 2 + BurstLimiter::lasting_blocks; ++round) {
        for (dsp::Buffer& block : blocks_)
            std::fill(block.begin() + filled_, block.end(), Sample{});
        split_block(sink);
    }
}

void Splitter::split_block(const Sink& sink)
{
    const std::size_t antennas = blocks_.size();
    filled_ = 2 * grid_.margin();
    for (std::size_t antenna = 0; antenna < antennas; ++antenna) {
        dsp::Buffer& block = blocks_[antenna];
        fft_(block, spectrum_);
        std::copy(block.end() - filled_, block.end(), block.begin());
        for (std::size_t row = antenna; row < rows_.size(); row += antennas)
            downconverters_[row].extract(spectrum_, rows_[row]);
    }
    for (std::size_t section = 0; section < limiters_.size(); ++section)
        limiters_[section].process(&rows_[section * antennas], static_cast<int>(antennas));
    sink(rows_);
}

} // namespace gr::chirphop::lr_fhss
