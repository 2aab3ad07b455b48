// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/search/band_search.h"

#include "front_end/leveller.h"
#include "lora/channel_receiver.h"
#include "lora/channels.h"
#include "lora/control/transmission.h"
#include "lora/search/chirp_search.h"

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
            for (const double bw_hz : widths_hz)
                for (const int direction : {1, -1}) {
                    Group& group = groups_.emplace_back(Group{antenna, bw_hz, direction});
                    const double width = bw_hz / grid.rate_hz;
                    for (const int sf : sfs)
                        group.searches.emplace_back(
                            ChirpShape{width, (1 << sf) / width, direction});
                }
        }
    }

    std::vector<Lead> push(const Spectra& spectra, dsp::ThreadPool& pool) override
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
        std::vector<Lead> leads;
        for (const Group& group : groups_)
            leads.insert(leads.end(), group.leads.begin(), group.leads.end());
        return leads;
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
    /// The searches of all SFs that one thread makes in turn.
    struct Group {
        int antenna;
        double bw_hz;
        int direction;
        std::vector<ChirpSearch> searches{};
        ChirpSearch::Workspace space{};
        std::vector<Lead> leads{};
    };

    void advance(Group& group)
    {
        // Where the input is hardly wider than the channel, its two tones cannot be told apart.
        const double room_hz = std::max(0.0, config_.rate_hz - group.bw_hz) / 2;
        const double max_offset_hz = room_hz < group.bw_hz / 4 ? room_hz : INFINITY;
        group.leads.clear();
        for (std::size_t index = 0; index < sfs_.size(); ++index)
            for (const BandPreamble& preamble :
                 group.searches[index].advance(levellers_[group.antenna].samples(), group.space)) {
                const double offset_hz = std::clamp(preamble.fit.centre * config_.rate_hz,
                                                    -max_offset_hz, max_offset_hz);
                const double seen_s = static_cast<double>(preamble.last) / config_.rate_hz;
                const double symbol_s = Format{sfs_[index], group.bw_hz}.symbol_s();
                group.leads.push_back({{config_.center_hz + offset_hz,
                                        group.bw_hz,
                                        {sfs_[index]},
                                        group.direction < 0},
                                       {seen_s - lead_symbols * symbol_s - lead_s,
                                        seen_s + patience_symbols * symbol_s}});
            }
    }

    ReceiverConfig config_;
    std::vector<int> sfs_;
    double longest_symbol_s_;
    std::deque<Leveller> levellers_; ///< for each antenna
    std::vector<Group> groups_;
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
