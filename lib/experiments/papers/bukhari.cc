// SPDX-License-Identifier: GPL-3.0-or-later

// The figures of Bukhari and Zhang (2023). Their frames came from one transmitter, so all have the
// same carrier error.

#include "experiments/papers/lab.h"

#include <array>
#include <fmt/core.h>

namespace gr::chirphop::sim {
namespace {
namespace bukhari {

struct Air {
    const char* name;
    const char* fading;
    std::array<double, 2> thresholds_db; ///< that the paper states for DR8 and DR9
    std::array<double, 2> capacities;    ///< in kbit/s

    bool is_white() const { return fading == std::string("none"); }
    std::string options(int dr) const
    {
        return fmt::format(" --modem lr-fhss --ppm 0 --dr {} --fading {}", dr, fading);
    }
};

constexpr std::array airs{Air{"white noise", "none", {-20, -17}, {3.52, 2.74}},
                          Air{"ETU", "etu", {-20, -16}, {3.22, 2.25}},
                          Air{"NTN", "ntn-tdl-d", {-21, -19}, {3.51, 2.73}}};
const std::string published = "--receiver bukhari";

std::string kilobits(double value) { return amount(value, "kbit/s", 2); }

void thresholds(Lab& lab)
{
    lab.figure = {"Bukhari and Zhang, figure 16: one frame at a time",
                  rate_axes("per", "frames lost")};
    std::vector<std::pair<double, double>> marks;
    for (const int dr : {8, 9})
        for (const Air& air : airs) {
            const double stated = air.thresholds_db[dr - 8];
            const std::string name = fmt::format("DR{}, {}", dr, air.name);
            const double own =
                lab.threshold(name, published + air.options(dr), {stated - 2, stated + 3}, 60, 0.1);
            const std::string ours =
                air.is_white() ? decibels(lab.threshold(name + ", ours", air.options(dr),
                                                        {stated - 7, stated - 4}, 60, 0.1))
                               : "";
            lab.claims.push_back(
                {"The threshold at " + name, amount(stated, "dB", 0), decibels(own), ours});
            marks.emplace_back(stated, 0.1);
        }
    lab.mark(marks);
}

void capacity(Lab& lab, int dr, Steps loads, Steps our_loads)
{
    // A frame has 12 bytes on average, and 90 % of those in 10 s count.
    constexpr double kbit_s_a_frame = 12 * 8 * 0.9 / 10 / 1e3;
    lab.figure = {fmt::format("Bukhari and Zhang, figure {}: DR{} in one channel", dr + 9, dr),
                  load_axes()};
    std::vector<std::pair<double, double>> marks;
    for (const Air& air : airs) {
        const double own = lab.capacity(air.name, published + air.options(dr), loads);
        const std::string ours =
            air.is_white() ? kilobits(lab.capacity("white noise, ours", air.options(dr), our_loads))
                           : "";
        lab.claims.push_back({fmt::format("The capacity at DR{}, {}", dr, air.name),
                              kilobits(air.capacities[dr - 8]), kilobits(own), ours});
        marks.emplace_back(air.capacities[dr - 8] / kbit_s_a_frame, 0.9);
    }
    const std::string white = published + airs.front().options(dr);
    const Steps fewer{loads.first / 4, loads.last / 2, loads.step / 2};
    const Steps more{loads.first + loads.step, loads.last + loads.step, loads.step};
    lab.claims.push_back(
        {"The first without SIC", "Much less",
         kilobits(lab.capacity("white noise, no SIC", white + " --no-cancellation", fewer)), ""});
    lab.claims.push_back(
        {"The first without CAED", dr == 8 ? "A little less" : "About the same",
         kilobits(lab.capacity("white noise, no CAED", white + " --caed off", loads)), ""});
    lab.claims.push_back(
        {"The first with three rounds in place of two", "",
         kilobits(lab.capacity("white noise, three rounds", white + " --rounds 3", more)), ""});
    // Two antennas that fade apart also part the frames that collide. One needs 3 dB more.
    const std::string single = published + airs.back().options(dr) + " --antennas 1";
    const double weakest_db = dr == 8 ? -14 : -11;
    lab.claims.push_back({"NTN with one antenna in place of two", "",
                          kilobits(lab.capacity("NTN, one antenna", single, loads, {weakest_db})),
                          ""});
    lab.mark(marks);
}

void capacity_dr8(Lab& lab) { capacity(lab, 8, {300, 750, 150}, {2500, 3300, 800}); }
void capacity_dr9(Lab& lab) { capacity(lab, 9, {200, 650, 150}, {2900, 3700, 800}); }

} // namespace bukhari
} // namespace

std::vector<Recipe> bukhari_recipes()
{
    return {{"thresholds", bukhari::thresholds},
            {"capacity-dr8", bukhari::capacity_dr8},
            {"capacity-dr9", bukhari::capacity_dr9}};
}

} // namespace gr::chirphop::sim
