// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/advice.h"

#include <gnuradio/chirphop/modem.h>

#include "text/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::chirphop::survey {
namespace {

/// A receiver is taken to hear carriers this share of its width from its centre.
constexpr double reach = 1.0 / 6;

/// The options that can keep a modem from reading the frames on its channel, and their keywords.
constexpr std::array<std::pair<const char*, const char*>, 19> format_options{
    {{"implicit", "implicit_header"},
     {"length", "length"},
     {"cr", "cr"},
     {"no-crc", "crc"},
     {"ldro", "ldro"},
     {"sf6-form", "sf6_form"},
     {"long-interleaver", "long_interleaver"},
     {"spc", "spc"},
     {"receiver", "receiver"},
     {"max-offset", "max_offset_hz"},
     {"bit-rate", "bit_rate"},
     {"deviation", "deviation_hz"},
     {"sync-word", "sync_word"},
     {"fixed-length", "fixed_length"},
     {"crc-type", "crc_type"},
     {"crc-polynomial", "crc_polynomial"},
     {"crc-seed", "crc_seed"},
     {"whitening", "whitening"},
     {"whitening-seed", "whitening_seed"}}};

/// Whether the user has given this option with this value.
bool is_given(const Option& option, const Asked& asked)
{
    if (option.name == "implicit")
        return asked.is_implicit;
    const auto* const row =
        std::find_if(format_options.begin(), format_options.end(),
                     [&](const auto& each) { return each.first == option.name; });
    if (asked.settings == nullptr || row == format_options.end() ||
        !asked.settings->has(row->second))
        return false;
    if (option.name == "bit-rate" || option.name == "deviation")
        return asked.settings->hertz(row->second) == parse_hertz(option.value);
    return option.value.empty() ||
           (asked.settings->is_text(row->second) &&
            lower_case(asked.settings->text(row->second).value_or("")) == option.value);
}

/// Turns the user's options for reading frames into `format`.
void change_format(Advice& advice, const Options& format, const Asked& asked)
{
    std::copy_if(format.begin(), format.end(), std::back_inserter(advice.added),
                 [&](const Option& option) { return !is_given(option, asked); });
    for (const auto& [name, keyword] : format_options)
        if (!has_option(joined(advice.added, format), name) &&
            (is_given({name}, asked) ||
             (asked.settings != nullptr && asked.settings->has(keyword))))
            advice.left_out.emplace_back(name);
}

/// For the options that choose among channels, where the advice does without the user's.
void leave_out_choices(Advice& advice, const Asked& asked)
{
    for (const auto& [name, keyword] : {std::pair{"bw", "bw_hz"}, {"sf", "sf"}, {"modem", "modem"}})
        if (asked.settings != nullptr && asked.settings->has(keyword) &&
            !has_option(advice.added, name))
            advice.left_out.emplace_back(name);
}

/// A channel that holds what was found, and the options that lead to it from another.
struct Move {
    ChannelSpec channel;
    Options options{};
};

Move move_from(const ChannelSpec& channel, const Survey::Finding& finding)
{
    const ChannelSpec& found = finding.channel;
    Move move{found};
    if (std::abs(finding.carrier_hz - channel.freq_hz) > reach * found.bw_hz)
        move.options.push_back({"freq", compact_hertz(found.freq_hz)});
    else
        move.channel.freq_hz = channel.freq_hz;
    if (finding.modem == "fsk") // whose width follows from its bit rate
        move.channel.bw_hz = channel.bw_hz;
    else if (std::abs(channel.bw_hz - found.bw_hz) > 1)
        move.options.push_back({"bw", compact_hertz(found.bw_hz)});
    if (std::find_first_of(found.sfs.begin(), found.sfs.end(), channel.sfs.begin(),
                           channel.sfs.end()) == found.sfs.end() &&
        !found.sfs.empty())
        move.options.push_back({"sf", fmt::to_string(fmt::join(found.sfs, ","))});
    if (channel.invert_iq != found.invert_iq)
        move.options.push_back({found.invert_iq ? "invert-iq" : "both-directions"});
    return move;
}

/// `channels` has at least one.
Move shortest_move(const std::vector<ChannelSpec>& channels, const Survey::Finding& finding)
{
    Move shortest = move_from(channels.front(), finding);
    for (const ChannelSpec& channel : channels)
        if (Move move = move_from(channel, finding); move.options.size() < shortest.options.size())
            shortest = std::move(move);
    return shortest;
}

/// From what the modem listens to when it is told nothing but these channels' frequencies.
Move move_from_default(std::vector<ChannelSpec> channels, const Survey::Finding& finding)
{
    const ChannelSpec usual =
        modem_named(finding.modem).receiver(TextSettings{}, true).channels.front();
    for (ChannelSpec& channel : channels)
        channel = {channel.freq_hz, usual.bw_hz, usual.sfs, usual.invert_iq};
    return shortest_move(channels, finding);
}

/// All the options that name a channel.
Options options_for(const ChannelSpec& channel, const Survey::Finding& finding)
{
    Survey::Finding there = finding;
    there.channel = channel;
    return joined({{"modem", finding.modem}, {"freq", compact_hertz(channel.freq_hz)}},
                  move_from_default({channel}, there).options);
}

bool has_frames(const Outcome& outcome)
{
    return !outcome.channels.empty() || !outcome.doubtful.empty();
}

} // namespace

