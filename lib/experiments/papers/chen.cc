// SPDX-License-Identifier: GPL-3.0-or-later

// The figures of Chen et al. (2025).

#include "experiments/papers/lab.h"

#include <fmt/core.h>
#include <map>

namespace gr::chirphop::sim {
namespace {
namespace chen {

/// Section 6.1.1. The paper does not give its crystals' error.
const std::string radio =
    " --modem sfusion --bw 250k --carrier 433M --ppm 10 --max-offset 5k --ideal-chirp";
const std::string published = "--receiver chen" + radio;

void reception(Lab& lab)
{
    lab.figure = {"Chen et al., figure 18: SF12 at CR 4/8", rate_axes("per", "frames lost")};
    std::map<int, double> told;
    // Their payloads include the header and the pilots, and have no CRC.
    for (const auto& [fusion, length, centre] :
         {std::tuple(1, 24, -27.0), std::tuple(3, 12, -31.0), std::tuple(5, 1, -35.0)}) {
        const std::string frames =
            fmt::format(" --sf 12 --cr 4/8 --fusion {} --length {} --errors 6{}", fusion, length,
                        fusion < 5 ? fmt::format(" --link-snr {}", centre) : "");
        const std::string name = fmt::format("SF12+{}", fusion);
        const double whole = lab.threshold(
            name, published + frames,
            {centre - (fusion == 1 ? 1.5 : 0), centre + (fusion == 1 ? 1.5 : 4.5), 1.5}, 24, 0.1);
        told[fusion] =
            lab.threshold(name + ", told its SFD", published + frames + " --sync perfect",
                          {centre - 1.5, centre + 1.5, 1.5}, 24, 0.1);
        const double ours =
            lab.threshold(name + ", ours", radio + frames, {centre - 3, centre, 1.5}, 24, 0.1);
        lab.claims.push_back(
            {"The threshold of " + name, fusion == 5 ? "-35 dB" : "",
             fmt::format("{}, or {} if told its SFD", decibels(whole), decibels(told[fusion])),
             decibels(ours)});
    }
    lab.mark({{-35, 0.1}});
    lab.claims.push_back(
        {"The gain of each doubling", "2 to 3 dB", decibels((told[1] - told[5]) / 4), ""});
}

void detection(Lab& lab)
{
    lab.figure = {"Chen et al., section 6.2.1: detection at SF12",
                  rate_axes("per", "preambles missed")};
    for (const auto& [fusion, stated] :
         {std::pair(1, -31.0), std::pair(3, -33.0), std::pair(5, -36.0)}) {
        const std::string frames =
            fmt::format(" --sf 12 --fusion {} --length 0 --detection-only --errors 8", fusion);
        const std::string name = fmt::format("SF12+{}", fusion);
        const int count = fusion == 5 ? 10 : 24;
        const double half =
            lab.threshold(name, published + frames, {stated - 2, stated + 4, 2}, count, 0.5);
        const double missed = lab.figure.curves.back().points[1].number("per");
        const double ours =
            lab.threshold(name + ", ours", radio + frames, {stated - 8, stated, 2}, count, 0.5);
        lab.claims.push_back(
            {"Half of the preambles detected at " + name,
             amount(stated, "dB", 0) + ", for a share that is not given",
             fmt::format("{}, and {:.0f} % at theirs", decibels(half), 100 * (1 - missed)),
             decibels(ours)});
    }
    lab.mark({{-31, 0.5}, {-33, 0.5}, {-36, 0.5}});
}

void opportunistic(Lab& lab)
{
    lab.figure = {"Chen et al., figure 16: opportunistic decoding at SF8+2",
                  rate_axes("per", "frames lost")};
    double uncorrected = NAN; // hard decisions at CR 4/5 correct nothing
    for (const std::string cr : {"4/5", "4/8"}) {
        const std::string frames = " --sf 8 --fusion 2 --length 20 --link-snr -17 --cr " + cr;
        const std::string told = published + frames + " --sync perfect";
        const double hard =
            lab.threshold(cr + ", hard", told + " --decoding hard", {-18, -14}, 100, 0.1);
        const double soft = lab.threshold(cr + ", opportunistic", told, {-19, -15}, 100, 0.1);
        const double ours = lab.threshold(cr + ", ours", radio + frames, {-21, -17}, 100, 0.1);
        uncorrected = cr == "4/5" ? hard : uncorrected;
        lab.claims.push_back({"The gain over no decoding at CR " + cr, "1 to 3 dB",
                              decibels(uncorrected - soft), decibels(uncorrected - ours)});
    }
}

void quasi_sf(Lab& lab)
{
    lab.figure = {"Chen et al., figure 15: three ways to quasi-SF12, with hard decisions",
                  rate_axes("per", "frames lost")};
    std::vector<double> thresholds;
    for (const int fusion : {4, 2, 0})
        thresholds.push_back(lab.threshold(
            fmt::format("SF{}+{}", 12 - fusion, fusion),
            fmt::format(
                "{} --sf {} --fusion {} --length 3 --link-snr -21 --decoding hard --sync perfect",
                published, 12 - fusion, fusion),
            {-24, -18, 1.5}, 40, 0.1));
    lab.claims = {{"The gain of SF12+0 over SF8+4", "2 dB",
                   decibels(thresholds.front() - thresholds.back()), ""}};
}

void pilots(Lab& lab)
{
    lab.figure = {"Chen et al., figure 11: pilots at SF8+1, with hard decisions",
                  rate_axes("per", "frames lost")};
    const std::string told =
        published + " --sf 8 --fusion 1 --length 56 --decoding hard --sync perfect";
    std::map<int, double> thresholds;
    for (const int interval : {1, 8, 16})
        thresholds[interval] = lab.threshold(fmt::format("interval {}", interval),
                                             fmt::format("{} --pilot-interval {}", told, interval),
                                             {-14, -2, interval == 16 ? 3.0 : 1.5}, 60, 0.1);
    const double adaptive =
        lab.threshold("adaptive, for -12 dB", told + " --link-snr -12", {-14, -2, 1.5}, 60, 0.1);
    lab.claims = {{"The threshold with a pilot in every superblock, every 8th and every 16th",
                   "Every 8th is enough",
                   fmt::format("{}, {} and {}", decibels(thresholds[1]), decibels(thresholds[8]),
                               decibels(thresholds[16])),
                   ""},
                  {"The same with adaptive pilot insertion", "No worse", decibels(adaptive), ""}};
}

} // namespace chen
} // namespace

std::vector<Recipe> chen_recipes()
{
    return {{"reception", chen::reception},
            {"detection", chen::detection},
            {"opportunistic", chen::opportunistic},
            {"quasi-sf", chen::quasi_sf},
            {"pilots", chen::pilots}};
}

} // namespace gr::chirphop::sim
