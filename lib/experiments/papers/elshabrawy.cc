// SPDX-License-Identifier: GPL-3.0-or-later

// The figures of Elshabrawy and Robert (2018).

#include "experiments/papers/lab.h"

#include "dsp/maths.h"
#include "experiments/spc_capacity.h"
#include "sim/theory.h"

#include <fmt/core.h>

namespace gr::chirphop::sim {
namespace {
namespace elshabrawy {

const std::string ideal =
    " --sync perfect --implicit --ldro off --no-crc --ppm 0 --ideal-chirp --spc sum";

/// Equation 9.
std::vector<Record> uncoded(int sf, Steps snrs)
{
    constexpr int points = 40;
    std::vector<Record> curve;
    for (int point = 0; point <= points; ++point) {
        const double snr_db = snrs.first + (snrs.last - snrs.first) * point / points;
        curve.push_back(
            {{"snr_db", snr_db},
             {"ber", noncoherent_symbol_errors(1 << sf, dsp::from_db(snr_db) * (1 << sf)) / 2}});
    }
    return curve;
}

/// SPC's gain for the same energy in each bit, if it mends every single symbol error.
double net_gain_db(int sf, int blocks)
{
    return coding_gain_db(sf, blocks) - dsp::to_db((blocks + 1.0) / blocks);
}

void bit_errors(Lab& lab)
{
    lab.figure = {"Elshabrawy and Robert, figure 4: SPC of the rate 9/10",
                  rate_axes("ber", "bit errors")};
    constexpr int blocks = 9;
    struct Case {
        int sf;
        Steps snrs;
        int frames;
        double level; ///< that so many frames can show
    };
    for (const Case& each :
         {Case{7, {-9.5, -7.5, 0.5}, 30000, 1e-5}, Case{9, {-15, -13.5, 0.5}, 3000, 1e-4},
          Case{11, {-21, -19.5, 0.5}, 400, 1e-3}}) {
        const int sf = each.sf;
        const std::string frames = fmt::format("{} --sf {} --length {} --errors 100", ideal, sf,
                                               (sf - 2 + blocks * sf) / 2);
        lab.add(fmt::format("SF{}, uncoded", sf),
                uncoded(sf, {each.snrs.first, each.snrs.last + 1.5}), Curve::Style::dashed);
        const double plain =
            crossing(lab.figure.curves.back().points, "snr_db", "ber", each.level) -
            dsp::to_db((blocks + 1.0) / blocks);
        const double coded =
            lab.threshold(fmt::format("SF{}, SPC", sf), "--receiver elshabrawy" + frames, each.snrs,
                          each.frames, each.level);
        const double ours = lab.threshold(fmt::format("SF{}, ours", sf), frames,
                                          {each.snrs.first - 4, each.snrs.first - 1.5, 0.5},
                                          each.frames / 3, each.level);
        lab.claims.push_back(
            {fmt::format("The net gain at SF{} and a bit error rate of {:.0e}", sf, each.level),
             "About 1.2 dB at 1e-5", decibels(plain - coded), decibels(plain - ours)});
        if (sf == 7) {
            const double bare =
                lab.threshold("SF7, SPC at CR 4/4", "--receiver elshabrawy --cr 4/4" + frames,
                              each.snrs, each.frames, each.level);
            lab.claims.push_back(
                {"The same at CR 4/4", "Taken to be the same", decibels(plain - bare), ""});
        }
    }
}

void gains(Lab& lab)
{
    lab.figure = {
        "Elshabrawy and Robert, figure 5 and table III: a code that mends each single error",
        {"rate", "SPC's rate", "gain_db", "net gain at 1e-5, dB", false}};
    for (const int sf : {7, 9, 11}) {
        std::vector<Record> points;
        for (int blocks = 4; blocks <= 14; ++blocks)
            points.push_back(
                {{"rate", blocks / (blocks + 1.0)}, {"gain_db", net_gain_db(sf, blocks)}});
        lab.add(fmt::format("SF{}, in theory", sf), points);
    }
    lab.mark({{10.0 / 11, 1.18}, {8.0 / 9, 1.04}, {6.0 / 7, 1.03}});
    lab.claims = {{"Table III's gains at SF7, SF9 and SF11, in theory", "1.18, 1.04 and 1.03 dB",
                   fmt::format("{:.2f}, {:.2f} and {:.2f} dB", net_gain_db(7, 10),
                               net_gain_db(9, 8), net_gain_db(11, 6)),
                   ""}};
}

void capacity(Lab& lab)
{
    lab.figure = {"Elshabrawy and Robert, figures 7 and 8: three channels",
                  {"devices", "devices", "received", "share of frames received", false}};
    Network network;
    BySf<double> gains_db{};
    for (int sf = 7; sf < 12; ++sf)
        gains_db[sf - 7] = net_gain_db(sf, network.blocks(sf));
    network.gains_db = gains_db;
    const auto draw = [&](const std::string& label, bool with_spc) {
        std::vector<Record> points;
        for (int devices = 0; devices <= 3000; devices += 200)
            points.push_back(
                {{"devices", std::int64_t{devices}},
                 {"received", network.delivery(devices, with_spc ? network.best_choice(devices)
                                                                 : BySf<bool>{})}});
        lab.add(label, points);
        return network.capacity(0.9, with_spc);
    };
    const double plain = draw("LoRa", false);
    const double coded = draw("SPC", true);
    network.parity_bits = 0;
    const double bare = draw("SPC at CR 4/4", true);
    lab.mark({{1.5 * plain, 0.9}, {1.65 * plain, 0.9}});
    const auto more = [plain](double devices) {
        return amount(100 * (devices / plain - 1), "%", 0);
    };
    network.gains_db = {{1.18, 1.18, 1.04, 1.025, 1.03}};
    const std::string bare_by_table = more(network.capacity(0.9, true));
    network.parity_bits = 1;
    lab.claims = {{"More devices with SPC, by the gains in theory and by table III's", "About 50 %",
                   more(coded) + " and " + more(network.capacity(0.9, true)), ""},
                  {"The same at CR 4/4", "About 65 %", more(bare) + " and " + bare_by_table, ""}};
}

} // namespace elshabrawy
} // namespace

std::vector<Recipe> elshabrawy_recipes()
{
    return {{"bit-errors", elshabrawy::bit_errors},
            {"gains", elshabrawy::gains},
            {"capacity", elshabrawy::capacity}};
}

} // namespace gr::chirphop::sim
