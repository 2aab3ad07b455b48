// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/channel_receiver.h"

#include "base/require.h"
#include "lr_fhss/coding/copy_code.h"
#include "lr_fhss/demod/canceller.h"
#include "lr_fhss/demod/payload_reader.h"
#include "settings/table.h"

#include <utility>

namespace gr::chirphop::lr_fhss {
namespace {

/// Above this SNR of a hop, noise alone spoils no frame. So the copy of one that has failed is that
/// of the reading which allows for fading.
constexpr double min_fading_copy_snr = 4;

/// A failed frame waits this many bits after its end for others to be cancelled.
constexpr double max_wait = 3 * bit_rate;
/// With erasures but no SIC, it waits until every frame whose headers may have hit it is known.
constexpr double erasure_wait = max_headers * header_bits;
/// These bound the work on one frame, and in one slot.
constexpr int max_tries = 16;
constexpr int max_iterations = 8;
/// A failed frame is retried when a cancelled hop had put more than this share of the frame's power
/// on it. A lower share retries more often for little gain.
constexpr double min_retry_interference = 0.15;
/// A failed frame is taken for a spur if one with the same header is this many times as strong.
constexpr double min_spur_ratio = 30;

} // namespace

ChannelReceiver::ChannelReceiver(const ReceiverConfig& config, const Channel& channel)
    : config_(config), acquirer_(config, channel)
{
}

ChannelReceiver::ChannelReceiver(const ReceiverConfig& config) : config_(config), acquirer_(config)
{
}

std::vector<Frame> ChannelReceiver::push(std::vector<Samples>& antennas)
{
    acquirer_.append(antennas, [this] { work(false); });
    return std::exchange(frames_, {});
}

std::vector<Frame> ChannelReceiver::finish()
{
    acquirer_.append_silence([this] { work(false); });
    work(true);
    return std::exchange(frames_, {});
}

/// A frame has several headers, so one that is lost has nearly always been acquired.
bool ChannelReceiver::hears_signal() const
{
    return std::any_of(acquirer_.entries.begin(), acquirer_.entries.end(),
                       [](const Entry& entry) { return !entry.is_done && entry.tries == 0; });
}

TimeSpan ChannelReceiver::unresolved() const
{
    TimeSpan span{INFINITY, -INFINITY};
    for (const Entry& entry : acquirer_.entries)
        if (entry.tries > 0 && !entry.is_done)
            span = {std::min(span.start_s,
                             (entry.frame.payload_start() - max_headers * header_bits) / bit_rate),
                    std::max(span.end_s, entry.frame.end() / bit_rate)};
    return span;
}

void ChannelReceiver::work(bool is_final)
{
    const bool erases = config_.caed == Caed::erase;
    for (int iteration = 0, changes = 1; changes > 0 && iteration < max_iterations; ++iteration) {
        changes = 0;
        for (Entry* entry : acquirer_.acquire()) {
            cancel_hops(entry->frame, entry->frame.first_hop(), max_headers);
            for (int index = entry->frame.first_hop(); erases && index < max_headers; ++index)
                retry_frames_under(entry->frame, index);
            ++changes;
        }
        std::vector<Entry*> ready;
        for (Entry& entry : acquirer_.entries)
            if (entry.is_fitted && !entry.is_done && entry.tries < max_tries &&
                (is_final || acquirer_.has_passed(entry.frame.end())))
                ready.push_back(&entry);
        std::stable_sort(ready.begin(), ready.end(),
                         [](auto* a, auto* b) { return a->frame.power > b->frame.power; });
        for (Entry* entry : ready)
            if (std::exchange(entry->is_due, false) && decode(*entry))
                ++changes;
    }

    const double wait = cancels() ? max_wait : (erases ? erasure_wait : 0);
    for (Entry& entry : acquirer_.entries)
        if (entry.is_fitted && !entry.is_done &&
            (is_final || acquirer_.has_passed(entry.frame.end() + wait)))
            report(entry, Crc::bad);
    acquirer_.forget();
}

bool ChannelReceiver::decode(Entry& entry)
{
    AcquiredFrame& frame = entry.frame;
    std::vector<const AcquiredFrame*> others;
    for (const Entry& other : acquirer_.entries)
        if (&other != &entry && other.is_fitted && !other.frame.hops.back().is_cancelled &&
            other.frame.start() < frame.end() && other.frame.end() > frame.payload_start())
            others.push_back(&other.frame);

    ++entry.tries;
    for (const Propagation propagation :
         {Propagation::flat, Propagation::steady, Propagation::fading}) {
        if (propagation == Propagation::flat && acquirer_.band.antennas() == 1)
            continue;
        const std::vector<Fragment> fragments =
            cut_fragments(acquirer_.band, frame, others, propagation);
        auto [payload, is_good, coded] = decode_payload(
            detectors_for(fragments, frame.power, config_.demodulation, config_.caed, propagation),
            frame.header.format.cr, frame.header.length);
        if (is_good || propagation == Propagation::steady)
            entry.payload = payload;
        if (propagation == (frame.power > min_fading_copy_snr * frame.noise ? Propagation::fading
                                                                            : Propagation::steady))
            entry.coded = std::move(coded);
        if (!is_good)
            continue;
        report(entry, Crc::ok);
        if (propagation == Propagation::fading)
            frame.carrier = frame.carrier.under_fading();
        if (cancels()) {
            frame.fit_fragments(acquirer_.band, entry.payload);
            cancel_hops(frame, max_headers, frame.hops.size());
        }
        return true;
    }
    // With no other frame to be taken off it, it has no reason to wait.
    if (others.empty())
        give_copy(entry);
    return false;
}

void ChannelReceiver::give_copy(Entry& entry)
{
    const SoftBits coded = std::exchange(entry.coded, {});
    if (coded.empty() || !config_.air.combining)
        return;
    Frame& frame = frames_.emplace_back(acquirer_.describe(entry.frame));
    frame.payload = entry.payload;
    frame.copy = std::make_shared<SoftCopy>(soft_copy_of(coded));
}

void ChannelReceiver::cancel_hops(AcquiredFrame& frame, std::size_t first, std::size_t end)
{
    for (std::size_t index = first; cancels() && index < end; ++index) {
        cancel(acquirer_.band, frame, index);
        retry_frames_under(frame, index);
    }
}

/// Makes the failed frames due whose fragments this hop has hit.
void ChannelReceiver::retry_frames_under(const AcquiredFrame& frame, std::size_t index)
{
    const Place& place = frame.hops[index].place;
    for (Entry& entry : acquirer_.entries) {
        if (entry.is_due || entry.is_done)
            continue;
        const auto was_hit = [&](const AcquiredFrame::Hop& hop) {
            return hop.place.start < place.end() && hop.place.end() > place.start &&
                   frame.power * spectral_overlap(hop.place.freq - place.freq) >
                       min_retry_interference * entry.frame.power;
        };
        entry.is_due =
            std::any_of(entry.frame.hops.begin() + max_headers, entry.frame.hops.end(), was_hit);
    }
}

void ChannelReceiver::report(Entry& entry, Crc crc)
{
    // A strong transmitter's spurs carry its frame too.
    const bool is_spur =
        std::any_of(acquirer_.entries.begin(), acquirer_.entries.end(), [&](const Entry& other) {
            const bool is_same = crc == Crc::ok
                                     ? other.payload == entry.payload
                                     : other.frame.power > min_spur_ratio * entry.frame.power;
            return other.is_done && other.frame.has_header_of(entry.frame) && is_same &&
                   (crc != Crc::ok || other.is_good);
        });
    entry.is_done = true;
    entry.is_good = crc == Crc::ok;
    if (is_spur)
        return;
    ++(crc == Crc::ok ? acquirer_.counters.frames : acquirer_.counters.bad);
    if (crc == Crc::bad)
        give_copy(entry);
    if (crc == Crc::bad && !config_.show_bad)
        return;
    Frame& frame = frames_.emplace_back(acquirer_.describe(entry.frame));
    frame.payload = entry.payload;
    frame.crc = crc;
}

void check_reception(const ReceiverConfig& config)
{

    // The search for sync words takes one more correlation for each 330 Hz/s.
    constexpr double max_drift_hz_s = 2000;
    config.air.check();
    require(config.air.max_drift_hz_s.value_or(0) <= max_drift_hz_s,
            "LR-FHSS follows a drift of up to {} Hz/s: give a smaller largest drift",
            max_drift_hz_s);
    table::row("antennas", "antennas").check(config.antennas);
}

} // namespace gr::chirphop::lr_fhss