std::string Advice::text() const
{
    const std::string adding = added.empty() ? "" : "add " + text_of(added);
    return left_out.empty()
               ? adding
               : fmt::format("{}{}leave out --{}", adding, added.empty() ? "" : ", and ",
                             fmt::join(left_out, " --"));
}

std::optional<Advice> advice_for(const Outcome::Channel& found, const Options& format,
                                 const Asked& asked, const Attempts& attempts,
                                 const Deadline& deadline)
{
    const Survey::Finding& finding = found.finding;
    const std::vector<ModemConfig>& asked_modems = asked.listening.modems;
    const auto own = std::find_if(asked_modems.begin(), asked_modems.end(),
                                  [&](const auto& modem) { return modem.name == finding.modem; });
    const bool is_on = own != asked_modems.end();
    const auto works = [&](const Options& place) {
        return has_frames(
            attempts.with_options(joined(place, format), found.first_frame, deadline));
    };

    Advice advice;
    if (asked.is_search() && modem_named(finding.modem).searcher != nullptr &&
        works({{"plan", "auto"}})) {
        change_format(advice, format, asked);
        if (advice.added.empty() && advice.left_out.empty())
            leave_out_choices(advice, asked);
        return advice;
    }

    std::optional<Move> move;
    if (is_on && !asked.is_search())
        move = shortest_move(own->channels, finding);
    if (move && asked.has_plan &&
        (has_option(move->options, "freq") || has_option(move->options, "bw")))
        move.reset();
    if (move) {
        advice.added = move->options;
        const std::vector<int>& words = finding.sync_words;
        if (own->sync_word && !words.empty() &&
            !std::binary_search(words.begin(), words.end(), *own->sync_word))
            advice.added.push_back({"sync-word", "any"});
        if (has_frames(attempts.with_own(*own, move->channel, found.first_frame, deadline)))
            return advice;
    } else {
        move =
            move_from_default(asked.has_plan ? std::vector{ChannelSpec{asked.listening.center_hz}}
                                             : asked_modems.front().channels,
                              finding);
        if (finding.modem != modems().front().name || !is_on)
            advice.added.push_back({"modem", finding.modem});
        advice.added = joined(advice.added, move->options);
        leave_out_choices(advice, asked);
        if (asked.has_plan)
            advice.left_out.insert(advice.left_out.begin(), "plan");
    }
    change_format(advice, format, asked);
    return works(options_for(move->channel, finding)) ? std::optional(advice) : std::nullopt;
}

} // namespace gr::chirphop::survey
