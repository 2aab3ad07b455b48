// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/sync/acquirer.h"

#include "lr_fhss/gmsk.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// These bound the work and the memory in a band that is flooded.
constexpr std::size_t max_entries = 2000;
constexpr std::size_t max_unread = 400;
constexpr std::size_t max_sightings = 600;
constexpr int max_partners = 3;
/// Bits of the band that are kept before the oldest frame being followed, and at most.
constexpr double lead_bits = max_headers * header_bits + 200;
constexpr double longest_history = 4000;

/// The largest carrier error, in narrow channels: 20 ppm, at 928 MHz if the frequency is unknown.
double max_error(const ReceiverConfig& config, const Channel& channel)
{
    return (21e-6 *
            std::clamp(config.center_hz == 0 ? 0 : std::abs(channel.freq_hz), 928e6, 2.5e9)) /
           bit_rate;
}

/// The device offset stays within the channel's width.
double reach_of(const ReceiverConfig& config, const Channel& channel)
{
    return channel.bw_hz / bit_rate / 2 + max_error(config, channel) + 2;
}

bool is_near(const Place& a, const Place& b, double bits, double channels)
{
    return std::abs(a.start - b.start) < bits && std::abs(a.freq - b.freq) < channels;
}

} // namespace

Acquirer::Acquirer(const ReceiverConfig& config, const Channel& channel)
    : band(reach_of(config, channel), config.antennas), config_(config), channel_(channel),
      // Beyond the input's own band there are only its images.
      search_(config.sync_word,
              std::max(-reach_of(config, channel),
                       (config.center_hz - config.rate_hz / 2 - channel.freq_hz) / bit_rate),
              std::min(reach_of(config, channel),
                       (config.center_hz + config.rate_hz / 2 - channel.freq_hz) / bit_rate))
{
}

void Acquirer::append(const std::vector<Samples>& antennas, const std::function<void()>& step)
{
    for (std::size_t done = 0; done < antennas.front().size();) {
        const std::int64_t slots = band.end_slot();
        done += band.append(antennas, done);
        if (band.end_slot() > slots)
            step();
    }
}

void Acquirer::append_silence(const std::function<void()>& step)
{
    const std::vector<Samples> silence(config_.antennas, Samples(band.samples_a_slot()));
    for (int slot = 0; slot < 3; ++slot)
        append(silence, step);
}

bool Acquirer::is_known(const Place& place) const
{
    return std::any_of(entries.begin(), entries.end(), [&](const Entry& entry) {
        const auto& hops = entry.packet.hops;
        return std::any_of(hops.begin(), hops.begin() + max_headers, [&](const Packet::Hop& hop) {
            return is_near(hop.place, place, 0.7, 0.05);
        });
    });
}

/// Returns false if no radio on this channel could have sent it.
bool Acquirer::add(const Header& header, const Place& place)
{
    Packet packet(header, place);
    const double leeway = max_error(config_, channel_) + grid_step(header.format.grid) / 2.0 + 1;
    if (header.format.bw_hz > exact_width_hz(channel_.bw_hz) ||
        std::abs(packet.carrier.offset) > leeway)
        return false;
    const bool is_repeat = std::any_of(entries.begin(), entries.end(), [&](const Entry& entry) {
        const Packet& other = entry.packet;
        return other.is_twin_of(packet) &&
               std::abs(other.carrier.offset - packet.carrier.offset) < 1.5;
    });
    if (entries.size() >= max_entries)
        ++counters.dropped;
    else if (!is_repeat)
        entries.push_back({std::move(packet)});
    return true;
}

