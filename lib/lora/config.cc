// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/config.h>

#include "base/require.h"
#include "lora/coding/coding.h"
#include "lora/published/paper_receiver.h"
#include "lora/subchannels.h"
#include "receiver/input_check.h"
#include "settings/table.h"

#include <set>

namespace gr::chirphop::lora {

void check_sfs(const std::vector<int>& sfs)
{
    require(!sfs.empty(), "no spreading factor is selected: give one or more of 5 to 12");
    require(std::set(sfs.begin(), sfs.end()).size() == sfs.size(),
            "a spreading factor is listed twice: give each once");
}

Format Framing::format(int sf, double bw_hz) const
{
    Format format;
    format.sf = sf;
    format.bw_hz = bw_hz;
    format.ldro = ldro;
    format.sf6_form = sf6_form;
    if (implicit) {
        check_length(implicit->length);
        require(implicit->find_length || !implicit->find_cr,
                "the coding rate is found only together with the length: give it, or find both");
        require(!implicit->find_length || (!implicit->long_interleaver && !outer_code),
                "the length of a frame with the long interleaver or a parity block cannot be "
                "found: give it");
        format.implicit_header = true;
        format.cr = implicit->cr;
        format.crc = implicit->crc;
        format.long_interleaver = implicit->long_interleaver;
    }
    format.check();
    return format;
}

void DemodulatorConfig::check() const
{
    require(zero_padding >= 1 && zero_padding <= 16 && (zero_padding & (zero_padding - 1)) == 0,
            "a zero-padding ratio of {} is not offered: choose 1, 2, 4, 8 or 16", zero_padding);
}

void ReceiverConfig::check() const
{
    // A channel that is heard in both directions counts once.
    const auto inverted = static_cast<std::size_t>(
        std::count_if(channels.begin(), channels.end(), std::mem_fn(&Channel::invert_iq)));
    check_input(rate_hz, std::max(inverted, channels.size() - inverted), threads);
    air.check();
    table::row("antennas", "antennas").check(antennas);
    for (const Channel& channel : channels) {
        check_sfs(channel.sfs);
        for (const int sf : channel.sfs)
            framing.format(sf, channel.bw_hz);
        check_channel(rate_hz, center_hz, channel.freq_hz, channel.bw_hz);
    }
    subchannels_of(*this); // refuses too many
    Format format;
    format.sync_word = sync_word.value_or(0);
    format.check();
    if (equal_symbols)
        require(equal_symbols->equal >= 2 && equal_symbols->equal <= equal_symbols->among &&
                    equal_symbols->among <= 8,
                "detection on {} equal symbols among {} is out of range: give 2/2 to 8/8",
                equal_symbols->equal, equal_symbols->among);
    demodulator.check();
    if (design != Design::own)
        check_paper_receiver(*this);
    require(design == Design::elshabrawy ||
                framing.implicit.value_or(ImplicitHeader{}).cr != CodingRate::cr4_4,
            "the coding rate 4/4 is only for the receiver elshabrawy");
}

} // namespace gr::chirphop::lora
