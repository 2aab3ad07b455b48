// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/control/transmission.h"

#include "lora/demod/impulse_response.h"

#include <cmath>
#include <numeric>

namespace gr::chirphop::lora {
namespace {

// A trace is weaker than its source by at least one of these. Lower values hide more traces, and
// more real frames that are sent at the same time.

/// A ghost has at most half of the chirp, and so is 6 dB weaker. This allows for noise.
constexpr double ghost_db = 3;
/// A spur, an image, or what a subtraction leaves on the frame's own chirps.
constexpr double faint_db = 10;
/// What passes a channel's filter, or what a subtraction leaves on chirps of another slope.
constexpr double leak_db = 40;
/// The FFTs' rounding errors put a copy half a block away, which shows in digital silence.
constexpr double rounding_db = 120;

/// Chirps are aligned if their tones are within so many bins, once they are dechirped.
constexpr double aligned_bins = 2;
/// The SFD of a residue may be found so many symbols from the true one.
constexpr double max_sfd_slip = 3.5;
/// The CRC hardly protects the last two bytes.
constexpr std::size_t unprotected_bytes = 2;

/// Channels finish the same frame within a block or two of the front end, and the blocks of narrow
/// channels are long. More delays each frame.
constexpr double min_hold_s = 4e-3;
constexpr double min_hold_chips = 500;
/// A ghost may end half a symbol before its frame, and SFusion reports only once a symbol.
constexpr double ghost_lead_symbols = 0.6;
constexpr double sfusion_lead_symbols = 2;
/// A bad frame's length may be wrong, so it waits until this many symbols after its start. That is
/// the end of a frame of 255 bytes at CR 4/5. More delays bad frames further.
constexpr double long_frame_symbols = 400;

/// How a signal lies against another.
struct Relation {
    double weaker_db;
    double later_chips; ///< of the SFD
    double higher_bins;
    bool has_same_chirps;
    bool has_same_slope;
    bool overlaps;        ///< in frequency
    bool is_simultaneous; ///< its SFD or its end is within a symbol
    bool coincides;       ///< it also has the same chirps