void Acquirer::read(const Sighting& sighting)
{
    std::vector<Replica> ways = examine(band, sighting, config_);
    for (const Replica& way : ways)
        if (const auto header = read_header({&way}, config_.sync_word);
            header && add(*header, way.place))
            return;
    if (ways.empty())
        return;
    unread_.remove_if(
        [&](const Replica& old) { return is_near(old.place, ways.front().place, 1, 0.05); });
    const Replica& own = unread_.emplace_back(std::move(ways.front()));

    // With each other replica that fits, and then with all of them.
    const auto read_together = [&](std::vector<const Replica*> replicas) {
        std::sort(replicas.begin(), replicas.end(),
                  [](auto* a, auto* b) { return a->place.start < b->place.start; });
        const auto header = read_header(replicas, config_.sync_word);
        return header && add(*header, replicas.front()->place);
    };
    const auto fits = [](const Replica* a, const Replica* b) {
        return could_be_one_frame(a->place, b->place) || could_be_one_frame(b->place, a->place);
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
    std::vector<Sighting> sightings;
    for (std::int64_t slot = band.first_slot(); slot + 1 < band.end_slot(); ++slot)
        for (const Sighting& sighting : search_.search(band, slot))
            sightings.push_back(sighting);
    std::stable_sort(sightings.begin(), sightings.end(),
                     [](auto& a, auto& b) { return a.score > b.score; });
    sightings.resize(std::min(sightings.size(), max_sightings));
    for (auto sighting = sightings.begin(); sighting != sightings.end(); ++sighting) {
        // A header also resembles its sync word a little beside itself.
        const bool is_sidelobe =
            std::any_of(sightings.begin(), sighting, [&](const Sighting& better) {
                return is_near(better.place, sighting->place, sync_bits, 0.8) &&
                       better.score > 1.3 * sighting->score;
            });
        if (!is_sidelobe && !is_known(sighting->place))
            read(*sighting);
    }

    std::vector<Entry*> fitted;
    entries.remove_if([&](Entry& entry) {
        if (entry.is_fitted || !has_passed(entry.packet.payload_start()))
            return false;
        entry.is_fitted = entry.packet.fit_headers(band);
        if (entry.is_fitted)
            fitted.push_back(&entry);
        return !entry.is_fitted;
    });
    counters.preambles += static_cast<std::int64_t>(fitted.size());
    std::stable_sort(fitted.begin(), fitted.end(),
                     [](auto* a, auto* b) { return a->packet.power > b->packet.power; });
    return fitted;
}

void Acquirer::forget()
{
    double oldest = band.end();
    for (const Entry& entry : entries)
        oldest = entry.is_done ? oldest : std::min(oldest, entry.packet.start());
    oldest = std::max(oldest - lead_bits, band.end() - longest_history);
    band.forget_before(oldest);
    unread_.remove_if([&](const Replica& replica) { return replica.place.start < oldest; });
    entries.remove_if([&](const Entry& entry) {
        return entry.is_done && entry.packet.payload_start() < oldest - header_bits;
    });
}

Frame Acquirer::describe(const Packet& packet) const
{
    Frame frame;
    const double power = packet.power / config_.antennas;
    frame.time_s = std::max(0.0, packet.start() - lead_in) / bit_rate;
    frame.sample = std::llround(frame.time_s * config_.rate_hz);
    frame.duration_s = packet.end() / bit_rate - frame.time_s;
    frame.freq_hz = channel_.freq_hz;
    frame.bw_hz = packet.header.format.bw_hz;
    frame.cfo_hz = packet.carrier.at(packet.start()).offset * bit_rate;
    constexpr double max_snr = 1e9;
    frame.snr_db = dsp::to_db(std::min(power / packet.noise * bit_rate / frame.bw_hz, max_snr));
    frame.power_dbfs = dsp::to_db(power);
    frame.details = LrFhssDetails{packet.header.format};
    return frame;
}

std::vector<Subband> subbands_of(const ReceiverConfig& config)
{
    std::vector<Subband> channels;
    for (const Channel& channel : config.channels)
        channels.push_back({channel.freq_hz - config.center_hz,
                            Band::rate_hz(reach_of(config, channel)), config.antennas});
    return channels;
}

} // namespace gr::chirphop::lr_fhss
