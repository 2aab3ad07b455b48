// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/listening.h>

#include "base/require.h"
#include "experiments/spc_capacity.h"
#include "options/options.h"
#include "settings/option_values.h"
#include "terminal/plot.h"
#include "terminal/table.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gr::chirphop::app {
namespace {

using sim::Network;

Row length_row()
{
    return table::field<&Network::payload_bytes>("length", "", "The payload's length.")
        .within("the length", 0, 255)
        .as_option("length", "BYTES");
}

table::Rows network_rows()
{
    return {
        table::field<&Network::channels>("channels", "", "The gateway's channels."),
        table::field<&Network::interval_s>("interval", "", "The time between one device's frames.")
            .in("s"),
        table::field<&Network::path_loss_exponent>("path_loss", "", "The exponent of the distance.")
            .as_option("path-loss", "EXPONENT"),
        table::field<&Network::pure_aloha>("pure_aloha", "",
                                           "Takes pure ALOHA, instead of slotted ALOHA."),
        Row(Type::number, "gains", "", "SPC's coding gains at SF7 to SF11.")
            .in("dB")
            .list()
            .unless_given("by theory")};
}

Row delivery_row()
{
    return Row(Type::number, "delivery", "", "The share of the frames that must arrive.")
        .within("--delivery", 0.01, 0.9999)
        .by_default(0.9)
        .as_option("delivery", "SHARE");
}

Options plan_options()
{
    Options options("plan",
                    "[airtime|capacity|channels] [OPTIONS]\n\n"
                    "airtime   how long frames last; without --modem, for every modem\n"
                    "capacity  how many devices a LoRa gateway serves, with the best choice of\n"
                    "          single parity check (SPC) coding for each spreading factor\n"
                    "channels  the built-in channel plans, or with --plan one plan's channels",
                    "what");
    options.example("airtime --length 20")
        .example("channels --plan EU868")
        .everyday({"length", "modem", "sf", "bw", "cr", "channels", "interval", "plan", "csv"});
    options.section("Frames").add_own({length_row(), modem_row().unless_given("all of them")});
    options.add(SettingGroup::Use::format);
    options.section("Capacity (also --cr, where 4/4 leaves LoRa's own code out)")
        .add_own(network_rows())
        .add_own({delivery_row(), Row(Type::path, "plot", "",
                                      "Draws the delivery ratio against the number of devices.")
                                      .as_option("plot", "FILE.png")});
    options.section("Channels")
        .add_own({table::row("plan", "plan")
                      .explained(
                          "The plan whose channels to list, as in EU868. Several plans add up.")});
    options.section("Output").add_own(
        {Row(Type::flag, "csv", "", "Prints CSV instead of a table.")});
    return options;
}

void print_airtimes(const Options& options)
{
    const auto length = static_cast<int>(table::number(length_row(), options).value_or(0));
    Table printed(options.is_set("csv"));
    const char* hourly =
        options.is_set("csv") ? "frames_an_hour_at_1_percent" : "frames_an_hour_at_1%";
    const auto print = [&](const Modem& modem, const Transmitter& format) {
        const double seconds = format.airtime_s(length);
        printed.print({{"modem", fmt::format("{:7}", modem.name)},
                       {"mode", fmt::format("{:16}", format.mode)},
                       {"airtime_ms", fmt::format("{:.1f}", 1e3 * seconds)},
                       {"payload_bit_s", fmt::format("{:.1f}", 8 * length / seconds)},
                       {hourly, fmt::format("{}", static_cast<int>(36 / seconds))}});
    };
    if (options.has("modem") || options.has("sf"))
        return print(options.modem(), options.modem().transmitter(options));
    for (const Modem& modem : modems())
        for (const Transmitter& format : modem.usual_formats(options, length))
            print(modem, format);
}

sim::Network network_from(const Options& options)
{
    sim::Network network;
    table::read(table::joined({{length_row()}, network_rows()}), options, network);
    network.parity_bits = options.text("cr") == "4/4"
                              ? 0
                              : 1 + static_cast<int>(options.choice("cr", lora::CodingRate::cr4_5));
    network.check();
    const Words given = split(options.text("gains").value_or(",,,,"), ',');
    require(given.size() == 5, "--gains: give five, for SF7 to SF11");
    sim::BySf<double> gains_db{};
    for (int index = 0; index < 5; ++index)
        gains_db[index] =
            given[index].empty() ? network.gain_db(7 + index) : to_number("--gains", given[index]);
    network.gains_db = gains_db;
    network.check();
    return network;
}

void print_capacity(const Options& options)
{
    const sim::Network network = network_from(options);
    const double delivery = table::number(delivery_row(), options).value_or(0);
    const std::optional<std::string> picture = options.text("plot");
    if (picture)
        check_plot_path(*picture);

    const double plain = network.capacity(delivery, false);
    const double coded = network.capacity(delivery, true);
    const sim::BySf<bool> choice = network.best_choice(coded);
    Table printed(options.is_set("csv"));
    for (int sf = 7; sf <= lora::max_sf; ++sf) {
        const double rate = choice[sf - 7] ? network.blocks(sf) / (network.blocks(sf) + 1.0) : 1;
        printed.print(
            {{"sf", std::to_string(sf)},
             {"blocks", std::to_string(network.blocks(sf))},
             {"spc", choice[sf - 7] ? "on" : "off"},
             {"spc_rate", fmt::format("{:.3f}", rate)},
             {"total_rate", fmt::format("{:.3f}", rate * 4 / (4 + network.parity_bits))},
             {"gain_db", fmt::format("{:.2f}", network.gain_db(sf))},
             {"airtime_ms", fmt::format("{:.1f}", 1e3 * network.airtime_s(sf, choice[sf - 7]))},
             {"share", fmt::format("{:.3f}", network.shares(choice)[sf - 7])},
             {"devices", fmt::format("{:.0f}", coded * network.shares(choice)[sf - 7])}});
    }
    const std::string summary =
        fmt::format("{:.0f} devices without SPC and {:.0f} with it: {:+.0f} %", plain, coded,
                    100 * (coded / plain - 1));
    (options.is_set("csv") ? say : print_line)(summary);
    if (!picture)
        return;
    nlohmann::json curves;
    for (int step = 0; step <= 20; ++step)
        for (const bool with_spc : {false, true}) {
            const double devices = coded * step / 5;
            nlohmann::json& curve = curves[with_spc ? "the best choice of SPC" : "plain LoRa"];
            curve["x"].push_back(devices);
            curve["y"].push_back(network.delivery(devices, with_spc ? network.best_choice(devices)
                                                                    : sim::BySf<bool>{}));
        }
    draw({{"kind", "curves"},
          {"title", summary},
          {"x", "devices"},
          {"y", "share of frames delivered"},
          {"curves", curves}},
         *picture);
}

void print_channels(const Options& options)
{
    require(!is_search(options), "the plan auto has no channels of its own: it is a search");
    const std::optional<ChannelPlan> plan = plan_from(options);
    if (!plan)
        return print_line(fmt::to_string(fmt::join(builtin_plan_names(), "\n")));
    for (const std::string& line : lines_of(*plan))
        print_line(line);
}

void print_plan(const Options& options)
{
    // With no subject, all that the options allow.
    const std::string what = options.text("what").value_or(
        options.has("modem") || options.has("sf") ? "airtime" : "both");
    if (what == "channels" || options.has("plan"))
        return print_channels(options);
    if (what != "airtime" && what != "capacity" && what != "both")
        throw unknown_name("plan", what, {"airtime", "capacity", "channels"});
    if (what != "capacity")
        print_airtimes(options);
    if (what == "both")
        print_line("");
    if (what != "airtime")
        print_capacity(options);
}

} // namespace

void run_plan(const Words& words)
{
    Options options = plan_options();
    if (!options.parse(words))
        return;
    print_plan(options);
    options.warn_of_unread();
}

} // namespace gr::chirphop::app
