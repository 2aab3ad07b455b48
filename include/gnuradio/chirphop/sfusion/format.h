// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/lora/format.h>

#include <optional>

namespace gr::chirphop::sfusion {

constexpr int min_sf = 7;
constexpr int max_fusion = 5;

/// The eight chirps that end the preamble.
enum class Delimiter {
    down, ///< down-chirps, as in Chen et al. (2025); a transceiver sends them only with a firmware
          ///< trick
    chip  ///< ordinary chirps, which any transceiver sends
};

/// A quasi-SF(sf + fusion) frame: each LoRa block is sent 2^fusion times. See docs/formats.md.
struct CHIRPHOP_API Format {
    int sf = 12;
    int fusion = 1;
    lora::CodingRate cr = lora::CodingRate::cr4_5;
    double bw_hz = 125e3;
    int sync_word = 0x12;
    Delimiter delimiter = Delimiter::down;
    /// Blocks from one pilot's superblock to the next, at least. The format has 16: any other
    /// value is for experiments, and the receiver must be given it too.
    int pilot_spacing = 16;
    bool ideal_chirp = false; ///< as in lora::Format
    /// Superblocks from one pilot to the next: 1, 2, 4, 8, 16 or 32. With it, the frame is of
    /// version 2 of the format, whose header tells it.
    std::optional<int> pilot_interval{};
    /// For transmitters: each frame gets the longest interval that suits a link of this SNR. That
    /// is the adaptive pilot insertion of Chen et al. (2025).
    std::optional<double> link_snr_db{};

    /// Throws std::invalid_argument, naming the setting and its range.
    void check() const;

    int repeats() const { return 1 << fusion; }
    int preamble() const { return std::max(8, 2 * repeats()); }

    /// What a transceiver's 255 bytes leave room for; negative if not even an empty frame fits.
    int max_payload_bytes() const;

    /// The settings of the LoRa radio that sends it.
    lora::Format radio() const;
};

CHIRPHOP_API double airtime_s(const Format& format, std::size_t payload_bytes);

} // namespace gr::chirphop::sfusion

namespace gr::chirphop {

template <>
struct Names<sfusion::Delimiter> {
    static constexpr auto what = "delimiter";
    static constexpr std::array list{"down", "chip"};
};

} // namespace gr::chirphop
