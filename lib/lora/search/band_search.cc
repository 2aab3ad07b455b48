// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/search/band_search.h"

#include "front_end/leveller.h"
#include "lora/channel_receiver.h"
#include "lora/channels.h"
#include "lora/control/transmission.h"
#include "lora/search/chirp_search.h"

#include <list>

namespace gr::chirphop::lora {
namespace {

/// The leveller's cells, as a share of the narrowest width.
constexpr double cell_share = 0.25;
/// A channel starts so many symbols before the end of the windows that showed its preamble, and the
/// second time earlier still, in which its interference filter learns the noise.
constexpr double lead_symbols = 13;
constexpr double lead_s = 0.02;
/// It has found the SFD so many symbols after them.
constexpr double patience_symbols = 28;
/// Channels of different widths delay their frames differently, so each waits this much longer for
/// a better copy.
constexpr double extra_hold_s = 0.03;

/// A preamble that has been seen, and whether its chirps run downwards.
struct Sighting {
    Transmission heard;
    bool invert_iq;
};

PreambleHit hit_for(const Sighting& sighting)
{
    const Transmission& heard = sighting.heard;
    return {{heard.carrier_hz, heard.bw_hz, {heard.sf}, sighting.invert_iq},
            {heard.end_s - lead_symbols * heard.symbol_s() - lead_s,
             heard.end_s + patience_symbols * heard.symbol_s()}};
}

class Search : public BandSearch
{
public:
    Search(ReceiverConfig config, const std::vector<double>& widths_hz, const std::vector<int>& sfs,
           const BlockGrid& grid)
        : config_(std::move(config)), sfs_(sfs)
    {
        const double narrowest_hz = *std::min_element(widths_hz.begin(), widths_hz.end());
        longest_symbol_s_ =
            Format{*std::max_element(sfs.begin(), sfs.end()), narrowest_hz}.symbol_s();
        for (int antenna = 0; antenna < config_.antennas; ++antenna) {
            levellers_.emplace_back(grid, cell_share * narrowest_hz);
            for (const double bw_hz : widths_hz) {
                Group& group = groups_.emplace_back(Group{antenna, bw_hz});
                const double width = bw_hz / grid.rate_hz;
                for (const int sf : sfs)
                    group.searches.push_back({sf, ChirpSearch({width, (1 << sf) / width, 1}),
                                              ChirpSearch({width, (1 << sf) / width, -1})});
            }
        }
    }

    std::vector<PreambleHit> push(const Spectra& spectra, dsp::ThreadPool& pool) override
    {
        pool.for_each(config_.antennas, [&](int antenna) {
            Leveller& leveller = levellers_[antenna];
            leveller.samples().forget_before(
                leveller.samples().end() -
                std::llround((fitted_windows + 1) * longest_symbol_s_ * config_.rate_hz));
            for (const BlockSpectrum& block : spectra)
                leveller.push(block.antennas[antenna]);
        });
        pool.for_each(static_cast<int>(groups_.size()),
                      [this](int index) { advance(groups_[index]); });
        std::vector<Sighting> sightings;
        for (const Group& group : groups_)
            sightings.insert(sightings.end(), group.sightings.begin(), group.sightings.end());
        return hits_of(std::move(sightings));
    }

    double lookback_s() const override { return lead_symbols * longest_symbol_s_ + lead_s; }

    ChannelRequest request_for(const ChannelSpec& place, bool is_first) const override
    {
        // The filter is told only of the SF that was seen, so that it cancels the strong chirps of
        // all other widths. A strong frame of another SF here gets a channel of its own.
        Channel channel{place.freq_hz, place.bw_hz, place.sfs, place.invert_iq};
        const Subband subband =
            subbands_of({channel}, config_.center_hz, config_.air, config_.antennas).front();
        if (is_first)
            channel.sfs = sfs_;

        // Without a nominal centre the CFO tells nothing of the SFO. A bad frame must be seen to be
        // known for a ghost.
        ReceiverConfig config = config_;
        config.center_hz = 0;
        config.show_bad = true;
        return {subband,
                [config, channel] { return std::make_unique<ChannelReceiver>(config, channel); },
                [](const Frame& frame) { return hold_s(frame, true) + extra_hold_s; }};
    }

private:
    struct BothWays {
        int sf;
        ChirpSearch up, down;
    };

