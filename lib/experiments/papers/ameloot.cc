// SPDX-License-Identifier: GPL-3.0-or-later

// The figures of Ameloot, Rogier, Moeneclaey and Van Torre (2022).

#include "experiments/papers/lab.h"

#include <fmt/core.h>
#include <map>

namespace gr::chirphop::sim {
namespace {
namespace ameloot {

/// Section V-B: a carrier error of up to 5 kHz, and no error of the clock.
const std::string air = " --implicit --ldro off --ideal-chirp --ppm 0 --cfo 5k";
const std::string published = "--receiver ameloot" + air;

void detection(Lab& lab)
{
    lab.figure = {"Ameloot et al., figure 6 and table I: detection at SF12",
                  rate_axes("per", "preambles missed")};
    const std::string frames = " --sf 12 --length 0 --no-crc --cfo 0 --detection-only";
    const double ours = lab.threshold("ours", air + frames, {-32, -28}, 60, 0.1);
    const std::map<std::string, std::string> stated{
        {"4/4", "-23 dB"}, {"2/2", "-25 dB"}, {"2/4", "As for 2/2"}};
    for (const std::string rule : {"4/4", "3/4", "2/2", "2/4"}) {
        const double threshold = lab.threshold(
            rule, fmt::format("{}{} --detect {}", published, frames, rule), {-28, -21}, 150, 0.1);
        if (stated.count(rule) > 0)
            lab.claims.push_back({"90 % of preambles detected by the rule " + rule, stated.at(rule),
                                  decibels(threshold), rule == "2/2" ? decibels(ours) : ""});
        const Record last = lab.figure.curves.back().points.back();
        if (rule == "2/2")
            lab.claims.push_back({"False detections by the rule 2/2", "2.38 %",
                                  amount(100 * last.number("false") / last.number("frames"), "%"),
                                  ""});
    }
    lab.mark({{-23, 0.1}, {-25, 0.1}});
}

/// The four strategies' SNRs for this bit error rate, with those of perfect synchronisation and
/// ours.
std::map<std::string, double> compare(Lab& lab, const std::string& frames, Steps snrs, int count,
                                      double level)
{
    std::map<std::string, double> thresholds;
    for (const std::string strategy : {"ds", "as-eo", "as-co", "msd", "perfect"})
        thresholds[strategy] =
            lab.threshold(strategy, fmt::format("{}{} --sync {}", published, frames, strategy),
                          snrs, count, level);
    thresholds["ours"] =
        lab.threshold("ours", air + frames, {snrs.first - 1, snrs.last - 2}, count, level);
    return thresholds;
}

void strategies(Lab& lab)
{
    lab.figure = {"Ameloot et al., figure 16: about 100 symbols at SF12",
                  rate_axes("raw_ber", "bit errors in frames that are locked on")};
    std::map<std::string, double> at =
        compare(lab, " --sf 12 --length 110 --locked-only --errors 30", {-23, -19}, 50, 1e-3);
    lab.claims = {{"The SNR for a bit error rate of 1e-3 with DS", "By far the highest",
                   decibels(at["ds"]), ""},
                  {"The same with AS-EO", "Much lower", decibels(at["as-eo"]), ""},
                  {"The same with AS-CO", "Lower still", decibels(at["as-co"]), ""},
                  {"The same with MSD", "A little lower than AS-CO", decibels(at["msd"]),
                   decibels(at["ours"])},
                  {"MSD against perfect synchronisation there", "1.6 dB behind",
                   decibels(at["msd"] - at["perfect"]) + " behind", ""}};
}

/// For a bit error rate of 1e-2, if half the bits of a frame that is missed are wrong.
double snr_with_missed(const Figure& figure, const std::string& label)
{
    std::vector<Record> points =
        std::find_if(figure.curves.begin(), figure.curves.end(), [&](const Curve& curve) {
            return curve.label == label;
        })->points;
    for (Record& point : points)
        point.set("raw_ber", point.number("missed") / 2 +
                                 (1 - point.number("missed")) * point.number("raw_ber"));
    return crossing(points, "snr_db", "raw_ber", 1e-2);
}

/// At SF8 the strategies can be followed further down, and be set beside the same within our
/// receiver.
void order(Lab& lab)
{
    lab.figure = {"The strategies at SF8, and the same as steps of our receiver",
                  rate_axes("raw_ber", "bit errors in frames that are locked on")};
    const std::string frames = " --sf 8 --length 76 --locked-only --errors 200";
    constexpr double level = 3e-4;
    constexpr int count = 500;
    std::map<std::string, double> at = compare(lab, frames, {-13, -7}, count, level);
    const double with_missed =
        snr_with_missed(lab.figure, "msd") - snr_with_missed(lab.figure, "perfect");
    std::map<std::string, double> steps;
    for (const std::string strategy : {"as-eo", "as-co", "msd"})
        steps[strategy] =
            lab.threshold(strategy + " in ours",
                          fmt::format("{}{} --decoding hard --sync {}", air, frames, strategy),
                          {-11, -9}, count, level);
    const auto behind = [&](std::map<std::string, double>& own) {
        return fmt::format("{}, {} and {}", decibels(own["as-eo"] - at["perfect"]),
                           decibels(own["as-co"] - at["perfect"]),
                           decibels(own["msd"] - at["perfect"]));
    };
    lab.claims = {{"AS-EO, AS-CO and MSD behind perfect synchronisation at SF8 and 3e-4",
                   "In that order", behind(at), behind(steps) + " with --sync"},
                  {"MSD against perfect synchronisation at 1e-2, if missed frames count",
                   "1.6 dB behind", decibels(with_missed) + " behind", ""}};
}

void reception(Lab& lab)
{
    lab.figure = {"Ameloot et al., figure 19: frames of 13 symbols at SF12",
                  rate_axes("per", "frames lost")};
    const std::string frames = " --sf 12 --length 2 --ideal-chirp --ppm 0 --cfo 5k";
    const double best = lab.threshold("as-co", "--receiver ameloot" + frames, {-25, -20}, 100, 0.1);
    lab.threshold("ds", "--receiver ameloot --sync ds" + frames, {-25, -17, 2}, 100, 0.1);
    const double ours = lab.threshold("ours", frames, {-28, -24}, 100, 0.1);
    lab.mark({{-18, 0.1}});
    lab.claims = {{"The threshold, which they measured with real radios", "-18.0 dB",
                   decibels(best), decibels(ours)}};
}

} // namespace ameloot
} // namespace

std::vector<Recipe> ameloot_recipes()
{
    return {{"strategies", ameloot::strategies},
            {"order", ameloot::order},
            {"detection", ameloot::detection},
            {"reception", ameloot::reception}};
}

} // namespace gr::chirphop::sim
