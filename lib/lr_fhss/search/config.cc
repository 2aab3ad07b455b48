// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/receiver.h>

#include "base/require.h"
#include "lr_fhss/channel_receiver.h"
#include "lr_fhss/coding/copy_code.h"
#include "lr_fhss/rebuild.h"
#include "lr_fhss/search/splitter.h"
#include "receiver/input_check.h"

namespace gr::chirphop::lr_fhss {
namespace {

constexpr double narrowest_hz = width_channels.front() * bit_rate;
/// The search takes about 15 bytes for each hertz and antenna.
constexpr double max_total_hz = 64e6;

/// The receiver of one channel, on the whole input.
class WholeInputReceiver : public chirphop::ChannelReceiver
{
public:
    explicit WholeInputReceiver(const ReceiverConfig& config) : splitter_(config), receiver_(config)
    {
    }

    std::vector<Frame> push(std::vector<Samples>& antennas) override
    {
        splitter_.push(antennas, [this](auto& rows) { keep(receiver_.push(rows)); });
        return std::exchange(frames_, {});
    }

    std::vector<Frame> finish() override
    {
        splitter_.finish([this](auto& rows) { keep(receiver_.push(rows)); });
        keep(receiver_.finish());
        return std::exchange(frames_, {});
    }

    void shed_load(bool is_on) override { receiver_.shed_load(is_on); }
    Counters counters() const override { return receiver_.counters(); }

private:
    void keep(const std::vector<Frame>& frames)
    {
        frames_.insert(frames_.end(), frames.begin(), frames.end());
    }

    Splitter splitter_;
    lr_fhss::ChannelReceiver receiver_;
    std::vector<Frame> frames_;
};

/// Why this input cannot be searched; empty if it can.
std::string obstacle_in(const Listening& listening)
{
    if (listening.rate_hz < narrowest_hz)
        return fmt::format("its narrowest channel needs a sample rate of {}", hertz(narrowest_hz));
    if (listening.rate_hz * listening.antennas > max_total_hz)
        return fmt::format("above {} on all antennas together it takes too much memory",
                           hertz(max_total_hz));
    return {};
}

std::vector<ChannelRequest> requests(const ReceiverConfig& config, const Listening& listening)
{
    if (const std::string obstacle = obstacle_in(listening); !obstacle.empty()) {
        require(listening.modems.size() > 1,
                "LR-FHSS cannot be searched for at {}, because {}: change the rate, or name the "
                "channels",
                hertz(listening.rate_hz), obstacle);
        return {};
    }
    ReceiverConfig own = with_input_of(listening, config);
    own.antennas = listening.antennas;
    own.air.max_offset_hz.reset();
    check_input(own.rate_hz, 1, own.threads);
    check_reception(own);
    return {
        {Splitter::subband_of(own), [own] { return std::make_unique<WholeInputReceiver>(own); }}};
}

} // namespace

ModemConfig search_config(const ReceiverConfig& config)
{
    ModemConfig modem{"lr-fhss",
                      {},
                      {},
                      [config](const ModemConfig&, const Listening& listening) {
                          return requests(config, listening);
                      },
                      nullptr,
                      rebuild};
    modem.copy_code = copy_code();
    modem.search_scope = [sync_word = config.sync_word](const Listening& listening) {
        if (const std::string obstacle = obstacle_in(listening); !obstacle.empty())
            return fmt::format("no LR-FHSS ({})", obstacle);
        return fmt::format("LR-FHSS of any width (only with the sync word 0x{:08x})", sync_word);
    };
    return modem;
}

} // namespace gr::chirphop::lr_fhss
