// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/sync/acquirer.h"

#include "dsp/antenna_reports.h"
#include "lr_fhss/gmsk.h"

#include <utility>

namespace gr::chirphop::lr_fhss {
namespace {

/// These bound the work and the memory in a band that is flooded.
constexpr std::size_t max_entries = 2000;
constexpr std::size_t max_unread = 400;
constexpr std::size_t max_candidates = 600;
constexpr int max_partners = 3;
/// Bits of the band that are kept before the oldest frame being followed, and at most.
constexpr double lead_bits = max_headers * header_bits + 200;
constexpr double max_history = 4000;
/// A whole input is kept in full for this many slots, at 1.3 bytes a hertz each. They hold the two
/// header blocks before one that is read; an earlier one is kept only if it was a candidate.
constexpr int whole_slots = 5;
/// Above this rate, one slot less is kept, which still holds one earlier block.
constexpr double saving_rate_hz = 10e6;
/// Older slots of its sections that are kept, at 30 kB each. A hop lies in two.
constexpr int max_old_slots = 1200;
/// Slots of silence that push the last hop through the overlapping windows.
constexpr int flush_slots = 3;

/// A distance in time and frequency. A wider one saves work, and merges more frames that are close.
struct Tolerance {
    double bits;
    double channels;
};
/// A candidate this near a known header block is that block.
constexpr Tolerance same_as_known{0.7, 0.05};
/// A replica this near an unread one replaces it.
constexpr Tolerance same_as_unread{1, 0.05};
/// A candidate this near one that scores `sidelobe_ratio` times as much is that one's sidelobe.
constexpr Tolerance sidelobe_extent{sync_bits, 0.8};
constexpr double sidelobe_ratio = 1.3;
/// Equal headers whose CFOs differ by fewer narrow channels than this are one frame's.
constexpr double same_frame_cfo = 1.5;

bool is_near(const Place& a, const Place& b, Tolerance tolerance)
{
    return std::abs(a.start - b.start) < tolerance.bits &&
           std::abs(a.freq - b.freq) < tolerance.channels;
}

} // namespace

Acquirer::Acquirer(const ReceiverConfig& config, const Channel& channel)
    : band(SearchRange(config, channel).reach, config.antennas), config_(config), channel_(channel),
      range_(config, channel),
      // Beyond the input's own band there are only its images.
      search_(config.sync_word,
              std::max(-range_.reach,
                       (config.center_hz - config.rate_hz / 2 - channel.freq_hz) / bit_rate),
              std::min(range_.reach,
                       (config.center_hz + config.rate_hz / 2 - channel.freq_hz) / bit_rate),
              range_.max_drift)
{
}

Acquirer::Acquirer(const ReceiverConfig& config)
    : band(Band::section_reach, config.antennas, Band::sections_for(config.rate_hz / 2 / bit_rate)),
      config_(config), channel_{config.center_hz, config.rate_hz}, is_whole_input_(true),
      range_(config, channel_), search_(config.sync_word, -config.rate_hz / 2 / bit_rate,
                                        config.rate_hz / 2 / bit_rate, range_.max_drift)
{
}

void Acquirer::append(const std::vector<Samples>& rows, const std::function<void()>& step)
{
    for (std::size_t done = 0; done < rows.front().size();) {
        const std::int64_t slots = band.end_slot();
        done += band.append(rows, done);
        if (band.end_slot() > slots)
            step();
    }
}

void Acquirer::append_silence(const std::function<void()>& step)
{
    for (int slot = 0; slot < flush_slots; ++slot) {
        band.append_silence();
        step();
    }
}

bool Acquirer::is_known(const Place& place) const
{
    return std::any_of(entries.begin(), entries.end(), [&](const Entry& entry) {
        const auto& hops = entry.frame.hops;
        return std::any_of(hops.begin(), hops.begin() + max_headers,
                           [&](const AcquiredFrame::Hop& hop) {
                               return is_near(hop.place, place, same_as_known);
                           });
    });
}

/// Returns false if no radio on this channel could have sent it.
bool Acquirer::add(const Header& header, const Replica& replica)
{
    AcquiredFrame frame(header, replica.place);
    frame.sync_power = replica.sync_power;
    frame.caed = config_.caed;
    const double max_offset = range_.max_cfo + grid_step(header.format.grid) / 2.0 + 1;
    if (is_whole_input_ ? std::abs(frame.carrier.cfo) * bit_rate > config_.rate_hz / 2
                        : header.format.bw_hz > exact_width_hz(channel_.bw_hz) ||
                              std::abs(frame.carrier.cfo) > max_offset)
        return false;
    const bool is_repeat = std::any_of(entries.begin(), entries.end(), [&](const Entry& entry) {
        const AcquiredFrame& other = entry.frame;
        return other.has_header_of(frame) &&
               std::abs(other.carrier.cfo - frame.carrier.cfo) < same_frame_cfo;
    });
    if (entries.size() >= max_entries)
        ++counters.dropped;
    else if (!is_repeat)
        entries.push_back({std::move(frame)});
    return true;
}

void Acquirer::read(const HeaderCandidate& candidate)
{
    std::vector<Replica> hypotheses = refine_candidate(band, candidate, config_, range_.max_drift);
    for (const Replica& hypothesis : hypotheses)
        if (const auto header = read_header({&hypothesis}, config_.sync_word);
            header && add(*header, hypothesis))
            return;
    if (hypotheses.empty())
        return;
    unread_.remove_if([&](const Replica& old) {
        return is_near(old.place, hypotheses.front().place, same_as_unread);
    });
    const Replica& own = unread_.emplace_back(std::move(hypotheses.front()));

    // It is decoded together with each other replica that fits, and then with all of them.
    const auto read_together = [&](std::vector<const Replica*> replicas) {
        std::sort(replicas.begin(), replicas.end(),
                  [](auto* a, auto* b) { return a->place.start < b->place.start; });
        const auto header = read_header(replicas, config_.sync_word);
        return header && add(*header, *replicas.front());
    };
    const auto fits = [this](const Replica* a, const Replica* b) {
        return could_be_one_frame(a->place, b->place, range_.max_drift) ||
               could_be_one_frame(b->place, a->place, range_.max_drift);
    };
    std::vector<const Replica*> all{&own};
    int partners = 0;
    for (const Replica& other : unread_) {
        if (!fits(&own, &other) || is_known(other.place) || ++partners > max_partners)
            continue;
        if (read_together({&own, &other}))
            return;
        if (std::all_of(all.begin(), all.end(),
                        [&](const Replica* each) { return fits(each, &other); }))
            all.push_back(&other);
    }
    if (all.size() > 2)
        read_together(all);
    if (unread_.size() > max_unread)
        unread_.pop_front();
}

std::vector<Acquirer::Entry*> Acquirer::acquire()
{
    std::vector<HeaderCandidate> candidates;
    for (std::int64_t slot = band.first_slot(); slot + 1 < band.end_slot(); ++slot)
        for (int section = 0; section < band.sections(); ++section)
            for (const HeaderCandidate& candidate : search_.search(band, slot, section))
                candidates.push_back(candidate);
    std::stable_sort(candidates.begin(), candidates.end(),
                     [](auto& a, auto& b) { return a.score > b.score; });
    candidates.resize(std::min(candidates.size(), max_candidates));
    for (auto candidate = candidates.begin(); candidate != candidates.end(); ++candidate) {
        // A header also resembles its sync word a little beside itself.
        const bool is_sidelobe =
            std::any_of(candidates.begin(), candidate, [&](const HeaderCandidate& better) {
                return is_near(better.place, candidate->place, sidelobe_extent) &&
                       better.score > sidelobe_ratio * candidate->score;
            });
        if (!is_sidelobe && !is_known(candidate->place))
            read(*candidate);
    }

    std::vector<Entry*> fitted;
    entries.remove_if([&](Entry& entry) {
        if (entry.is_fitted || !has_passed(entry.frame.payload_start()))
            return false;
        entry.is_fitted = entry.frame.fit_headers(band);
        if (entry.is_fitted)
            fitted.push_back(&entry);
        return !entry.is_fitted;
    });
    for (const Entry* entry : fitted)
        search_.note_channel(is_whole_input_ ? entry->frame.carrier.cfo : 0,
                             is_whole_input_ ? entry->frame.header.format.bw_hz / bit_rate
                                             : 2 * range_.reach);
    counters.preambles += static_cast<std::int64_t>(fitted.size());
    std::stable_sort(fitted.begin(), fitted.end(),
                     [](auto* a, auto* b) { return a->frame.power > b->frame.power; });
    return fitted;
}

void Acquirer::forget()
{
    double oldest = band.end();
    for (const Entry& entry : entries)
        oldest = entry.is_done ? oldest : std::min(oldest, entry.frame.start());
    oldest = std::max(oldest - lead_bits, band.end() - max_history);
    band.forget_before(oldest);
    unread_.remove_if([&](const Replica& replica) { return replica.place.start < oldest; });
    entries.remove_if([&](const Entry& entry) {
        return entry.is_done && entry.frame.payload_start() < oldest - header_bits;
    });
    if (is_whole_input_)
        thin_out();
    else if (entries.empty())
        search_.forget_channels();
}

/// Keeps the hops of the frames being followed, newest first, and then the unread replicas.
void Acquirer::thin_out()
{
    std::vector<Place> places;
    for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry)
        for (std::size_t index = entry->is_fitted ? max_headers : 0;
             !entry->is_done && index < entry->frame.hops.size(); ++index)
            places.push_back(entry->frame.hops[index].place);
    for (const Replica& replica : unread_)
        if (replica.place.start > band.end() - lead_bits)
            places.push_back(replica.place);
    const int slots = whole_slots - (config_.rate_hz > saving_rate_hz ? 1 : 0);
    band.thin_out(band.end_slot() - slots, places, max_old_slots);
}

