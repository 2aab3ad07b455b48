// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>
#include <gnuradio/chirphop/lora/config.h>

#include "lora/coding/coding.h"
#include "lora/published/paper.h"

namespace gr::chirphop::lora {

/// Reads the frame to which a Paper has synchronised, by hard decisions: Xu et al. (2022),
/// section 4.
class HardReader
{
public:
    /// `format` is what is known before the header. With `has_parity`, a parity block follows.
    HardReader(Paper& paper, const Format& format, int length, bool has_parity)
        : paper_(paper), format_(format), length_(length), has_parity_(has_parity)
    {
    }

    /// False unless both its symbols are near a sync word's: Ameloot et al. (2022), IV-A.
    /// Below SF7, some sync words are sent alike, and the `expected` one is then preferred.
    bool read_sync_word(int expected);

    /// False if the frame has a header that is not valid.
    bool read_header();

    const Format& format() const { return format_; }

    /// The chip time at which the frame ends, once the header has been read.
    double end() const;

    /// Its times count from the channel's start.
    Frame read_frame();

private:
    int symbols() const;
    double chips_before(int symbol) const;
    void demodulate_up_to(int count);
    Nibbles nibbles_of(const std::vector<int>& values) const;
    bool has_zero_sums() const;
    int count_preamble();

    Paper& paper_;
    Format format_;
    int length_;
    bool has_parity_;
    std::vector<SymbolPeak> peaks_;
    std::vector<int> values_;
};

/// A preamble's chirps are counted up to this.
constexpr int max_counted_preamble = 64;

} // namespace gr::chirphop::lora
