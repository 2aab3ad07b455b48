// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/receiver.h>

#include "base/require.h"
#include "lora/coding/copy_code.h"
#include "lora/control/transmission.h"
#include "lora/rebuild.h"
#include "lora/search/band_search.h"
#include "receiver/input_check.h"
#include "text/text.h"

namespace gr::chirphop::lora {
namespace {

/// Each width costs the same work, so those below this share of the rate, and below the usual
/// 125 kHz, are searched only on request.
constexpr double max_rate_over_width = 40;
constexpr double usual_width_hz = 125e3;
/// The SX128x and its widths exist only above this frequency.
constexpr double sx128x_from_hz = 1.9e9;
/// The search keeps about 20 of the longest symbols. This many samples in one make that 350 MB.
constexpr double max_symbol_samples = 1 << 21;

struct Widths {
    std::vector<double> searched;
    std::vector<double> left_out;
};

Widths widths_for(const SearchConfig& search, const Listening& listening)
{
    if (!search.widths_hz.empty())
        return {search.widths_hz, {}};
    Widths widths;
    const bool may_be_sx128x = listening.center_hz == 0 || listening.center_hz > sx128x_from_hz;
    const auto sort_in = [&](std::initializer_list<double> labels_hz, bool is_likely) {
        for (const double label_hz : labels_hz) {
            const double bw_hz = exact_bandwidth_hz(label_hz);
            const bool is_cheap =
                bw_hz >= usual_width_hz || bw_hz * max_rate_over_width >= listening.rate_hz;
            if (bw_hz * (1 - 1e-4) <= listening.rate_hz)
                (is_likely && is_cheap ? widths.searched : widths.left_out).push_back(bw_hz);
        }
    };
    sort_in({7.8e3, 10.4e3, 15.6e3, 20.8e3, 31.25e3, 41.7e3, 62.5e3, 125e3, 250e3, 500e3}, true);
    sort_in({203e3, 406e3, 812e3, 1625e3}, may_be_sx128x);
    return widths;
}

void check(const SearchConfig& search, const std::vector<double>& widths_hz, ReceiverConfig config)
{
    check_input(config.rate_hz, 1, config.threads);
    require(!widths_hz.empty(), "a sample rate of {} holds no LoRa channel: give the rate in Hz",
            hertz(config.rate_hz));
    config.channels.clear();
    for (const double bw_hz : widths_hz)
        config.channels.push_back({config.center_hz, bw_hz, search.sfs});
    config.check();
    const int highest_sf = *std::max_element(search.sfs.begin(), search.sfs.end());
    for (const double bw_hz : widths_hz)
        require(Format{highest_sf, bw_hz}.symbol_s() * config.rate_hz <= max_symbol_samples,
                "searching {} for SF{} at {} takes too much memory: decimate first, or give a "
                "wider --bw or a lower --sf",
                hertz(config.rate_hz), highest_sf, hertz(bw_hz));
}

std::string list_of(const std::vector<double>& widths_hz)
{
    std::string list;
    for (const double bw_hz : widths_hz)
        list += (list.empty() ? "" : ",") + compact_hertz(bw_hz);
    return list;
}

} // namespace

ModemConfig search_config(const ReceiverConfig& config, const SearchConfig& search)
{
    ModemConfig modem{
        "lora",
        {},
        config.sync_word,
        [](const ModemConfig&, const Listening&) { return std::vector<ChannelRequest>{}; },
        is_duplicate,
        rebuild};
    modem.search = [config, search](const Listening& listening) {
        ReceiverConfig own = with_input_of(listening, config);
        own.antennas = listening.antennas;
        own.air.max_offset_hz.reset();
        const std::vector<double> widths_hz = widths_for(search, listening).searched;
        check(search, widths_hz, own);
        return search_request(own, widths_hz, search.sfs);
    };
    modem.copy_code = copy_code();
    modem.search_scope = [search](const Listening& listening) {
        const Widths widths = widths_for(search, listening);
        std::string scope = "LoRa of " + list_of(widths.searched);
        if (!widths.left_out.empty())
            scope += fmt::format(" (to save CPU not {}; --bw names the widths to search)",
                                 list_of(widths.left_out));
        return scope;
    };
    return modem;
}

} // namespace gr::chirphop::lora