Frame Acquirer::describe(const AcquiredFrame& acquired) const
{
    Frame frame;
    const double power = acquired.power / acquired.outputs;
    frame.time_s = std::max(0.0, acquired.start() - lead_in) / bit_rate;
    frame.sample = std::llround(frame.time_s * config_.rate_hz);
    frame.duration_s = acquired.end() / bit_rate - frame.time_s;
    frame.freq_hz = channel_.freq_hz;
    frame.bw_hz = acquired.header.format.bw_hz;
    frame.cfo_hz = acquired.carrier.at(acquired.start()).cfo * bit_rate;
    frame.drift_hz_s = acquired.carrier.drift * dsp::squared(bit_rate);
    if (is_whole_input_) // it has no nominal centre, so a frame gives its own
        frame.freq_hz = std::round(frame.freq_hz + std::exchange(frame.cfo_hz, 0));
    constexpr double max_snr = 1e9;
    frame.snr_db = dsp::to_db(std::min(power / acquired.noise * bit_rate / frame.bw_hz, max_snr));
    frame.antennas = acquired.gains.reports(frame.bw_hz / bit_rate);
    frame.power_dbfs = frame.antennas.empty() ? dsp::to_db(power) : mean_power_dbfs(frame.antennas);
    frame.details = LrFhssDetails{acquired.header.format};
    return frame;
}

std::vector<Subband> subbands_of(const ReceiverConfig& config)
{
    std::vector<Subband> channels;
    for (const Channel& channel : config.channels)
        channels.push_back(
            {channel.freq_hz - config.center_hz, Band::rate_hz(SearchRange(config, channel).reach),
             config.antennas,
             config.air.interference_removal
                 ? std::optional(WantedSignal{channel.bw_hz, header_bits / bit_rate, true})
                 : std::nullopt});
    return channels;
}

} // namespace gr::chirphop::lr_fhss
