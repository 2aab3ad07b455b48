// SPDX-License-Identifier: GPL-3.0-or-later

// The figures of Xu, Tong, Xie and Wang (2022). A step of the phase at each fold stands for their
// transmitter.

#include "experiments/papers/lab.h"

#include "dsp/maths.h"

#include <fmt/core.h>
#include <map>

namespace gr::chirphop::sim {
namespace {
namespace xu {

const std::string sf8 = " --sf 8 --bw 250k --carrier 475M --length 10 --ideal-chirp --kinked";
const std::string sf12 = " --sf 12 --carrier 475M --length 32 --ideal-chirp --kinked";
const std::string fpa = "--receiver xu --demod fpa";
const std::string cpa = "--receiver xu --demod cpa";

/// What a receiver needs for this threshold to be that sensitivity.
std::string noise_figure(double threshold_db, double sensitivity_dbm, double bw_hz)
{
    constexpr double thermal_dbm_hz = -174;
    return decibels(sensitivity_dbm - thermal_dbm_hz - dsp::to_db(bw_hz) - threshold_db);
}

void symbol_errors(Lab& lab)
{
    lab.figure = {"Xu et al., figure 6: symbol errors with the window aligned",
                  rate_axes("ser", "symbol errors")};
    constexpr double level = 1e-2;
    for (const int sf : {8, 12}) {
        const std::string frames = fmt::format(" --sf {} --sync perfect --implicit --ldro off "
                                               "--length 60 --ideal-chirp --ppm 0 --errors 100000",
                                               sf);
        const Steps snrs = sf == 8 ? Steps{-13, -9} : Steps{-24, -21};
        const int count = sf == 8 ? 200 : 30;
        const double ideal = lab.threshold(fmt::format("SF{}, IDEAL", sf),
                                           "--receiver ameloot" + frames, snrs, count, level);
        const double fine = lab.threshold(fmt::format("SF{}, FPA", sf), fpa + frames + " --kinked",
                                          snrs, count, level);
        const double coarse = lab.threshold(fmt::format("SF{}, CPA", sf),
                                            cpa + frames + " --kinked", snrs, count, level);
        lab.claims.push_back(
            {fmt::format("FPA and CPA against IDEAL at SF{}, for 1 % of symbol errors", sf),
             sf == 8 ? "CPA is slightly behind" : "Very close",
             fmt::format("{} and {} behind", decibels(fine - ideal), decibels(coarse - ideal)),
             ""});
    }
}

void sensitivity(Lab& lab)
{
    lab.figure = {"Xu et al., figures 16 and 18: frames with a step of the phase at each fold",
                  rate_axes("per", "frames lost")};
    const double fine8 = lab.threshold("SF8, FPA", fpa + sf8, {-13, -7}, 400, 0.1);
    lab.threshold("SF8, CPA", cpa + sf8, {-13, -7}, 400, 0.1);
    const double ours8 = lab.threshold("SF8, ours", sf8, {-15, -10}, 400, 0.1);
    lab.add("SF8, plain dechirping",
            lab.run("plain dechirping", "--receiver ameloot" + sf8, {-13, -4, 3}, 100));
    const double plain = lab.figure.curves.back().points.back().number("per");
    const double fine12 = lab.threshold("SF12, FPA", fpa + sf12, {-24, -20}, 60, 0.1);
    lab.threshold("SF12, CPA", cpa + sf12, {-24, -20}, 60, 0.1);
    const double ours12 = lab.threshold("SF12, ours", sf12, {-27, -23}, 60, 0.1);
    lab.mark({{-20, 0.1}});
    lab.claims = {
        {"The threshold at SF12", "-20 dB or better", decibels(fine12), decibels(ours12)},
        {"The threshold at SF8", "", decibels(fine8), decibels(ours8)},
        {"The noise figure that -142 dBm at SF12 needs", "Not given",
         noise_figure(fine12, -142, 125e3), noise_figure(ours12, -142, 125e3)},
        {"The noise figure that -126 dBm at SF8 needs", "Not given",
         noise_figure(fine8, -126, 250e3), noise_figure(ours8, -126, 250e3)},
        {"Frames lost at -4 dB without phase alignment", "Many", amount(100 * plain, "%", 0), ""}};
}

void zero_padding(Lab& lab)
{
    lab.figure = {"Xu et al., figure 17: zero-padding at SF8", rate_axes("per", "frames lost")};
    for (const auto& [name, method] : {std::pair("FPA", fpa), std::pair("CPA", cpa)}) {
        std::map<int, double> thresholds;
        for (const int ratio : {1, 2, 4, 8})
            thresholds[ratio] = lab.threshold(
                fmt::format("{}, ratio {}", name, ratio),
                fmt::format("{}{} --zero-padding {}", method, sf8, ratio), {-12, -6}, 200, 0.1);
        lab.claims.push_back(
            {fmt::format("{}'s gain from a padding of 2 to 4, and from 4 to 8", name),
             "Observable, then negligible",
             fmt::format("{}, then {}", decibels(thresholds[2] - thresholds[4]),
                         decibels(thresholds[4] - thresholds[8])),
             ""});
    }
}

/// The share of strong frames that arrive, over the 16 configurations of one spreading factor.
double received_at(const Lab& lab, const std::string& receiver, int sf)
{
    constexpr int configurations = 16;
    double received = 0;
    for (int each = 0; each < configurations; ++each) {
        const std::string options = fmt::format(
            "--receiver {} --sf {} --bw 250k --carrier 475M --cr 4/{} {} {}", receiver, sf,
            5 + each % 4, each / 4 % 2 == 1 ? "--implicit" : "", each / 8 == 1 ? "--no-crc" : "");
        received += 1 - lab.run(fmt::format("{} at SF{}", receiver, sf), options, {20, 20}, 4)
                            .front()
                            .number("per");
    }
    return received / configurations;
}

void configurations(Lab& lab)
{
    lab.figure = {"Xu et al., figure 15: strong frames of every coding rate, header mode and CRC",
                  {"sf", "spreading factor", "received", "share received", false}};
    std::vector<std::string> shares;
    for (const std::string receiver : {"xu", "own"}) {
        std::vector<Record> points;
        double sum = 0;
        for (int sf = 7; sf <= 12; ++sf)
            sum += points
                       .emplace_back(Record{{"sf", std::int64_t{sf}},
                                            {"received", received_at(lab, receiver, sf)}})
                       .number("received");
        shares.push_back(amount(100 * sum / static_cast<double>(points.size()), "%"));
        lab.add(receiver == "xu" ? "FPA" : "ours", points);
    }
    lab.mark({{7, 1}, {8, 1}, {9, 1}, {10, 1}, {11, 1}, {12, 1}});
    lab.claims = {{"Strong frames received in 96 configurations", "100 %", shares[0], shares[1]}};
}

} // namespace xu
} // namespace

std::vector<Recipe> xu_recipes()
{
    return {{"sensitivity", xu::sensitivity},
            {"symbol-errors", xu::symbol_errors},
            {"zero-padding", xu::zero_padding},
            {"configurations", xu::configurations}};
}

} // namespace gr::chirphop::sim