    Relation(const Transmission& heard, const Transmission& source)
        : weaker_db(source.power_db - heard.power_db),
          later_chips((heard.sfd_s - source.sfd_s) * heard.bw_hz),
          higher_bins((heard.carrier_hz - source.carrier_hz) * heard.symbol_s()),
          has_same_chirps(heard.sf == source.sf && heard.bw_hz == source.bw_hz),
          has_same_slope(
              std::abs(2 * std::log2(heard.bw_hz / source.bw_hz) - heard.sf + source.sf) < 1e-6),
          overlaps(2 * std::abs(heard.carrier_hz - source.carrier_hz) < heard.bw_hz + source.bw_hz),
          is_simultaneous(std::min(std::abs(heard.sfd_s - source.sfd_s),
                                   std::abs(heard.end_s - source.end_s)) < heard.symbol_s()),
          coincides(has_same_chirps && is_simultaneous)
    {
    }
};

/// Both its up-chirps and its down-chirps are the source's. A residue may have the up-chirps of one
/// path and the down-chirps of another.
bool is_second_lock(const Transmission& source, const Relation& relation)
{
    const double chips = 1 << source.sf;
    const double up = std::remainder(relation.later_chips - relation.higher_bins, chips);
    const double down = std::remainder(relation.later_chips + relation.higher_bins, chips);
    const bool is_faint = relation.weaker_db > faint_db;
    return relation.has_same_chirps &&
           std::max(std::abs(up), std::abs(down)) <
               aligned_bins + (is_faint ? source.spread_chips : 0) &&
           std::abs(relation.later_chips) < (is_faint ? max_sfd_slip : 0.25) * chips;
}

/// How much weaker than the source a false preamble among its chirps is.
double false_preamble_db(const Transmission& heard, const Transmission& source,
                         const Relation& relation)
{
    if (!relation.overlaps)
        return relation.coincides ? faint_db : leak_db;
    if (source.is_subtracted)
        return relation.has_same_slope ? faint_db : leak_db;
    if (!relation.has_same_slope)
        return faint_db;
    // The other modem hears all of the same chirps.
    return heard.is_sfusion == source.is_sfusion ? ghost_db : -ghost_db;
}

bool is_false_preamble(const Transmission& heard, const Transmission& source,
                       const Relation& relation)
{
    return heard.sfd_s > source.start_s && heard.start_s < source.end_s &&
           relation.weaker_db > false_preamble_db(heard, source, relation);
}

/// A wrong payload that passes the CRC has at least half of the bytes right, and the echo that
/// gives it ends with the frame.
bool is_near_copy(const Transmission& heard, const Transmission& source)
{
    const Bytes& own = heard.payload;
    return own.size() == source.payload.size() &&
           std::abs(heard.end_s - source.end_s) * heard.bw_hz <= max_delay &&
           std::inner_product(own.begin(), own.end(), source.payload.begin(), std::size_t{0},
                              std::plus<>(),
                              std::not_equal_to<>()) <= std::max(unprotected_bytes, own.size() / 2);
}

bool is_copy(const Transmission& heard, const Transmission& source, const Relation& relation)
{
    if (relation.is_simultaneous && source.crc != Crc::bad && heard.payload == source.payload)
        return (relation.coincides && relation.overlaps) || relation.weaker_db > faint_db;
    if (!relation.coincides)
        return false;
    if (source.crc != Crc::bad && is_near_copy(heard, source) &&
        (relation.overlaps || relation.weaker_db > (heard.crc == Crc::ok ? leak_db : faint_db)))
        return true;
    // Where a ghost lies, even a payload that passes the CRC may be wholly wrong.
    const bool is_at_ghost =
        std::abs(std::abs(relation.higher_bins) - (1 << heard.sf) / 2.0) < 2 * aligned_bins;
    // Each of a ghost's symbols has a rival. That tells more than the power, which the removal of
    // interference changes in a channel that has half of each chirp.
    if (is_at_ghost && source.crc != Crc::bad && heard.is_corrected != source.is_corrected)
        return heard.is_corrected && !source.is_subtracted;
    return !source.is_subtracted && relation.overlaps && relation.weaker_db > ghost_db &&
           (is_at_ghost || heard.crc == Crc::none);
}

} // namespace

Transmission transmission_of(const Lock& lock, const SignalModel& model)
{
    Transmission heard{model.sf, model.bw_hz};
    heard.carrier_hz = lock.estimate.cfo * model.bin_hz();
    heard.power_db = dsp::to_db(dsp::squared(lock.amplitude));
    heard.sfd_s = model.seconds(lock.estimate.start());
    heard.start_s = heard.sfd_s - (lock.preamble + sync_chirps) * model.symbol_s();
    heard.end_s = heard.sfd_s + sfd_symbols * model.symbol_s();
    return heard;
}

Transmission transmission_of(const Frame& frame)
{
    const auto* lora = frame.details_if<LoraDetails>();
    const Format format =
        lora != nullptr ? lora->format : std::get<SfusionDetails>(frame.details).format.radio();
    Transmission heard{format.sf, frame.bw_hz, lora == nullptr};
    heard.carrier_hz = frame.freq_hz + frame.cfo_hz;
    heard.power_db = frame.power_dbfs;
    heard.start_s = frame.time_s;
    heard.sfd_s = frame.time_s + (format.preamble + sync_chirps) * heard.symbol_s();
    heard.end_s = frame.time_s + frame.duration_s;
    heard.is_read = true;
    heard.crc = frame.crc;
    heard.payload = frame.payload;
    heard.checks = checks_of(format);
    heard.is_corrected = lora != nullptr && lora->corrected_symbols > 0;
    return heard;
}

bool comes_from(const Transmission& heard, const Transmission& source)
{
    const Relation relation(heard, source);
    if (relation.weaker_db > rounding_db)
        return true;
    if (!heard.is_read)
        return is_second_lock(source, relation);
    if (heard.crc == Crc::bad)
        return (relation.coincides && relation.overlaps) ||
               is_false_preamble(heard, source, relation);
    // A strong frame leaves so many false preambles that the decoder can fit some to one check.
    const bool is_doubtful = heard.checks == 0 || (heard.checks == 1 && heard.is_corrected &&
                                                   (relation.overlaps || relation.coincides));
    return is_copy(heard, source, relation) ||
           (is_doubtful && source.crc != Crc::bad && is_false_preamble(heard, source, relation));
}

bool is_duplicate(const Frame& frame, const Frame& other)
{
    return comes_from(transmission_of(frame), transmission_of(other));
}

double hold_s(const Frame& frame, bool channels_overlap)
{
    if (!channels_overlap)
        return min_hold_s;
    const double symbol_s = transmission_of(frame).symbol_s();
    const auto* lora = frame.details_if<LoraDetails>();
    // Each of a ghost's symbols has a rival, so a frame that needed no correction is none.
    const double lead_symbols = lora == nullptr               ? sfusion_lead_symbols
                                : lora->corrected_symbols > 0 ? ghost_lead_symbols
                                                              : 0;
    // A ghost can pass where no CRC protects it, and its frame may be held up behind a false
    // header.
    const bool is_protected = frame.crc == Crc::ok && frame.payload.size() > unprotected_bytes;
    const bool is_doubtful =
        frame.crc == Crc::bad || (!is_protected && lora != nullptr && lead_symbols > 0);
    const double rest_s = is_doubtful ? long_frame_symbols * symbol_s - frame.duration_s : 0;
    return std::max(min_hold_s, min_hold_chips / frame.bw_hz) +
           std::max(lead_symbols * symbol_s, rest_s);
}

} // namespace gr::chirphop::lora
