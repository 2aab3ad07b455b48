// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/advice.h"

#include <gnuradio/chirphop/modem.h>

#include "text/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::chirphop {
namespace {

/// A receiver is taken to hear carriers this share of its width from its centre.
constexpr double reach = 1.0 / 6;

std::vector<std::string> changes_to(const ChannelSpec& channel, const Survey::Finding& finding)
{
    const ChannelSpec& found = finding.channel;
    std::vector<std::string> options;
    if (std::abs(finding.carrier_hz - channel.freq_hz) > reach * found.bw_hz)
        options.push_back(
            fmt::format("--freq{}{}", found.freq_hz < 0 ? '=' : ' ', compact_hertz(found.freq_hz)));
    if (std::abs(channel.bw_hz - found.bw_hz) > 1)
        options.push_back("--bw " + compact_hertz(found.bw_hz));
    if (std::find_first_of(found.sfs.begin(), found.sfs.end(), channel.sfs.begin(),
                           channel.sfs.end()) == found.sfs.end() &&
        !found.sfs.empty())
        options.push_back(fmt::format("--sf {}", fmt::join(found.sfs, ",")));
    if (channel.invert_iq != found.invert_iq)
        options.emplace_back(found.invert_iq ? "--invert-iq" : "--both-directions");
    return options;
}

/// What the modem listens to when it is told nothing.
ChannelSpec default_channel(const std::string& modem, double center_hz)
{
    ChannelSpec channel = modem_named(modem).receiver(TextSettings{}, true).channels.front();
    channel.freq_hz = center_hz;
    return channel;
}

} // namespace

std::string options_to_hear(const Survey::Finding& finding, const Listening& listening,
                            bool has_plan)
{
    const auto own =
        std::find_if(listening.modems.begin(), listening.modems.end(),
                     [&](const ModemConfig& modem) { return modem.name == finding.modem; });
    const bool is_on = own != listening.modems.end();
    if (is_on && own->channels.empty())
        return "";

    std::optional<std::vector<std::string>> fewest;
    for (const ChannelSpec& channel : is_on ? own->channels : std::vector<ChannelSpec>{})
        if (std::vector<std::string> changes = changes_to(channel, finding);
            !fewest || changes.size() < fewest->size())
            fewest = std::move(changes);
    const auto is_place = [](const std::string& option) {
        return option.rfind("--freq", 0) == 0 || option.rfind("--bw", 0) == 0;
    };
    const bool drops_plan =
        has_plan && (!fewest || std::any_of(fewest->begin(), fewest->end(), is_place));

    std::vector<std::string> options =
        fewest && !drops_plan
            ? *fewest
            : changes_to(default_channel(finding.modem, listening.center_hz), finding);
    if (!is_on || (drops_plan && finding.modem != modems().front().name))
        options.insert(options.begin(), "--modem " + finding.modem);
    const std::vector<int>& words = finding.sync_words;
    if (is_on && !drops_plan && own->sync_word && !words.empty() &&
        !std::binary_search(words.begin(), words.end(), *own->sync_word))
        options.emplace_back("--sync-word any");
    if (drops_plan)
        options.emplace_back(options.empty() ? "no --plan" : "and no --plan");
    return fmt::to_string(fmt::join(options, " "));
}

} // namespace gr::chirphop
