// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/control/transmission.h"

#include <cmath>
#include <numeric>

namespace gr::chirphop::lora {
namespace {

/// A ghost has at most half of the chirp, and so is 6 dB weaker. Less allows for more noise.
constexpr double ghost_db = 3;
/// A frame this much weaker than another may be its leak, at any distance.
constexpr double leak_db = 40;
/// Copies agree in time to within this many symbols, which covers a ghost's half.
constexpr double same_time_symbols = 1;
/// A ghost's carrier lies half a bandwidth from its frame's, to within this many bins.
constexpr double ghost_tolerance_bins = 3;
/// A wrong payload that passes the CRC has no more than this share of wrong bytes, or the two last
/// ones, which the CRC hardly protects.
constexpr double max_wrong_share = 0.5;
constexpr double unprotected_bytes = 2;

/// Channels finish the same frame within a block or two of the front end. More delays each frame.
constexpr double min_hold_s = 4e-3;
/// A ghost may end half a symbol before its frame, and SFusion reports only once a symbol.
constexpr double ghost_lead_symbols = 0.6;
constexpr double sfusion_lead_symbols = 2;
/// A bad frame's length may be wrong, so it waits until this many symbols after its start. That is
/// the end of a frame of 255 bytes at CR 4/5. More delays bad frames further.
constexpr double long_frame_symbols = 400;

/// What tells one transmission from another.
struct Transmission {
    int sf;
    bool is_inverted;
    double symbol_s;
    double start_s;
    double sync_word_s; ///< unlike the start, this does not depend on how much was heard
    double end_s;
    double carrier_hz;

    explicit Transmission(const Frame& frame)
        : start_s(frame.time_s), end_s(frame.time_s + frame.duration_s),
          carrier_hz(frame.freq_hz + frame.cfo_hz)
    {
        const auto* lora = std::get_if<LoraDetails>(&frame.details);
        const Format format =
            lora != nullptr ? lora->format : std::get<SfusionDetails>(frame.details).format.radio();
        sf = format.sf;
        is_inverted = format.invert_iq;
        symbol_s = format.symbol_s();
        sync_word_s = start_s + format.preamble * symbol_s;
    }

    bool coincides_with(const Transmission& other) const
    {
        return std::min(std::abs(sync_word_s - other.sync_word_s), std::abs(end_s - other.end_s)) <
               same_time_symbols * symbol_s;
    }
};

bool is_near_copy(const Bytes& payload, const Bytes& other)
{
    return payload.size() == other.size() &&
           std::inner_product(payload.begin(), payload.end(), other.begin(), 0, std::plus<>(),
                              std::not_equal_to<>()) <=
               std::max(unprotected_bytes, max_wrong_share * static_cast<double>(payload.size()));
}

} // namespace

bool is_duplicate(const Frame& frame, const Frame& other)
{
    const Transmission own(frame);
    const Transmission source(other);
    const double weaker_db = other.power_dbfs - frame.power_dbfs;
    const double apart_hz = std::abs(own.carrier_hz - source.carrier_hz);
    const bool overlaps = own.is_inverted == source.is_inverted && apart_hz < frame.bw_hz;
    if (frame.details.index() != other.details.index() || own.sf != source.sf ||
        frame.bw_hz != other.bw_hz || !(overlaps || weaker_db > leak_db))
        return false;
    // A ghost can also find a preamble among the data symbols.
    if (frame.crc == Crc::bad)
        return own.coincides_with(source) ||
               (weaker_db > ghost_db && own.sync_word_s > source.start_s &&
                own.sync_word_s < source.end_s);
    if (!own.coincides_with(source))
        return false;
    // Where a ghost lies, even a payload that passes the CRC may be wholly wrong.
    const bool is_at_ghost =
        std::abs(apart_hz - frame.bw_hz / 2) * own.symbol_s < ghost_tolerance_bins;
    if (weaker_db > ghost_db && overlaps && (is_at_ghost || frame.crc == Crc::none))
        return true;
    return other.crc != Crc::bad &&
           (frame.payload == other.payload ||
            (weaker_db > ghost_db && is_near_copy(frame.payload, other.payload)));
}

bool is_duplicate_or_image(const Frame& frame, const Frame& other)
{
    // A second transmitter with the same bytes at the same time is likelier than a stronger image.
    constexpr double image_db = 10;
    const Transmission own(frame);
    const Transmission source(other);
    // Chirps of the same slope pass for a preamble at another width, or reversed in the SFD.
    const bool has_same_slope =
        std::abs(frame.bw_hz / own.symbol_s / (other.bw_hz / source.symbol_s) - 1) < 1e-6;
    if (frame.crc == Crc::bad && has_same_slope &&
        (frame.bw_hz != other.bw_hz || own.is_inverted != source.is_inverted) &&
        2 * std::abs(own.carrier_hz - source.carrier_hz) < frame.bw_hz + other.bw_hz &&
        own.sync_word_s > source.start_s && own.start_s < source.end_s)
        return true;
    return is_duplicate(frame, other) ||
           (own.sf == source.sf && frame.bw_hz == other.bw_hz && own.coincides_with(source) &&
            other.power_dbfs - frame.power_dbfs > image_db &&
            (frame.crc == Crc::bad || is_near_copy(frame.payload, other.payload)));
}

double hold_s(const Frame& frame, bool channels_overlap)
{
    if (!channels_overlap)
        return min_hold_s;
    const double symbol_s = Transmission(frame).symbol_s;
    const auto* lora = std::get_if<LoraDetails>(&frame.details);
    // Each of a ghost's symbols has a rival, so a frame that needed no correction is none.
    const double lead_symbols = lora == nullptr               ? sfusion_lead_symbols
                                : lora->corrected_symbols > 0 ? ghost_lead_symbols
                                                              : 0;
    const double rest_s =
        frame.crc == Crc::bad ? long_frame_symbols * symbol_s - frame.duration_s : 0;
    return min_hold_s + std::max(lead_symbols * symbol_s, rest_s);
}

} // namespace gr::chirphop::lora