    /// The searches of one width, which one thread makes in turn.
    struct Group {
        int antenna;
        double bw_hz;
        std::vector<BothWays> searches{};
        ChirpSearch::Workspace space{};
        std::vector<Sighting> sightings{};
    };

    void advance(Group& group)
    {
        const dsp::History& samples = levellers_[group.antenna].samples();
        group.sightings.clear();
        for (BothWays& both : group.searches)
            while (both.up.is_due(samples))
                for (ChirpSearch* search : {&both.up, &both.down})
                    for (const BandPreamble& preamble : search->advance(samples, group.space))
                        group.sightings.push_back(
                            {heard_in(preamble, both.sf, group.bw_hz), search == &both.down});
    }

    Transmission heard_in(const BandPreamble& preamble, int sf, double bw_hz) const
    {
        // Where the input is hardly wider than the channel, its two tones cannot be told apart.
        const double room_hz = std::max(0.0, config_.rate_hz - bw_hz) / 2;
        const double max_offset_hz = room_hz < bw_hz / 4 ? room_hz : INFINITY;
        Transmission heard{sf, bw_hz};
        heard.carrier_hz = config_.center_hz + std::clamp(preamble.fit.centre * config_.rate_hz,
                                                          -max_offset_hz, max_offset_hz);
        heard.power_db = dsp::to_db(preamble.fit.power);
        heard.sfd_s = heard.end_s = static_cast<double>(preamble.last) / config_.rate_hz;
        heard.start_s = heard.end_s - fitted_windows * heard.symbol_s();
        // Nothing vouches for it, so it is judged as a bad frame is.
        heard.is_read = true;
        return heard;
    }

    /// A strong preamble is known first, so that its traces at other shapes open no channels.
    std::vector<PreambleHit> hits_of(std::vector<Sighting> sightings)
    {
        std::stable_sort(sightings.begin(), sightings.end(), [](const auto& a, const auto& b) {
            return a.heard.power_db > b.heard.power_db;
        });
        std::vector<PreambleHit> hits;
        for (const Sighting& sighting : sightings)
            if (std::none_of(known_.begin(), known_.end(), [&](const Transmission& source) {
                    return comes_from(sighting.heard, source);
                })) {
                hits.push_back(hit_for(sighting));
                remember(sighting.heard);
            }
        return hits;
    }

    /// A long preamble is kept as one.
    void remember(Transmission heard)
    {
        const double forgotten_s = heard.end_s - lookback_s();
        known_.remove_if([&](const Transmission& each) {
            const bool is_continued = each.sf == heard.sf && each.bw_hz == heard.bw_hz &&
                                      each.carrier_hz == heard.carrier_hz &&
                                      each.power_db == heard.power_db && each.end_s > heard.start_s;
            if (is_continued)
                heard.start_s = each.start_s;
            return is_continued || each.end_s < forgotten_s;
        });
        known_.push_back(heard);
    }

    ReceiverConfig config_;
    std::vector<int> sfs_;
    double longest_symbol_s_;
    std::deque<Leveller> levellers_; ///< for each antenna
    std::vector<Group> groups_;
    std::list<Transmission> known_;
};

} // namespace

SearchRequest search_request(const ReceiverConfig& config, const std::vector<double>& widths_hz,
                             const std::vector<int>& sfs)
{
    return {
        {0, oversampling * *std::min_element(widths_hz.begin(), widths_hz.end()), config.antennas},
        [=](const BlockGrid& grid) {
            return std::make_unique<Search>(config, widths_hz, sfs, grid);
        }};
}

} // namespace gr::chirphop::lora
